using Gainc.Deployment.Bundles;
using Gainc.Design.Model;
using Gainc.Design.Support;
using Gainc.Design.Text;
using Gainc.FieldTools.Monitoring;
using Gainc.FieldTools.Recording;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Status;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Live;

/// <param name="Tone">good, caution or bad; empty for none.</param>
internal sealed record Badge(string Text, string Tone);

internal sealed record NodeNews(string Name, Badge Status, string Detail);

internal sealed record PathNews(string Name, Badge Health, string Lost, string Sent);

/// <summary>All that the live page shows. live.js describes the same fields.</summary>
internal sealed record LiveNews(
    string Edition, LiveLayout? Layout, double?[][] Rows, Badge Loop, Badge[] Notices, NodeNews[] Nodes, PathNews[] Paths,
    string PathsNote);

/// <summary>The latest rows and the nodes' state, in words, for any number of pages. Thread-safe.</summary>
internal sealed class LiveBoard
{
    private const string Good = "good", Caution = "caution", Bad = "bad";

    // The samples over which a path's loss is shown, and the commands lost in a row that make it look silent.
    private const int HealthRows = 250, SilentCommands = 20;

    private readonly MonitorSession _session;
    private readonly Queue<RecordedSample> _rows = new();
    private LiveLayout _layout;
    private int _edition;

    public LiveBoard(MonitorSession session)
    {
        _session = session;
        _layout = Arrange();
        session.Watcher!.Sampled += Keep;
        session.Retuned += () =>
        {
            _rows.Clear();
            _edition++;
            _layout = Arrange();
        };
    }

    /// <summary>The one that the nodes run, or else the one that the monitor was given.</summary>
    public BenchBundle Bundle => _session.Bundle!;

    /// <param name="edition">The one that the page has.</param>
    /// <param name="after">The last k that it has.</param>
    public LiveNews News(string? edition, long after)
    {
        lock (_session.Gate)
        {
            bool afresh = edition != $"{_edition}";
            RecordedSample[] recent = [.. _rows.TakeLast(HealthRows)];
            Answer?[] ends = [.. BenchBundle.Ends.Select(_session.Watcher!.Latest)];
            bool heard = ends.Any(end => end is not null);
            return new LiveNews(
                $"{_edition}",
                afresh ? _layout : null,
                [.. _rows.Where(row => afresh || row.K > after).Select(_layout.Row)],
                LoopStatus(ends),
                [.. Faults(ends), .. _session.Obstacles().Select(text => new Badge(text, Caution))],
                [.. _session.Book.Nodes.Select(NodeStatus)],
                [.. _session.Paths.Select((name, path) => PathStatus(heard ? recent : [], name, path))],
                $"Commands of the last {Readable.Number(HealthRows * _layout.Period)} s."
                    + (Bundle.Table.Header.HasFailover ? " Alive and dead are what the controller believes." : ""));
        }
    }

    private static Badge LoopStatus(Answer?[] ends) =>
        ends.All(end => end is null) ? new Badge("No answer", Bad)
        : ends.Any(end => end?.State == NodeState.Latched) ? new Badge("Latched", Bad)
        : ends.Any(end => end?.Stopped == true) ? new Badge("Stopped", Caution)
        : ends.All(end => end is null || end.State == NodeState.Running) ? new Badge("Running", Good)
        : ends.Any(end => end?.State == NodeState.Finished) ? new Badge("Finished", "")
        : new Badge("Waiting", Caution);

    // The controller repeats the actuator's fault, which is said once.
    private static IEnumerable<Badge> Faults(Answer?[] ends) => ends.OfType<Answer>().Where(end => end.Fault != Fault.None)
        .GroupBy(end => FaultText.Describe(end.State, end.Fault))
        .Select(same => new Badge(
            $"The {string.Join(" and the ", same.Select(end => FaultText.Key(end.Role)))}: {same.Key}.",
            same.First().State == NodeState.Latched ? Bad : Caution));

    private LiveLayout Arrange()
    {
        SignalLabels labels = CommandFiles.Unlisted(() => SignalLabels.Load(Bundle.Folder, Bundle.Table.Header));
        return new LiveLayout(Bundle.Table.CreateLaw(), labels, _session.Paths);
    }

    private void Keep(RecordedSample sample)
    {
        _rows.Enqueue(sample);
        if (_rows.Count > LiveLayout.MostRows)
        {
            _rows.Dequeue();
        }
    }

    private NodeNews NodeStatus(WatchedNode node)
    {
        Telemetry report = node.Latest;
        Badge status = node.PresenceAt(_session.NowMicros) == Presence.Silent
            ? new Badge("silent", Bad)
            : new Badge(FaultText.Key(
                report.State), report.State == NodeState.Running && report.Fault == Fault.None ? Good : Caution);
        long overruns = node.Counts.Of(Counter.Overruns);
        return new NodeNews(report.Name, status, report.Role == Role.Relay ? "" :
            $"Worst step {report.WorstStepMicros / 1e3:0.0} ms, "
            + $"{Readable.Count(overruns, "overrun")}{(node.Reboots > 0 ? $", {Readable.Count(node.Reboots, "restart")}" : "")}");
    }

    private PathNews PathStatus(RecordedSample[] recent, string name, int path)
    {
        bool[] fates = [.. recent.Zip(recent.Skip(Bundle.Table.Header.Delays[path]))
            .Where(pair => pair.First.IsWhole && pair.Second.IsWhole && LossLaw.Has(pair.First.Signals.Sent, path))
            .Select(pair => LossLaw.Has(pair.Second.Signals.Arrived, path))];
        Badge health = recent.LastOrDefault(row => row.Gap == Gap.None) switch
        {
            not { Live: true } => new Badge("idle", ""),
            { Signals.Alive: { } alive } => LossLaw.Has(alive, path) ? new Badge("alive", Good) : new Badge("dead", Bad),
            _ when fates.Length >= SilentCommands && !fates.TakeLast(SilentCommands).Contains(true) => new Badge("silent", Bad),
            _ => fates.Contains(true) ? new Badge("delivering", Good) : new Badge("idle", ""),
        };
        return new PathNews(
            name, health, fates.Length == 0 ? "–" : $"{100.0 * fates.Count(arrived => !arrived) / fates.Length:0}%",
            $"{fates.Length}");
    }
}
