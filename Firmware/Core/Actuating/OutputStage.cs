using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Actuating;

/// <summary>The only writer of the output: trim, bias and the commands due now, clamped, or else the safe value.</summary>
internal sealed class OutputStage
{
    public readonly float[] Values;
    public bool Live, Saturated;

    /// <summary>The safe value stands in for a sum that was not finite.</summary>
    public bool Refused;

    /// <summary>The paths whose commands are in <see cref="Values"/>: bit i is path i.</summary>
    public int Arrived;

    private readonly IOutput? _output;
    private readonly Counters _counters;
    private readonly CommandHold _hold;
    private readonly float[] _safe, _trim, _min, _max;

    public OutputStage(IOutput? output, Counters counters, CommandHold hold, TableHeader table, float[] safe)
    {
        _output = output;
        _counters = counters;
        _hold = hold;
        _safe = safe;
        _trim = table.Trim;
        _min = table.InputMin;
        _max = table.InputMax;
        Values = new float[table.Inputs];
        WriteSafe();
    }

    public void WriteSafe()
    {
        Array.Copy(_safe, 0, Values, 0, Values.Length);
        Live = Saturated = Refused = false;
        Arrived = 0;
        _output?.Write(Values, false);
    }

    /// <summary>Writes the safe value instead if the sum is not finite.</summary>
    public void WriteSum(long sample)
    {
        float[] values = Values;
        bool saturated = false;
        _hold.Sum(sample, values);
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i] + _hold.Bias[i] + _trim[i];

            // This comes first, as the interpreter takes NaN to be greater than any limit.
            if (!Finite.Is(value))
            {
                _counters.Add(Counter.NonFinite);
                WriteSafe();
                Refused = true;
                return;
            }

            if (value < _min[i] || value > _max[i])
            {
                value = value < _min[i] ? _min[i] : _max[i];
                saturated = true;
            }

            values[i] = value;
        }

        _output?.Write(values, true);
        Live = true;
        Refused = false;
        int arrived = Arrived = _hold.Arrived;
        Saturated = saturated;
        if (saturated)
        {
            _counters.Add(Counter.Saturated);
        }

        for (int path = 0; arrived != 0; path++, arrived >>= 1)
        {
            if ((arrived & 1) != 0)
            {
                _counters.Add(path, PathCounter.Applied);
            }
        }
    }
}
