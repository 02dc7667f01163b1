namespace Gainc.Firmware.Sync;

/// <summary>
/// Which paths the controller believes alive, from the actuator's reports. A path is dead once too many reports in a row have
/// not come along it, or the newest report says that nothing has come along it for too many beats. It has no clock or socket,
/// so simulations use the same rule.
/// </summary>
internal sealed class PathHealth
{
    /// <summary>The longest absence that a report can state, in beats.</summary>
    public const int MostMissing = 255;

    /// <summary>As of the last <see cref="Tick"/>: bit i is path i. All are alive at first.</summary>
    public int Alive;

    private readonly int[] _missingLimits, _silentSamplesAllowed;
    private readonly int _allPaths;

    // For each path, the last tick at which its silence is not yet its death.
    private readonly long[] _heardUntil;
    private long _ticks, _newestReport = long.MinValue;
    private int _reportedMissing;

    /// <param name="beat">Samples between the reports along each path.</param>
    /// <param name="silentLimits">For each path, how many of its reports in a row must be missed.</param>
    /// <param name="missingLimits">For each path, for how many beats a report must say that nothing has come along it.</param>
    /// <param name="delays">For each path, the samples that its first report takes to arrive.</param>
    public PathHealth(int beat, int[] silentLimits, int[] missingLimits, int[] delays)
    {
        _missingLimits = missingLimits;
        _silentSamplesAllowed = new int[delays.Length];
        _heardUntil = new long[delays.Length];
        for (int path = 0; path < delays.Length; path++)
        {
            _silentSamplesAllowed[path] = silentLimits[path] * beat;
            _heardUntil[path] = _silentSamplesAllowed[path] + beat + delays[path];
        }

        Alive = _allPaths = (1 << delays.Length) - 1;
    }

    /// <summary>What a report says of a path.</summary>
    /// <param name="samples">How many samples in a row, up to the report's own, had nothing of that path fall due.</param>
    /// <param name="beat">Samples between reports.</param>
    public static byte MissingBeats(long samples, int beat) =>
        (byte)(samples <= 0 ? 0 : samples >= (long)MostMissing * beat ? MostMissing : samples / beat);

    /// <summary>Takes a report that has come since the last <see cref="Tick"/>.</summary>
    /// <param name="path">The path along which it came.</param>
    /// <param name="sentAt">When it was sent, in any unit: a slow path brings old news.</param>
    /// <param name="missing">Holds each path's <see cref="MissingBeats"/>.</param>
    /// <param name="first">Where in <paramref name="missing"/> they start.</param>
    public void Hear(int path, long sentAt, byte[] missing, int first)
    {
        _heardUntil[path] = _ticks + _silentSamplesAllowed[path];
        if (sentAt <= _newestReport)
        {
            return;
        }

        _newestReport = sentAt;
        int[] limits = _missingLimits;
        int reported = 0;
        for (int each = 0, paths = limits.Length; each < paths; each++)
        {
            if (missing[first + each] >= limits[each])
            {
                reported |= 1 << each;
            }
        }

        _reportedMissing = reported;
    }

    /// <summary>The actuator has restarted, so the times of its reports start again.</summary>
    public void ForgetTime() => _newestReport = long.MinValue;

    /// <summary>Call once a sample, before the law.</summary>
    /// <returns><see cref="Alive"/>.</returns>
    public int Tick()
    {
        long ticks = ++_ticks;
        long[] heardUntil = _heardUntil;
        int dead = _reportedMissing;
        for (int path = 0, paths = heardUntil.Length; path < paths; path++)
        {
            if (ticks > heardUntil[path])
            {
                dead |= 1 << path;
            }
        }

        Alive = _allPaths & ~dead;
        return Alive;
    }
}
