namespace Gainc.Firmware.Actuating;

/// <summary>
/// Times a spell at an input's limit. A lost command takes the output off its limit for a sample, so a spell ends only when the
/// samples off the limit have caught up with the recent ones on it.
/// </summary>
internal sealed class SaturationTimer
{
    // After a long spell, this many samples in a row off the limit end it.
    private const int MostLead = 12;

    private readonly long _longestMicros;
    private long _since;
    private int _lead;

    public SaturationTimer(long longestMicros) => _longestMicros = longestMicros;

    public void Reset() => _lead = 0;

    /// <summary>Call after each live output.</summary>
    /// <returns>True if the spell has lasted too long.</returns>
    public bool Expires(bool saturated, long now)
    {
        if (!saturated)
        {
            _lead -= _lead > 0 ? 1 : 0;
            return false;
        }

        _since = _lead == 0 ? now : _since;
        _lead += _lead < MostLead ? 1 : 0;
        return now - _since >= _longestMicros;
    }
}
