using System;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Controlling;

/// <summary>The x of u = K x: the measurement less the set point, then what is in flight on each path.</summary>
internal sealed class AugmentedState
{
    /// <summary>The per-sample methods take it as an argument, which the interpreter reads faster than a field.</summary>
    public readonly float[] Values;

    public readonly bool HasSetPoint;

    private readonly float[] _setPoint, _silence;
    private readonly int _plantStates, _inputs, _commands, _plantPairsEnd, _secondSlot, _shifted;

    // Where each number of the stacked commands goes when it is sent.
    private readonly int[] _newest;

    public AugmentedState(TableHeader table)
    {
        Values = new float[table.AugmentedStates];
        _setPoint = table.SetPoint;
        _plantStates = table.PlantStates;
        _inputs = table.Inputs;
        _commands = table.Paths * _inputs;
        _plantPairsEnd = _plantStates + (_plantStates % 2);
        _secondSlot = _plantStates + _inputs;
        _shifted = Values.Length - _secondSlot;
        _silence = new float[_commands];
        _newest = new int[_commands];
        foreach (float value in _setPoint)
        {
            HasSetPoint |= value != 0;
        }

        int end = _plantStates;
        for (int i = 0; i < _commands; i++)
        {
            end += i % _inputs == 0 ? table.Delays[i / _inputs] * _inputs : 0;
            _newest[i] = end - _inputs + (i % _inputs);
        }
    }

    /// <summary>Takes the set point off the measurement that has just been put at the start of <see cref="Values"/>.</summary>
    public void Centre(float[] values)
    {
        for (int i = _plantStates - 1; i >= 0; i--)
        {
            values[i] -= _setPoint[i];
        }
    }

    /// <summary>Moves everything in flight one sample on, and adds the commands of this one.</summary>
    /// <returns>False if a command or the measurement is not finite.</returns>
    public bool Remember(float[] values, float[] commands)
    {
        // One move serves all paths: what spills from one path into the one before is overwritten next.
        Array.Copy(values, _secondSlot, values, _plantStates, _shifted);

        // Zero times a finite number stays zero; times anything else it becomes NaN, which equals nothing on either runtime.
        float zero = 0;
        int i = _commands;
        do
        {
            zero *= values[_newest[--i]] = commands[i];
        }
        while (i > 0);

        // Two at a time, because a turn costs more than an element. An odd count takes in one command, which does no harm.
        i = _plantPairsEnd;
        do
        {
            zero = zero * values[i - 1] * values[i - 2];
        }
        while ((i -= 2) > 0);

        return zero == 0;
    }

    public bool MeasurementIsFinite()
    {
        float zero = 0;
        for (int i = 0; i < _plantStates; i++)
        {
            zero *= Values[i];
        }

        return zero == 0;
    }

    /// <summary>Accounts for samples in which nothing was sent.</summary>
    public void Skip(long samples)
    {
        if (samples * _inputs > _shifted)
        {
            Array.Clear(Values, _plantStates, Values.Length - _plantStates);
            return;
        }

        for (; samples > 0; samples--)
        {
            Remember(Values, _silence);
        }
    }
}
