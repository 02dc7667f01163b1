using System;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Regulating;

/// <summary>The biases in flight, and the one that the actuator would hold if every packet on a living path arrived.</summary>
internal sealed class SentBiases
{
    public readonly float[] Believed;

    private readonly int[] _delays;
    private readonly float[] _threshold, _lastSent;

    // What was sent in each of the last samples, the latest first: the paths, and the bias that they carried.
    private readonly int[] _paths;
    private readonly float[] _biases;

    // How many samples ago the believed bias was sent. It counts no further than the longest delay.
    private int _believedAge;

    public SentBiases(TableHeader table, float[] threshold, int longestDelay)
    {
        _delays = table.Delays;
        _threshold = threshold;
        Believed = new float[table.Inputs];
        _lastSent = new float[table.Inputs];
        _paths = new int[longestDelay];
        _biases = new float[longestDelay * table.Inputs];
    }

    public void Clear()
    {
        Array.Clear(Believed, 0, Believed.Length);
        Array.Clear(_lastSent, 0, _lastSent.Length);
        Array.Clear(_paths, 0, _paths.Length);
        _believedAge = _paths.Length;
    }

    public bool IsWorthAPacket(float[] bias)
    {
        for (int i = 0; i < bias.Length; i++)
        {
            float change = bias[i] - _lastSent[i];
            if (_threshold[i] < change || _threshold[i] < -change)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes the biases that fall due in this sample, and then notes what this sample sends.</summary>
    public void Advance(float[] delivery, int paths, float[] bias)
    {
        int inputs = bias.Length, age = _believedAge + 1;
        for (int path = 0; path < delivery.Length; path++)
        {
            int delay = _delays[path];
            if (delay < age && ((_paths[delay - 1] >> path) & 1) != 0 && delivery[path] != 0)
            {
                age = delay;
                Array.Copy(_biases, (delay - 1) * inputs, Believed, 0, inputs);
            }
        }

        _believedAge = age < _paths.Length ? age : _paths.Length;
        Array.Copy(_paths, 0, _paths, 1, _paths.Length - 1);
        Array.Copy(_biases, 0, _biases, inputs, _biases.Length - inputs);
        Array.Copy(bias, _biases, inputs);
        _paths[0] = paths;
        if (paths != 0)
        {
            Array.Copy(bias, _lastSent, inputs);
        }
    }
}
