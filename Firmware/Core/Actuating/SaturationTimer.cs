using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Actuating;

/// <summary>
/// Times a spell at an input's limit. A lost command takes the output off its limit for a sample, so a spell ends only when the
/// samples off the limit have caught up with the recent ones on it.
/// </summary>
internal sealed class SaturationTimer
{
    // After a long spell, this many samples in a row off the limit end it.
    private const int MostLead = 12;

    // A jammed motor's bias creeps up to the limit and never passes it, and between commands the bias is all the output.
    private const float ShareOfLimit = 0.98f;

    private readonly long _longestMicros;
    private readonly float[] _low, _high;
    private long _since;
    private int _lead;

    public SaturationTimer(long longestMicros, TableHeader table)
    {
        _longestMicros = longestMicros;
        _low = DrawnIn(table.InputMin, table.Trim);
        _high = DrawnIn(table.InputMax, table.Trim);
    }

    public void Reset() => _lead = 0;

    /// <summary>Call after each live output.</summary>
    /// <returns>True if the spell has lasted too long.</returns>
    public bool Expires(OutputStage output, long now)
    {
        if (!output.Saturated && !IsNearLimit(output))
        {
            _lead -= _lead > 0 ? 1 : 0;
            return false;
        }

        _since = _lead == 0 ? now : _since;
        _lead += _lead < MostLead ? 1 : 0;
        return now - _since >= _longestMicros;
    }

    private static float[] DrawnIn(float[] limits, float[] trim)
    {
        float[] drawn = new float[limits.Length];
        for (int i = 0; i < drawn.Length; i++)
        {
            drawn[i] = trim[i] + (ShareOfLimit * (limits[i] - trim[i]));
        }

        return drawn;
    }

    private bool IsNearLimit(OutputStage output)
    {
        float[] values = output.Values;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] < _low[i] || _high[i] < values[i])
            {
                return output.Live;
            }
        }

        return false;
    }
}
