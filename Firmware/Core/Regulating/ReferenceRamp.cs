using System;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Regulating;

/// <summary>The reference on its straight way to its target, with the state and the input that would hold it.</summary>
internal sealed class ReferenceRamp
{
    /// <summary>In the plant's own units.</summary>
    public readonly float[] Present, Target;

    /// <summary>N_x r and N_u r.</summary>
    public readonly float[] State, Input;

    private readonly TableHeader _table;
    private readonly SteadyState _steady;

    // The ramp's start and the present reference r, less the default.
    private readonly float[] _start, _offset;
    private int _elapsed, _length;
    private bool _moving;

    public ReferenceRamp(TableHeader table, SteadyState steady)
    {
        _table = table;
        _steady = steady;
        int count = table.References;
        Present = new float[count];
        Target = new float[count];
        State = new float[table.ModelStates];
        Input = new float[table.Inputs];
        _start = new float[count];
        _offset = new float[count];
        Array.Copy(table.ReferenceDefault, Present, count);
        Array.Copy(table.ReferenceDefault, Target, count);
    }

    /// <summary>Begins at the outputs as they are, so that the plant does not jump when a run starts.</summary>
    public void StartFrom(float[] estimate)
    {
        _steady.Outputs.Multiply(estimate, _start);
        Begin(_table.RampSamples);
    }

    /// <returns>
    /// False, with nothing changed, unless there is one finite value within its limits for each tracked output.
    /// </returns>
    public bool Aim(float[] target, int rampSamples)
    {
        if (target.Length != Target.Length || rampSamples < 0 || !Finite.All(target))
        {
            return false;
        }

        for (int i = 0; i < target.Length; i++)
        {
            if (target[i] < _table.ReferenceMin[i] || _table.ReferenceMax[i] < target[i])
            {
                return false;
            }
        }

        Array.Copy(target, Target, target.Length);
        for (int i = 0; i < target.Length; i++)
        {
            // A step is taken at once, so that a ramp which is ordered before the next sample starts from it.
            _start[i] = _offset[i] = rampSamples == 0 ? target[i] - _table.ReferenceDefault[i] : _offset[i];
        }

        Begin(rampSamples);
        return true;
    }

    /// <summary>Takes the reference of this sample.</summary>
    public void Advance()
    {
        if (!_moving)
        {
            return;
        }

        _moving = _elapsed < _length;
        float share = _moving ? (float)_elapsed++ / _length : 1;
        float[] centre = _table.ReferenceDefault;
        for (int i = 0; i < centre.Length; i++)
        {
            float end = Target[i] - centre[i];
            _offset[i] = _moving ? _start[i] + ((end - _start[i]) * share) : end;
            Present[i] = _moving ? centre[i] + _offset[i] : Target[i];
        }

        _steady.State.Multiply(_offset, State);
        _steady.Input.Multiply(_offset, Input);
    }

    public void Skip(long samples) => _elapsed = samples < _length - _elapsed ? _elapsed + (int)samples : _length;

    private void Begin(int length)
    {
        _elapsed = 0;
        _length = length;
        _moving = true;
    }
}
