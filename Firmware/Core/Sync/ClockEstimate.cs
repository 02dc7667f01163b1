namespace Gainc.Firmware.Sync;

/// <summary>
/// The actuator's clock as seen from another node, in microseconds. Each exchange proves that the offset lies in an interval
/// as wide as its round trip. Their intersection, widened for drift as time passes, is the error bound; the estimate
/// follows the middle of the quickest recent exchanges inside it. All in integers, so every runtime gives the same result.
/// </summary>
internal sealed class ClockEstimate
{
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
    private bool _known;

    // Exchanges are only intersected as they come; the costly work is done once for a window of them.
    private long _windowLow, _windowHigh, _windowStart;
    private int _windowLeft;

    // A round trip shorter than this is too good to wait for the end of the window.
    private long _quickMicros;

    private long _anchorAt, _anchorOffset;

    public ClockEstimate() => Forget();

    /// <summary>The actuator's clock less the local one.</summary>
    public long Offset(long local) => _offset + ((local - _at) * DriftPpb / Billion);

    /// <returns>The most that <see cref="Offset"/> can be out, or -1 before the first exchange.</returns>
    public long ErrorBound(long local)
    {
        long offset = Offset(local);
        return _known ? Greater(offset - _low, _high - offset) + MostDrift(local - _at) : -1;
    }

    /// <summary>The offset is no less than this, however the packets have been delayed.</summary>
    public long LeastOffset(long local) => _low - MostDrift(local - _at);

    /// <summary>The actuator has rebooted: its clock has another origin, but the same rate.</summary>
    public void Forget()
    {
        _known = false;
        OpenWindow(quickMicros: long.MaxValue);
    }

    /// <summary>Takes an exchange: the first and last times are local, and the two between them the actuator's.</summary>
    /// <returns>True if the estimate has been revised.</returns>
    public bool Add(long sent, long arrived, long answered, long received)
    {
        if (answered - received > _windowLow)
        {
            _windowLow = answered - received;
        }

        if (arrived - sent < _windowHigh)
        {
            _windowHigh = arrived - sent;
        }

        if (sent < _windowStart)
        {
            _windowStart = sent;
        }

        long roundTrip = received - sent - (answered - arrived);
        if (--_windowLeft > 0 && received - _at < DriftBaselineMicros && roundTrip >= _quickMicros)
        {
            return false;
        }

        if (!IsPlausible(_windowLow) || !IsPlausible(_windowHigh) || !IsPlausible(_windowStart))
        {
            OpenWindow(_quickMicros);
            return false;
        }

        Revise(received);
        return true;
    }

    // No clock has run for two thousand years, and sums of larger times would overflow.
    private static bool IsPlausible(long micros) => micros is > -(1L << 56) and < 1L << 56;

    private static long MostDrift(long micros) => (micros / DriftDivisor) + 1;

    // The device's core library has no Math.
    private static long Lesser(long first, long second) => first < second ? first : second;

    private static long Greater(long first, long second) => first > second ? first : second;

    private void OpenWindow(long quickMicros)
    {
        _windowLow = long.MinValue;
        _windowHigh = _windowStart = long.MaxValue;
        _windowLeft = WindowExchanges;
        _quickMicros = quickMicros;
    }

    private void Revise(long now)
    {
        // The window's interval and its middle, both brought forward to now.
        long margin = MostDrift(now - _windowStart);
        long low = _windowLow - margin, high = _windowHigh + margin;
        long measured = ((low + high) / 2) + ((now - _windowStart) * DriftPpb / (2 * Billion));

        // [_low, _high] = the earlier interval, widened for drift, intersected with the window's.
        long spread = MostDrift(now - _at);
        long widthBefore = _high - _low;
        _offset = Offset(now);
        _at = now;
        _low = Greater(_low - spread, low);
        _high = Lesser(_high + spread, high);
        if (!_known || _low > _high || 2 * (_high - _low) < widthBefore)
        {
            // There is no past, or it contradicts this window, or it came from much slower paths.
            _known = true;
            _low = Lesser(low, high);
            _high = Greater(low, high);
            _anchorOffset = _offset = measured;
            _anchorAt = now;
        }
        else
        {
            // offset += (measured - offset) / (2 w), where w is how many times wider the window's interval is than the
            // intersection: slow exchanges may hide more asymmetry, so they count for less.
            long timesWider = (high - low + 1) / (_high - _low + 1);
            _offset += (measured - _offset) / (2 * timesWider);
            _offset = Greater(_low, Lesser(_offset, _high));
            if (now - _anchorAt >= DriftBaselineMicros)
            {
                MeasureDrift();
            }
        }

        OpenWindow(quickMicros: (_windowHigh - _windowLow) / 2);
    }

    private void MeasureDrift()
    {
        // drift += (change of offset / time passed - drift) / 4
        long measured = (_offset - _anchorOffset) * 1_000_000 / ((_at - _anchorAt) / 1000);
        long drift = DriftPpb + ((measured - DriftPpb) / 4);
        DriftPpb = (int)Greater(-MaxDriftPpb, Lesser(drift, MaxDriftPpb));
        _anchorAt = _at;
        _anchorOffset = _offset;
    }
}
