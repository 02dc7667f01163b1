using System.Collections;
using System.Reflection;
using CsCheck;
using Gainc.FieldTools.Monitoring;
using Gainc.FieldTools.Recording;
using Gainc.FieldTools.Steering;
using Gainc.FieldTools.Tests.Steering;
using Gainc.Firmware.Status;
using Gainc.Firmware.Streaming;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;

namespace Gainc.FieldTools.Tests.Recording;

[TestClass]
public sealed class RecordingTests
{
    private const int Stream = 18, RoleAt = 36;

    private const string WholeState = """
        { "samplePeriod": 0.02, "initialState": [2, -1], "cost": { "state": [3, 1], "input": 0.1 },
          "routing": { "failover": true },
          "plant": { "time": "discrete", "A": [[0.9, 0.2], [0, 0.8]], "B": [0, 0.5], "noise": 0.01,
                     "setPoint": [20, 5], "trim": 3 },
          "paths": [{ "name": "direct", "delay": 1, "loss": 0.1 }, { "name": "long, old", "delay": 4, "loss": 0 }] }
        """;

    [TestMethod]
    [DataRow(WatchedRig.Motor)]
    [DataRow(WholeState)]
    public void Recording_HasWhatTheRigLoggedFromItsOwnPackets(string problem)
    {
        using WatchedRig rig = new WatchedRig(problem, plan => WithFault(plan, "blackout:direct@60-120")).Run(5);
        List<RunSample> logged = rig.Loop.Recorder.Samples();
        RunSample[] recorded = [.. rig.Recorded().Select(sample => sample.Signals)];
        int shift = Array.FindIndex(recorded, row => row.Commands.SequenceEqual(logged[20].Commands)) - 20;
        Assert.IsGreaterThan(200, recorded.Length - shift);
        for (int k = 2; k + shift < recorded.Length; k++)
        {
            (RunSample row, RunSample truth) = (recorded[k + shift], logged[k]);
            Assert.AreEqual((truth.Sent, truth.Arrived, truth.Alive), (row.Sent, row.Arrived, row.Alive));
            CollectionAssert.AreEqual(
                (double[])[.. truth.Commands, .. truth.Output, .. truth.Estimate, .. truth.Reference, .. truth.Bias],
                (double[])[.. row.Commands, .. row.Output, .. row.Estimate, .. row.Reference, .. row.Bias]);
            Assert.AreEqual(rig.Problem.Plant.HasEstimator ? truth.Measured[0] : truth.State[0], row.Measured[0], 2e-6);
        }

        Assert.AreEqual(rig.Problem.Routing.Failover, recorded.Any(row => row.Alive == 2));
    }

    [TestMethod]
    public void Recording_HasTheLogsColumnsAndThreeMore()
    {
        using WatchedRig rig = new WatchedRig().Run(1);
        Assert.AreEqual(
            "k,x1,x2,sent_direct,u_direct_1,arrived_direct,sent_relay,u_relay_1,arrived_relay,v1,"
                + "y1,load1,r1,bias1,estimate1,estimate2,live,fault,gap",
            File.ReadLines(rig.File).First());
    }

    [TestMethod]
    public void Telemetry_SaysWhichPathsTheControllerBelievesAlive()
    {
        using WatchedRig rig = new WatchedRig(WholeState, plan => WithFault(plan, "blackout:direct@60-200"), watched: false);
        CollectionAssert.AreEqual(new[] { false, true }, Alive(rig.Run(3.5)));
        CollectionAssert.AreEqual(new[] { true, true }, Alive(rig.Run(3)));
        Assert.IsNull(rig.Monitor.Book.Find(Role.Actuator, "actuator")!.Latest.Alive);

        static bool[] Alive(WatchedRig rig) => [.. rig.Monitor.Book.Find(Role.Controller, "controller")!.Latest.Alive!];
    }

    [TestMethod]
    public void Stream_ChangesNothingInTheLoopAndIsSentOnlyWhenAskedFor()
    {
        using WatchedRig watched = new WatchedRig().Run(4), alone = new(watched: false);
        alone.Passes = datagram => datagram[2] != Stream ? true : throw new AssertFailedException("Nobody asked for it.");
        CollectionAssert.AreEqual(
            alone.Run(4).Loop.Recorder.Samples().Select(row => row.Output[0]).ToList(),
            watched.Loop.Recorder.Samples().Select(row => row.Output[0]).ToList());
    }

    [TestMethod]
    [DataRow(Role.Controller)]
    [DataRow(Role.Actuator)]
    public void LostBatches_AreMarkedAndTheRestIsOnDiskWithinASecond(object silent)
    {
        using WatchedRig rig = new WatchedRig().Run(2);
        long whole = rig.Recorded().Count;
        rig.Passes = datagram => datagram[2] != Stream || datagram[RoleAt] != (byte)(Role)silent;
        for (int tenths = 1; tenths <= 20; tenths++)
        {
            Assert.IsGreaterThan(whole + (5 * tenths) - 45, rig.Run(0.1).Recorded().Count);
        }

        rig.Passes = _ => true;
        RecordedSample[] gaps = [.. rig.Run(2).Recorded().Skip((int)whole).Where(sample => sample.Gap != Gap.None)];
        Assert.HasCount(100, gaps);
        Assert.IsTrue(gaps.All(sample => (int)sample.Gap == (int)(Role)silent));
        string[] cells = File.ReadLines(rig.File).ElementAt((int)gaps[50].K + 1).Split(',');
        int[] controllers = [1, 2, 3, 4, 6, 7, 10, 11, 12, 13, 14, 15], actuators = [5, 8, 9, 16, 17];
        CollectionAssert.AreEqual(
            (Role)silent == Role.Controller ? controllers : actuators,
            cells.Index().Where(cell => cell.Item == "").Select(cell => cell.Index).ToArray());
    }

    [TestMethod]
    [DataRow("restart-actuator@100-149")]
    [DataRow("restart-controller@100-149")]
    public void Restart_LeavesAGapAndTimeGoesOn(string fault)
    {
        using WatchedRig rig = new WatchedRig(adjust: plan => WithFault(plan, fault)).Run(8);
        List<RecordedSample> samples = rig.Recorded();
        Assert.AreEqual(8 * 50, samples.Count, 12);
        Assert.IsInRange(50, 110, samples.Skip(20).Count(sample => sample.Gap != Gap.None));
        Assert.IsTrue(samples.TakeLast(100).All(sample => sample.IsWhole));
        Assert.AreEqual(samples.Count + 1, File.ReadLines(rig.File).Count(), "Every k has its row.");
    }

    [TestMethod]
    public void StreamOfAnEarlierMonitor_IsNotTakenForThisOnes()
    {
        List<byte[]> recording = [];
        using var rig = new WatchedRig { Passes = datagram => { recording.Add(datagram); return true; } };
        rig.Run(2);
        var watcher = new StreamWatcher(rig.Orders, rig.Bundle.Key, rig.Bundle.Table.Header);
        watcher.Sampled += _ => Assert.Fail("It took a recording.");
        Assert.IsGreaterThan(30, recording.Count(datagram => watcher.Offer(datagram)));
        watcher.Finish();
        Assert.IsNull(watcher.Latest(Role.Actuator));
    }

    [TestMethod]
    public void Monitor_GivenSignedMutantsOfBatchesAndAnswers_GoesOnWritingRowsInOrder()
    {
        var random = new Design.Support.SeededRandom(5);
        using var rig = new WatchedRig();
        rig.Passes = datagram =>
        {
            for (int mutants = 0; mutants < 20; mutants++)
            {
                byte[] body = datagram[..^(random.Chance(0.1) ? 16 + random.Next(datagram.Length - 32) : 16)];
                body[random.Next(random.Chance(0.5) ? Math.Min(48, body.Length) : body.Length)] = (byte)random.Next(256);
                rig.Monitor.Watcher!.Offer(SignedDatagram.Seal(body, rig.Bundle.Key));
            }

            return true;
        };

        // The reader refuses a file whose k does not rise, or whose cells are not numbers.
        Assert.IsInRange(400, 100_000, rig.Run(10).Recorded().Count);
    }

    [TestMethod]
    public void FastLoop_IsThinnedToItsBudgetInStretchesThatBothEndsShare()
    {
        using WatchedRig rig = new WatchedRig(WatchedRig.Motor.Replace("0.02,", "0.002,")).Run(1);
        List<byte[]> batches = [];
        rig.Passes = datagram => { batches.AddRange(datagram[2] == Stream ? [datagram] : []); return true; };
        rig.Run(3);
        foreach (IGrouping<byte, byte[]> end in batches.GroupBy(batch => batch[RoleAt]))
        {
            Assert.IsLessThanOrEqualTo(3 * 10, end.Count());
            Assert.IsLessThanOrEqualTo(3 * 8000, end.Sum(batch => batch.Length - 40 - 16));
        }

        // A controller's record has 4 bytes and 8 floats, so a batch of 800 bytes holds 22, and a second 220 of its 500 samples.
        string marks = string.Concat(rig.Recorded().Select(sample => (int)sample.Gap));
        Assert.Contains(new string('1', 280) + new string('0', 220) + new string('1', 280), marks);
    }

    [TestMethod]
    public void Plan_KeepsToItsBudgetAtAnySizeAndPeriod() => Gen.Select(Gen.Int[200, 5_000_000], Gen.Int[1, 256], Gen.Int[1, 12])
        .Sample((period, states, inputs) =>
    {
        var plan =
            new StreamPlan(new TableHeader(1, period, 0, [1, 2], new float[states], new float[inputs], [], []), Role.Controller);
        double seconds = plan.WindowSamples * (period / 1e6);
        return plan.KeptSamples > 0 && plan.KeptSamples % plan.BatchSamples == 0 && plan.KeptSamples <= plan.WindowSamples
            && plan.Length + 16 <= 1472
            && plan.KeptSamples / plan.BatchSamples <= 10 * seconds && plan.KeptSamples * plan.RecordBytes <= 8000 * seconds;
    });

    [TestMethod]
    public void BoardWithNoTimeToSpare_LeavesSamplesOutInsteadOfOverrunning()
    {
        var boards = new TwoBoards();
        using var session = new MonitorSession(boards.AsMonitor(), boards.Bundle.Key, boards.Bundle);
        List<RecordedSample> samples = [];
        session.Watcher!.Sampled += samples.Add;
        session.Listen(boards.NowMicros() + 2_000_000);

        // Of a period of 50 ms, that leaves less than the stream's eighth.
        boards.Actuator.WriteMicros = 45_000;
        session.Listen(boards.NowMicros() + 2_000_000);
        Assert.IsTrue(samples[5..30].All(sample => sample.IsWhole));
        Assert.IsTrue(samples.TakeLast(10).All(sample => sample.Gap == Gap.Actuator));
    }

    [TestMethod]
    [DataRow(2)]
    [DataRow(int.MaxValue)]
    public void SlowBatches_PauseTheStream_WhichIsTriedAgainMoreAndMoreSeldom(int slowBatches)
    {
        var boards = new TwoBoards();
        using var session = new MonitorSession(boards.AsMonitor(), boards.Bundle.Key, boards.Bundle);
        List<RecordedSample> samples = [];
        session.Watcher!.Sampled += samples.Add;
        int batches = 0;
        boards.Passes = (board, datagram) =>
        {
            board.Stall(board == boards.Actuator && datagram[2] == 18 && ++batches <= slowBatches ? 60_000 : 0);
            return true;
        };
        session.Listen(boards.NowMicros() + 60_000_000);
        Assert.AreEqual(slowBatches == 2, samples.TakeLast(1000).All(sample => sample.IsWhole));
        Assert.IsLessThanOrEqualTo(6, Math.Min(batches, slowBatches));
    }

    [TestMethod]
    public void HourAt50SamplesASecond_RecordsInFlatMemory()
    {
        using var scratch = new ScratchFolder();
        var boards = new TwoBoards(TwoBoards.Table(period: 0.02));
        using var session = new MonitorSession(boards.AsMonitor(), boards.Bundle.Key, boards.Bundle);
        var page = new Live.LiveBoard(session);
        session.Record(scratch.PathOf("hour.csv"));
        session.Listen(boards.NowMicros() + (120 * 1_000_000L));
        long early = Size(page);
        session.Listen(boards.NowMicros() + (3480 * 1_000_000L));
        Assert.AreEqual(early, Size(page), early / 100.0);
        Assert.AreEqual(180_000, session.Recording!.Rows, 10);
        Assert.IsLessThan(10, session.Recording.Gaps);
    }

    private static RigPlan WithFault(RigPlan plan, string fault) =>
        plan with { Faults = [RigFault.Parse(fault, plan.Problem, plan.Layout, plan.Samples)] };

    /// <summary>
    /// The objects and array elements that can be reached from the root, short of the boards. Other tests' garbage cannot disturb
    /// it.
    /// </summary>
    private static long Size(object root)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var waiting = new Stack<object?>([root]);
        long size = 0;
        while (waiting.TryPop(out object? item))
        {
            if (item is null or IBenchLine or MemberInfo or Pointer || item.GetType().IsPrimitive || !seen.Add(item))
            {
                continue;
            }

            size += item is Array array ? array.Length : 1;
            IEnumerable inside = item is Array elements
                ? elements.GetType().GetElementType()!.IsPrimitive ? Array.Empty<object>() : elements
                : item is Delegate call ? call.GetInvocationList().Select(part => part.Target)
                : item.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                    .Select(field => field.GetValue(item));
            foreach (object? part in inside)
            {
                waiting.Push(part);
            }
        }

        return size;
    }
}
