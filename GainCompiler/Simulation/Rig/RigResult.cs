using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Status;
using Gainc.Simulation.Records;
using Gainc.Simulation.Scenarios;
using Gainc.Simulation.Status;

namespace Gainc.Simulation.Rig;

/// <param name="Counts">Since the plant was released; null for an external node whose telemetry was not heard.</param>
internal sealed record NodeTally(RigNode Node, Counts? Counts, long QueueDrops);

/// <param name="Due">The commands sent early enough to fall due within the run and the horizon.</param>
/// <param name="Late">Null, as <paramref name="Duplicate"/> is, when the actuator's counters are unknown.</param>
/// <param name="BelievedDead">In how many samples; null without failover.</param>
internal sealed record PathTally(NetworkPath Path, int Sent, int Due, int Applied, long? Late, long? Duplicate, int? BelievedDead)
{
    /// <summary>The share of the commands due that were not applied, for whatever reason; null if there were none.</summary>
    public double? MeasuredLoss => Due == 0 ? null : Math.Max(0, 1 - ((double)Applied / Due));
}

/// <summary>How a computer kept real time.</summary>
/// <param name="Overruns">Samples in which the rig's clock had to wait for it for over half a period.</param>
internal sealed record Pauses(long Overruns, long Micros, IReadOnlyList<double> WakeUpMillis);

/// <summary>What a run of the rig did.</summary>
internal sealed class RigResult
{
    private const int ShortestOutage = 10;

    private readonly RigPlan _plan;
    private readonly Recorder _recorder;
    private readonly RunOutcome _outcome;

    public RigResult(RigPlan plan, Recorder recorder, int rows, bool interrupted)
    {
        (_plan, _recorder, Interrupted) = (plan, recorder, interrupted);
        Rows = [.. recorder.Samples().Take(rows)];
        _outcome = new RunOutcome(plan.Problem, Rows, plan.Scenario.LoadChanges.Keys, FinalState);
        double[][] followed = [.. Rows.Select(row => row.Reference)];
        bool steered = !plan.VirtualTime && !plan.Scenario.Explains(Plant, followed) && followed.All(row => row.Length > 0);
        Scenario = steered ? plan.Scenario.Following(Plant, followed) : plan.Scenario;
    }

    public IReadOnlyList<RunSample> Rows { get; }

    /// <summary>The plan's, with the reference that was followed if someone moved it from the bench.</summary>
    public Scenario Scenario { get; }

    /// <summary>The columns that this loop has.</summary>
    public RunLog Log => RunLog.Of(_plan.Problem) with { Loads = HasLoad ? Plant.Inputs : 0 };

    /// <summary>J over the rows, up to the horizon.</summary>
    public double Cost => _outcome.Cost.Total;

    /// <summary>Each row's cost, with its prices.</summary>
    public IReadOnlyList<double> SampleCosts => _outcome.Cost.Samples;

    public bool Interrupted { get; }

    public bool Diverged => _recorder.RanAway || _outcome.Diverged;

    /// <summary>The first sample at which the plant was outside its state limits.</summary>
    public int? LeftStateLimitsAt => _outcome.LimitPassed?.Sample;

    /// <summary>
    /// All that the controller and the actuator put on the paths, a sample; null if either's counters are unknown.
    /// </summary>
    public double? PacketsOnAir => Rows.Count == 0
        ? null
        : (double?)(Paths.Sum(path => path.Sent) + Nodes[0].Counts?.Of(Counter.SyncSent) + Nodes[1].Counts?.Of(Counter.SyncSent))
            / Rows.Count;

    public required IReadOnlyList<NodeTally> Nodes { get; init; }

    /// <summary>Null in virtual time.</summary>
    public required Pauses? Pauses { get; init; }

    public long Overruns => NodeOverruns + (Pauses?.Overruns ?? 0);

    public int SaturatedSamples => _recorder.SaturatedSamples;

    /// <summary>The state after the last row.</summary>
    public double[] FinalState => _recorder.StateAt(Rows.Count);

    public IReadOnlyList<RunEvent> Events =>
        [.. _recorder.Events.Concat(_plan.Problem.Paths.SelectMany(Outages)).OrderBy(happening => happening.Sample)];

    public string Setting => $"{(_plan.VirtualTime ? "virtual time" : "real time over UDP")}, seed {_plan.Seed}"
        + (_plan.Wiring is null ? "" : ", on simulated pins")
        + (External.Any() ? $", external {string.Join(", ", External)}" : "")
        + (_plan.Layout.Emulators.Count == 0 ? ", no link emulator" : "");

    public IEnumerable<PathTally> Paths => _plan.Problem.Paths.Select((path, index) => new PathTally(
        path,
        Rows.Count(row => LossLaw.Has(row.Sent, index)),
        Rows.Take(_plan.Problem.Horizon ?? Rows.Count).SkipLast(path.Delay).Count(row => LossLaw.Has(row.Sent, index)),
        Rows.Count(row => LossLaw.Has(row.Arrived, index)),
        Nodes[1].Counts?.Of(index, PathCounter.Late),
        Nodes[1].Counts?.Of(index, PathCounter.Duplicate),
        _plan.Problem.Routing.Failover ? Rows.Count(row => IsBelievedDead(row, index)) : null));

    /// <summary>Why the run failed, or null. A plant that runs away because the user opened the loop is only a warning.</summary>
    public string? Failure =>
        Interrupted ? $"Interrupted after {Rows.Count:N0} of {_plan.Samples:N0} samples."
        : 2 * _recorder.MissedStates > Rows.Count
            ? $"The external plant sent no state in {_recorder.MissedStates:N0} of {Rows.Count:N0} samples. "
                + $"Check that it is still up, and that it sends {Plant.Sensors} values."
        : _outcome.LimitPassed is { } passed
            ? $"{passed.Text} {LimitsRemedy(passed.Sample)}"
        : Diverged && !OpenedOnPurpose && Rows.Count > _plan.Problem.Horizon
            ? $"{Divergence} The design ends at sample {_plan.Problem.Horizon:N0}, and nothing holds the plant after that. "
                + "Ask for fewer --samples, or set \"horizon\": \"infinite\"."
        : Diverged && !OpenedOnPurpose
            ? $"{Divergence} Compare the measured losses and the saturation with the margins that 'gainc design' states."
        : EndedOpen && !OpenedOnPurpose && Rows.Count + HeadStart <= (_plan.Problem.Horizon ?? int.MaxValue)
            ? $"The loop was open from sample {_recorder.LastChange!.Sample:N0} to the end. {_recorder.LastChange.Text} "
                + "See docs/faults.md."
        : null;

    private long NodeOverruns => Nodes.Sum(tally => tally.Counts?.Of(Counter.Overruns) ?? 0);

    // Outputs that are merely late as the run ends, with the plant still holding the last one, are no worse than earlier ones.
    private bool EndedOpen => _recorder.SilentSamples is not { } silent || silent > _plan.Layout.Actuator.Settings.TimeoutSamples;

    // A loop that gave up because it had lost the plant was not opened by the user, whatever faults came first.
    private bool OpenedOnPurpose => _recorder.Fault == Fault.Stopped || (_plan.Faults.Count > 0 && !_recorder.Live
        && _recorder.Fault is not (Fault.StateLimit or Fault.LastingSaturation or Fault.NonFinite));

    // A controller with its own sensors takes its first steps before the plant is let go.
    private int HeadStart => _plan.Wiring is null ? 0 : _recorder.FirstStep;

    private Plant Plant => _plan.Problem.Plant;

    private bool HasLoad => _plan.Layout.ExternalPlant is null
        && ((Plant.LoadDrift ?? _plan.Truth.Plant.LoadDrift) is not null || _plan.Scenario.LoadChanges.Count > 0);

    private string Divergence =>
        $"The plant diverged: its largest state went from {Readable.Number(Size(_recorder.StateAt(0)))} to "
        + $"{Readable.Number(Size(FinalState))} in {Rows.Count:N0} samples.";

    private IEnumerable<string> External =>
        Nodes.Where(tally => tally.Node.External)
            .Select(tally => tally.Node.Name).Concat(_plan.Layout.ExternalPlant is null ? [] : ["plant"]);

    public static double Size(double[] state) => state.Max(Math.Abs);

    /// <summary>Saturation is left out: the report finds it in the rows.</summary>
    public IEnumerable<string> Warnings()
    {
        (bool Applies, string Text)[] warnings =
        [
            (Diverged && OpenedOnPurpose, $"{Divergence} A stop or an injected fault left the loop open."),
            (_recorder.OpenSamples > 0,
                $"The loop was open in {Readable.Count(_recorder.OpenSamples, "sample")}: the output was safe, or none came."),
            (Rows.Count > _plan.Problem.Horizon,
                $"The horizon ends at sample {_plan.Problem.Horizon}. After it the output is safe, and no cost is counted."),
            (_recorder.RanAway, "The run stopped early, because the state left the range of numbers."),
            (Pauses?.Overruns > 0,
                $"This computer fell behind in {Readable.Count(Pauses?.Overruns ?? 0, "sample")}, and the rig's clock waited "
                + $"{Pauses?.Micros / 1e3:N0} ms for it in all. With external nodes it cannot wait, and packets would be lost."),
            (NodeOverruns > 0, $"The nodes skipped {Readable.Count(NodeOverruns, "sample")} because they were late."),
            (_recorder.MissedStates > 0,
                $"The external plant's state is missing in {Readable.Count(_recorder.MissedStates, "row")}; the last "
                    + "is repeated."),
            (_recorder.StatesAreEstimates,
                "The external plant sends only its sensors' values, so the states and the cost are the controller's estimate."),
            (_recorder.FirstStep > 0 && _plan.Wiring is null,
                $"The controller was already at its step {_recorder.FirstStep:N0} at k = 0. Reset it before each run."),
            (Nodes.Any(tally => tally.Counts is null), "No telemetry came from "
                + $"{string.Join(", ", Nodes.Where(tally => tally.Counts is null).Select(tally => tally.Node.Name))}, "
                + "so late, duplicate and overrun counts are incomplete. "
                + "The rig cannot hear it while 'gainc monitor' has the port."),
        ];
        return warnings.Where(warning => warning.Applies).Select(warning => warning.Text)
            .Append(_plan.Scenario.Warning(Plant)).OfType<string>();
    }

    public RunRecord ToRecord() => new(Setting, Rows, Cost)
    {
        Overruns = Pauses is null && Overruns == 0 ? null : Overruns,
        Replayed = _plan.Replay is not null,
        Timings = Pauses is null ? [] : [.. Timings(Pauses).Where(timing => timing.Millis.Total > 0)],
        Counters = [.. Nodes.SelectMany(tally => (tally.Counts ?? Counts.None).Raised(path => _plan.Problem.Paths[path].Name)
            .Concat(tally.QueueDrops > 0 ? [("queueDrops", tally.QueueDrops)] : [])
            .Select(count => new NodeCounter(tally.Node.Name, count.Item1, count.Item2)))],
        Events = Events,
        Scenario = Scenario,
        Warnings = [.. Warnings()],
        Failure = Failure,
    };

    private string LimitsRemedy(int leftAt) => _recorder.LastChange is { } change && change.Sample < leftAt && !_recorder.Live
        ? _recorder.Fault == Fault.OutsideStartRange
            ? "The loop never started, because it does so only within half of each limit. Start nearer the set point."
            : $"The loop had been open since sample {change.Sample:N0}. {change.Text}"
        : "Start nearer the set point, weigh that state more in cost.state, or widen the limit.";

    private static bool IsBelievedDead(RunSample row, int path) => row.Alive is { } alive && !LossLaw.Has(alive, path);

    /// <summary>The times that a path was believed dead for longer than a false alarm lasts.</summary>
    private IEnumerable<RunEvent> Outages(NetworkPath path, int index)
    {
        for (int k = 0, first = 0; k <= Rows.Count; k++)
        {
            if (k == Rows.Count || !IsBelievedDead(Rows[k], index))
            {
                if (k - first >= ShortestOutage)
                {
                    yield return new RunEvent(first, $"The controller believes path {path.Name} dead, through sample {k - 1}.");
                }

                first = k + 1;
            }
        }
    }

    private Timing[] Timings(Pauses pauses)
    {
        double period = _plan.Problem.SamplePeriodSeconds * 1e3;
        return
        [
            new(Timing.Step, Histogram.Of(_recorder.StepMillis), period / 2),
            new("Controller's lateness", Histogram.Of(_recorder.ControllerLatenessMillis), period / 2),
            new("Actuator's lateness", Histogram.Of(_recorder.ActuatorLatenessMillis), period / 2),
            new("Time between outputs at the plant", Histogram.Of(_recorder.OutputIntervalMillis), 1.5 * period),
            new("Rig's lateness by the wall clock", Histogram.Of(pauses.WakeUpMillis), period / 2),
        ];
    }
}
