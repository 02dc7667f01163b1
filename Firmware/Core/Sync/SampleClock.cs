using Gainc.Firmware.Status;

namespace Gainc.Firmware.Sync;

/// <summary>
/// The actuator's samples as deadlines on the local clock. Each deadline is absolute, so lateness never adds up.
/// </summary>
internal sealed class SampleClock
{
    public readonly ClockEstimate Estimate = new();

    /// <summary>The present sample: the actuator's time divided by the period.</summary>
    public long Sample = -1;

    /// <summary>The local time at which the next sample starts.</summary>
    public long NextAt;

    private readonly Counters _counters;
    private readonly long _period;

    // While a wake-up is less late than this, the next deadline is simply one period on.
    private long _punctual;

    public SampleClock(Counters counters, long periodMicros, long now)
    {
        _counters = counters;
        _period = periodMicros;
        NextAt = now;
    }

    /// <summary>
    /// Call once <see cref="NextAt"/>, given as <paramref name="due"/>, has come. After an overrun it skips to the present
    /// sample.
    /// </summary>
    /// <returns>The new sample, or -1 if the estimate has moved back and this one has already been had.</returns>
    public long Advance(long now, long due)
    {
        if (now - due >= _punctual)
        {
            return Reckon(now);
        }

        NextAt = due + _period;
        return ++Sample;
    }

    /// <summary>Has the next deadline worked out from the estimate again.</summary>
    public void Recheck() => _punctual = 0;

    /// <summary>Takes up the numbering of an actuator that has just been heard for the first time.</summary>
    public void Realign(long now)
    {
        Sample = -1;
        NextAt = now;
        Reckon(now);
    }

    private long Reckon(long now)
    {
        _counters.Add(Counter.Overruns, (now - NextAt) / _period);

        // The slack keeps a small correction to the estimate from making a punctual wake-up look early.
        long offset = Estimate.Offset(now);
        long sample = (now + offset + (_period / 64)) / _period;
        NextAt = ((sample + 1) * _period) - offset;
        _punctual = sample > Sample ? _period : 0;
        return sample > Sample ? Sample = sample : -1;
    }
}
