using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Status;
using Gainc.Simulation.Rig.Benches;
using Gainc.Simulation.Status;

namespace Gainc.Simulation.Rig;

/// <summary>Runs a rig: waits until the nodes are in sync, then lets the plant go and records it.</summary>
internal sealed class RigRunner
{
    private const long Second = 1_000_000;
    private const long ExternalWaitSeconds = 600;

    private readonly RigPlan _plan;
    private readonly IBench _bench;
    private readonly RigLoop _loop;
    private readonly Job _job;
    private readonly long _period;

    private RigRunner(RigPlan plan, IBench bench, RigLoop loop, long period, Job job) =>
        (_plan, _bench, _loop, _period, _job) = (plan, bench, loop, period, job);

    private bool Interrupted => _job.Cancellation.IsCancellationRequested;

    /// <param name="plan">What to run.</param>
    /// <param name="table">The table that the nodes load.</param>
    /// <param name="job">An interruption after the start ends the run early, and keeps its rows.</param>
    /// <param name="tell">Takes news of the wait for the nodes.</param>
    /// <exception cref="CheckFailedException">A socket cannot be opened, or the nodes never get in sync.</exception>
    public static RigResult Run(RigPlan plan, WrittenTable table, Job job, Action<string>? tell = null)
    {
        plan.Check();
        long period = table.Header.SamplePeriodMicros;
        if (!plan.VirtualTime)
        {
            WarmUp(plan, table);
        }

        using IBench bench =
            plan.VirtualTime ? new VirtualBench(plan.Seed) : new SocketBench(period, mayPause: !plan.Layout.HasExternalNodes);
        using var loop = new RigLoop(plan, table, bench);
        var runner = new RigRunner(plan, bench, loop, period, job);
        runner.AwaitSync(plan.VirtualTime ? null : tell);
        return runner.Record();
    }

    /// <summary>A few samples in virtual time, so that no real one waits for its code to be compiled.</summary>
    private static void WarmUp(RigPlan plan, WrittenTable table)
    {
        Problem lossless = plan.Problem with
        {
            Paths = [.. plan.Problem.Paths.Select(path => path with { Loss = 0, Burst = null })],
            JointLoss = null,
        };
        Run(new RigPlan(lossless, RigLayout.Inside(lossless), Samples: 10) { VirtualTime = true }, table, Job.Silent);
    }

    private void AwaitSync(Action<string>? tell)
    {
        bool external = _plan.Layout.HasExternalNodes || _plan.Layout.ExternalPlant is not null;

        // Getting in sync takes a few round trips, and very lossy paths make each a matter of luck.
        long roundTrip = 2 * _period * _plan.Problem.Paths.Max(path => path.Delay);
        long usual = Math.Max(30 * Second, (10 * roundTrip) + ((_plan.VirtualTime ? 2000 : 100) * _period));
        long limit = _plan.WaitSeconds is { } seconds
            ? (long)(seconds * Second)
            : Math.Max(usual, external ? ExternalWaitSeconds * Second : 0);
        long deadline = _bench.Now + limit, interval = Math.Max(Second / 2, _period);
        long quietUntil = _bench.Now + (external ? 0 : 3 * Second);
        string? told = null;
        while (!_bench.RunUntil(Math.Min(deadline, _bench.Now + interval), () => _loop.Timeline.Started || Interrupted))
        {
            if (_bench.Now >= deadline)
            {
                string remedy =
                    external
                        ? "Start what is missing, or allow longer with --wait."
                        : "Lower the paths' loss or the link faults.";
                throw new CheckFailedException(
                    $"The nodes did not get in sync within {limit / 1e6:0.#} s, so the plant was never released. "
                    + $"{remedy}\n  {string.Join("\n  ", Obstacles())}");
            }

            if (tell is not null && _bench.Now >= quietUntil && string.Join("\n  ", Obstacles()) is var status && status != told)
            {
                tell($"Waiting for the nodes:\n  {told = status}");
            }
        }

        _job.Cancellation.ThrowIfCancellationRequested();
        tell?.Invoke($"The nodes are in sync. Running {_plan.Samples:N0} samples, {_plan.Samples * (_period / 1e6):0.#} s.");
    }

    private IEnumerable<string> Obstacles()
    {
        foreach ((int index, RigNode node) in _plan.Layout.Nodes.Index())
        {
            string where = node.External ? $"at {node.Listen}" : "in the rig";
            string status = _loop.StatusOf(index) is (var state, var fault) ? Describe(state, fault)
                : _loop.HearsTelemetry || node.Role == Role.Actuator ? "not heard"
                : "unknown, because another program has the monitor's port";
            yield return $"{node.Name} {where}: {status}.";
        }

        if (_plan.Layout.ExternalPlant is { } plant)
        {
            string status = _loop.Plant.Ready ? "ready" : "no hello; check that it is up and has the same key";
            yield return $"plant at {plant.Address}: {status}.";
        }

        if (_loop.PlantPort.Mismatch != Fault.None)
        {
            yield return $"the rig: {FaultText.Describe(NodeState.Waiting, _loop.PlantPort.Mismatch)}.";
        }
        else if (_loop.UnreadableTelemetry > 0)
        {
            yield return "Telemetry arrives that is not signed with this bundle's key.";
        }
    }

    // Advice about addresses and keys is no use for nodes that the rig has set up itself.
    private string Describe(NodeState state, Fault fault) =>
        _plan.Layout.HasExternalNodes || fault == Fault.None ? FaultText.Describe(state, fault) : FaultText.Label(fault);

    private RigResult Record()
    {
        Recorder recorder = _loop.Recorder;
        Counts?[] before = [.. _plan.Layout.Nodes.Select((_, node) => _loop.CountsOf(node))];
        var socketBench = _bench as SocketBench;
        (long overruns, long paused) = (socketBench?.Clock.Overruns ?? 0, socketBench?.Clock.PausedMicros ?? 0);
        socketBench?.WakeUpMillis.Clear();
        while (!_bench.RunUntil(_bench.Now + Math.Max(_period, Second / 10), () => recorder.Complete || Interrupted))
        {
            _job.OnProgress?.Invoke("Closing the loop", (double)recorder.Count / _plan.Samples);
        }

        // The last row's decision and the state after it are still on their way, and an external node's counts come later.
        bool interrupted = !recorder.Complete;
        int rows = recorder.Count;
        bool external = _plan.Layout.HasExternalNodes && !interrupted;
        _bench.RunUntil(
            _bench.Now + (external ? RigLoop.TelemetryRoundMicros : Math.Min(_period * 2 / 5, Second / 2)), () => false);
        return new RigResult(_plan, recorder, rows, interrupted)
        {
            Nodes = [.. _plan.Layout.Nodes.Select((node, index) => new NodeTally(
                node,
                _loop.CountsOf(index) is { } counts ? counts - (before[index] ?? Counts.None) : null,
                _loop.QueueDropsOf(index)))],
            Pauses = socketBench is null
                ? null
                : new Pauses(
                    socketBench.Clock.Overruns - overruns, socketBench.Clock.PausedMicros - paused, socketBench.WakeUpMillis),
        };
    }
}
