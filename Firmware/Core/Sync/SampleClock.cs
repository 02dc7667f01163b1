namespace Gainc.Firmware.Sync;

/// <summary>The actuator's samples as deadlines on the local clock. Each deadline is absolute, so lateness never adds up.</summary>
internal sealed class SampleClock
{
    /// <summary>The present sample: the actuator's time divided by the period.</summary>
    public long Sample;

    /// <summary>The local time at which the next sample starts.</summary>
    public long NextAt;

    /// <summary>How long after its deadline the last <see cref="Advance"/> came.</summary>
    public long LatenessMicros;

    private readonly ClockEstimate _estimate;
    private readonly long _period, _slack;

    public SampleClock(ClockEstimate estimate, long periodMicros, long now)
    {
        _estimate = estimate;
        _period = periodMicros;

        // Small corrections to the estimate must not make a punctual wake-up look early.
        _slack = periodMicros / 64;
        Sample = -1;
        NextAt = now;
    }

    /// <summary>Call once <see cref="NextAt"/> has come.</summary>
    /// <returns>False if the estimate has moved back and this sample has already been had.</returns>
    public bool Advance(long now)
    {
        long actuatorTime = _estimate.ActuatorTime(now);
        long sample = (actuatorTime + _slack) / _period;
        LatenessMicros = now - NextAt;
        NextAt = now + ((sample + 1) * _period) - actuatorTime;
        if (sample <= Sample)
        {
            return false;
        }

        Sample = sample;
        return true;
    }

    /// <summary>Takes up the numbering of an actuator that has just been heard for the first time.</summary>
    public void Realign(long now)
    {
        Sample = -1;
        NextAt = now;
        Advance(now);
    }
}
