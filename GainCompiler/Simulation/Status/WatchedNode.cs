namespace Gainc.Simulation.Status;

internal enum Presence
{
    /// <summary>One report proves nothing: it may be a recording.</summary>
    Unconfirmed,

    /// <summary>Its uptime keeps pace with this computer's clock.</summary>
    Live,

    Silent,
}

/// <summary>What is known of one node. A recording can neither keep it live nor push a live boot aside.</summary>
internal sealed class WatchedNode
{
    private const long SilentMicros = 3_500_000;
    private const long PaceMicros = 700_000;
    private const long StaleMicros = 2_000_000;

    private readonly Dictionary<long, Heard> _boots = [];
    private Heard _shown;

    public WatchedNode(Telemetry first, long nowMicros)
    {
        _shown = _boots[first.Boot] = new Heard(first, nowMicros, first.Counts, InPace: false);
        Lifetime = first.Counts;
    }

    public Telemetry Latest => _shown.Report;

    /// <summary>Since the node started, carried past each wrap that was seen.</summary>
    public Counts Counts => _shown.Counts;

    /// <summary>The counts of all the boots that were shown.</summary>
    public Counts Lifetime { get; private set; }

    public int Reboots { get; private set; }

    /// <summary>Authentic reports that were refused: copies, stale ones, and those of a second node of this name.</summary>
    public long Replayed { get; private set; }

    public Presence PresenceAt(long nowMicros) =>
        nowMicros - _shown.At > SilentMicros ? Presence.Silent : _shown.InPace ? Presence.Live : Presence.Unconfirmed;

    /// <returns>Whether the report is now <see cref="Latest"/>.</returns>
    public bool Offer(Telemetry report, long nowMicros)
    {
        Heard? before = _boots.GetValueOrDefault(report.Boot);
        long elapsed = nowMicros - (before?.At ?? nowMicros);
        long advance = report.UptimeMicros - (before?.Report.UptimeMicros ?? 0);

        // A thousandth allows for the two clocks' drift over a long silence.
        if (before is not null && (advance <= 0 || elapsed - advance > StaleMicros + (elapsed / 1000)))
        {
            Replayed++;
            return false;
        }

        bool inPace = before is not null && Math.Abs(elapsed - advance) < PaceMicros;
        var heard = new Heard(report, nowMicros, (before?.Counts ?? Counts.None).AdvancedTo(report.Counts), inPace);
        _boots[report.Boot] = heard;
        bool sameBoot = report.Boot == Latest.Boot;
        if (!sameBoot && PresenceAt(nowMicros) == Presence.Live && !(heard.InPace && before!.At > _shown.At))
        {
            // A new boot takes over from a live one only once it has reported twice with nothing from the other between.
            Replayed += before is null ? 0 : 1;
            return false;
        }

        Lifetime += sameBoot ? heard.Counts - Counts : heard.Counts;
        Reboots += sameBoot ? 0 : 1;
        _shown = heard;
        return true;
    }

    private sealed record Heard(Telemetry Report, long At, Counts Counts, bool InPace);
}
