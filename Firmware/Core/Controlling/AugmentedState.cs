using System;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Controlling;

/// <summary>The x of u = K x: the measurement less the set point, then what is in flight on each path.</summary>
internal sealed class AugmentedState
{
    public readonly float[] Values;

    private readonly float[] _setPoint, _silence;
    private readonly int _plantStates, _inputs, _shifted;

    // Where each path's newest packet goes.
    private readonly int[] _newest;

    public AugmentedState(TableHeader table)
    {
        Values = new float[table.AugmentedStates];
        _setPoint = table.SetPoint;
        _plantStates = table.PlantStates;
        _inputs = table.Inputs;
        _shifted = Values.Length - _plantStates - _inputs;
        _silence = new float[table.Paths * _inputs];
        _newest = new int[table.Paths];
        int end = _plantStates;
        for (int path = 0; path < _newest.Length; path++)
        {
            end += table.Delays[path] * _inputs;
            _newest[path] = end - _inputs;
        }
    }

    /// <returns>False if a value is not finite.</returns>
    public bool Measure(float[] measurement)
    {
        float[] values = Values;
        float[] setPoint = _setPoint;

        // Zero times a finite number stays zero; times anything else it becomes NaN.
        float zero = 0;
        for (int i = _plantStates - 1; i >= 0; i--)
        {
            zero *= values[i] = measurement[i] - setPoint[i];
        }

        return !double.IsNaN(zero);
    }

    /// <summary>Moves everything in flight one sample on, and adds the commands just sent.</summary>
    public void Remember(float[] commands)
    {
        float[] values = Values;
        int inputs = _inputs;

        // One move serves all paths: what spills from one path into the one before is overwritten next.
        Array.Copy(values, _plantStates + inputs, values, _plantStates, _shifted);
        int from = 0;
        foreach (int newest in _newest)
        {
            Array.Copy(commands, from, values, newest, inputs);
            from += inputs;
        }
    }

    /// <summary>Accounts for samples in which nothing was sent.</summary>
    public void Skip(long samples)
    {
        if (samples * _inputs > _shifted)
        {
            ForgetInFlight();
            return;
        }

        for (; samples > 0; samples--)
        {
            Remember(_silence);
        }
    }

    public void ForgetInFlight() => Array.Clear(Values, _plantStates, Values.Length - _plantStates);
}
