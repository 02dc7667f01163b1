using System;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>Holds each command until its due sample, which turns a jittery network into the model's fixed delays.</summary>
internal sealed class CommandHold
{
    /// <summary>The paths that had a command in the last <see cref="Sum"/>: bit i is path i.</summary>
    public int Arrived;

    /// <summary>Of the biases that have fallen due in this run, the one sent last; zeros before the first.</summary>
    public readonly float[] Bias;

    // For how many samples a late packet can be told from a duplicate. Anything older counts as a replay.
    private const int Memory = 64;

    private readonly Counters _counters;
    private readonly int[] _delays;
    private readonly int _inputs, _width, _paths, _slack, _ringMask;

    // For each sample of the ring and each path: the due sample that was seen there, and its command and bias.
    private readonly long[] _due;
    private readonly float[] _values;
    private long _biasSentIn;

    public CommandHold(Counters counters, TableHeader table)
    {
        _counters = counters;
        _delays = table.Delays;
        _inputs = table.Inputs;
        _width = table.HasBias ? 2 * _inputs : _inputs;
        _paths = table.Paths;
        Bias = new float[_inputs];

        // A controller that hears only the slowest path can run ahead by that path's delay.
        _slack = NodeSettings.LongestDelay(_delays) + 1;
        int ring = 1;
        while (ring <= Memory + (2 * _slack))
        {
            ring *= 2;
        }

        _ringMask = ring - 1;
        _due = new long[ring * _paths];
        _values = new float[ring * _paths * _width];
    }

    public void Clear()
    {
        Array.Clear(_due, 0, _due.Length);
        Array.Clear(Bias, 0, Bias.Length);
        _biasSentIn = long.MinValue;
    }

    /// <param name="command">An authentic command of the present run.</param>
    /// <param name="due">Its due sample.</param>
    /// <param name="valuesAt">Where its values start.</param>
    /// <param name="lastOutput">The last sample whose output has been written.</param>
    /// <param name="present">The sample that the clock shows, which is later while an output is overdue.</param>
    public void Offer(byte[] command, long due, int valuesAt, long lastOutput, long present)
    {
        int path = command[Frame.PathAt];
        int slot = ((int)(due & _ringMask) * _paths) + path;
        if (path >= _paths)
        {
            _counters.Add(Counter.Malformed);
        }
        else if (due > present + _delays[path] + _slack)
        {
            _counters.Add(Counter.TooFarAhead);
        }
        else if (due <= present - Memory)
        {
            _counters.Add(Counter.Replay);
        }
        else if (_due[slot] == due)
        {
            _counters.Add(path, PathCounter.Duplicate);
        }
        else if (due <= lastOutput)
        {
            _due[slot] = due;
            _counters.Add(path, PathCounter.Late);
        }
        else
        {
            _due[slot] = due;
            for (int i = 0; i < _width; i++)
            {
                _values[(slot * _width) + i] = BitConverter.ToSingle(command, valuesAt + (4 * i));
            }
        }
    }

    /// <summary>
    /// Adds up the commands due at a sample, in path order, and sets <see cref="Arrived"/> and <see cref="Bias"/>.
    /// </summary>
    public void Sum(long sample, float[] sums)
    {
        Array.Clear(sums, 0, _inputs);
        Arrived = 0;
        int slot = (int)(sample & _ringMask) * _paths;
        for (int path = 0; path < _paths; path++, slot++)
        {
            if (_due[slot] != sample)
            {
                continue;
            }

            Arrived |= 1 << path;
            for (int i = 0; i < _inputs; i++)
            {
                sums[i] += _values[(slot * _width) + i];
            }

            if (_width > _inputs && sample - _delays[path] > _biasSentIn)
            {
                _biasSentIn = sample - _delays[path];
                Array.Copy(_values, (slot * _width) + _inputs, Bias, 0, _inputs);
            }
        }
    }

    /// <summary>Counts as late what was held for samples that an overrun passed over.</summary>
    public void Skip(long firstSample, long nextSample)
    {
        for (int slot = 0; slot < _due.Length; slot++)
        {
            if (_due[slot] >= firstSample && _due[slot] < nextSample)
            {
                _counters.Add(slot % _paths, PathCounter.Late);
            }
        }
    }
}
