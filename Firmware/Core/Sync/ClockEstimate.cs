namespace Gainc.Firmware.Sync;

/// <summary>
/// The actuator's clock as seen from another node, in microseconds. Each exchange proves that the offset lies in an interval
/// as wide as its round trip. Their intersection, widened for drift as time passes, is the error bound; the estimate
/// follows the middle of the quickest recent exchanges inside it. All in integers, so every runtime gives the same result.
/// </summary>
internal sealed class ClockEstimate
{
    public bool Known;

    /// <summary>How much faster the actuator's clock runs, in parts per billion.</summary>
    public int DriftPpb;

    private const long Billion = 1_000_000_000;

    // The bound holds while the two clocks differ by at most one part in 2000: 500 ppm.
    private const int DriftDivisor = 2000;
    private const int MaxDriftPpb = (int)(Billion / DriftDivisor);

    private const int WindowExchanges = 8;
    private const long DriftBaselineMicros = 20_000_000;

    // The offset, actuator less local, at the local time _at.
    private long _at, _offset, _low, _high;

    // The intersection of the window's exchanges, measured from the estimate.
    private long _windowLow, _windowHigh;
    private int _windowLeft;

    private long _anchorAt, _anchorOffset;

    public long ActuatorTime(long local) => local + _offset + ((local - _at) * DriftPpb / Billion);

    /// <returns>The most that <see cref="ActuatorTime"/> can be out, or -1 before the first exchange.</returns>
    public long ErrorBound(long local)
    {
        long offset = ActuatorTime(local) - local;
        long worse = offset - _low > _high - offset ? offset - _low : _high - offset;
        return Known ? worse + ((local - _at) / DriftDivisor) + 1 : -1;
    }

    /// <summary>Takes an exchange in which the actuator read its clock between the two local times.</summary>
    public void Add(long sent, long actuatorTime, long received)
    {
        long margin = ((received - sent) / DriftDivisor) + 1;
        long exchangeLow = actuatorTime - received - margin;
        long exchangeHigh = actuatorTime - sent + margin;

        long elapsed = received - _at;
        long spread = (elapsed / DriftDivisor) + 1;
        long low = _low - spread;
        long high = _high + spread;
        long widthBefore = high - low;
        low = exchangeLow > low ? exchangeLow : low;
        high = exchangeHigh < high ? exchangeHigh : high;
        _at = received;
        if (!Known || low > high)
        {
            Restart(exchangeLow, exchangeHigh);
            return;
        }

        if (2 * (high - low) < widthBefore)
        {
            // A much quicker path has answered: what the slow ones suggested is worth nothing beside it.
            Restart(low, high);
            return;
        }

        _low = low;
        _high = high;
        long offset = _offset + (elapsed * DriftPpb / Billion);
        _offset = offset;
        if (exchangeLow - offset > _windowLow)
        {
            _windowLow = exchangeLow - offset;
        }

        if (exchangeHigh - offset < _windowHigh)
        {
            _windowHigh = exchangeHigh - offset;
        }

        if (--_windowLeft == 0)
        {
            CloseWindow();
        }
    }

    private void Restart(long low, long high)
    {
        Known = true;
        _low = low;
        _high = high;
        _anchorOffset = _offset = low + ((high - low) / 2);
        _anchorAt = _at;
        OpenWindow();
    }

    private void OpenWindow()
    {
        _windowLow = long.MinValue;
        _windowHigh = long.MaxValue;
        _windowLeft = WindowExchanges;
    }

    private void CloseWindow()
    {
        // A window of slow exchanges may hide more asymmetry, so it counts for less.
        long distrust = (_windowHigh - _windowLow) / (_high - _low + 1);
        long offset = _offset + ((_windowLow + _windowHigh) / (4 * (distrust > 1 ? distrust : 1)));
        _offset = offset < _low ? _low : offset > _high ? _high : offset;
        OpenWindow();

        long baseline = _at - _anchorAt;
        if (baseline >= DriftBaselineMicros)
        {
            long measured = (_offset - _anchorOffset) * 1_000_000 / (baseline / 1000);
            long drift = DriftPpb + ((measured - DriftPpb) / 4);
            DriftPpb = drift > MaxDriftPpb ? MaxDriftPpb : drift < -MaxDriftPpb ? -MaxDriftPpb : (int)drift;
            _anchorAt = _at;
            _anchorOffset = _offset;
        }
    }
}
