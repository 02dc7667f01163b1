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
        return _known ? (offset - _low > _high - offset ? offset - _low : _high - offset) + ((local - _at) / DriftDivisor) + 1 : -1;
    }

    /// <summary>The actuator has rebooted: its clock has another origin, but the same rate.</summary>
    public void Forget()
    {
        _known = false;
        OpenWindow(quickMicros: long.MaxValue);
    }

    /// <summary>Takes an exchange in which the actuator read its clock between the two local times.</summary>
    /// <returns>True if the estimate has been revised.</returns>
    public bool Add(long sent, long actuatorTime, long received)
    {
        if (actuatorTime - received > _windowLow)
        {
            _windowLow = actuatorTime - received;
        }

        if (actuatorTime - sent < _windowHigh)
        {
            _windowHigh = actuatorTime - sent;
        }

        if (sent < _windowStart)
        {
            _windowStart = sent;
        }

        if (--_windowLeft > 0 && received - _at < DriftBaselineMicros && received - sent >= _quickMicros)
        {
            return false;
        }

        Revise(received);
        return true;
    }

    private void OpenWindow(long quickMicros)
    {
        _windowLow = long.MinValue;
        _windowHigh = _windowStart = long.MaxValue;
        _windowLeft = WindowExchanges;
        _quickMicros = quickMicros;
    }

    private void Revise(long now)
    {
        long margin = ((now - _windowStart) / DriftDivisor) + 1;
        long low = _windowLow - margin, high = _windowHigh + margin;
        long measured = ((low + high) / 2) + ((now - _windowStart) * DriftPpb / (2 * Billion));
        long spread = ((now - _at) / DriftDivisor) + 1;
        long widthBefore = _high - _low;
        _offset = Offset(now);
        _at = now;
        _low = _low - spread > low ? _low - spread : low;
        _high = _high + spread < high ? _high + spread : high;
        if (!_known || _low > _high || 2 * (_high - _low) < widthBefore)
        {
            // There is no past, or it contradicts this window, or it came from much slower paths.
            _known = true;
            _low = low < high ? low : high;
            _high = low < high ? high : low;
            _anchorOffset = _offset = measured;
            _anchorAt = now;
        }
        else
        {
            // A window of slow exchanges may hide more asymmetry, so it counts for less.
            _offset += (measured - _offset) / (2 * ((high - low + 1) / (_high - _low + 1)));
            _offset = _offset < _low ? _low : _offset > _high ? _high : _offset;
            if (now - _anchorAt >= DriftBaselineMicros)
            {
                MeasureDrift();
            }
        }

        OpenWindow(quickMicros: (_windowHigh - _windowLow) / 2);
    }

    private void MeasureDrift()
    {
        long measured = (_offset - _anchorOffset) * 1_000_000 / ((_at - _anchorAt) / 1000);
        long drift = DriftPpb + ((measured - DriftPpb) / 4);
        DriftPpb = drift > MaxDriftPpb ? MaxDriftPpb : drift < -MaxDriftPpb ? -MaxDriftPpb : (int)drift;
        _anchorAt = _at;
        _anchorOffset = _offset;
    }
}
