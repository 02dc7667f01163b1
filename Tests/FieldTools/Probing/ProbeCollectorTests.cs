using Gainc.Design.Support;
using Gainc.FieldTools.Probing;
using Gainc.FieldTools.Tests.Traces;
using Gainc.FieldTools.Traces;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Links;

namespace Gainc.FieldTools.Tests.Probing;

[TestClass]
public sealed class ProbeCollectorTests
{
    private const int BothPaths = 0b11;

    [TestMethod]
    public void Trace_HoldsEachProbesFateAndIsReadByFit()
    {
        using TestField field = Probing(2000, new LinkFaults { JitterMillis = 20, Duplicate = 0.2, Reorder = 0.1 });
        TraceRow[] rows = field.RunToEnd();
        ProbeLog log = field.Collector.Log;
        Assert.AreEqual((4000, 0L, ProbeEnding.Complete), (rows.Length, log.LeftOut, field.Collector.Ending));
        field.RequireTrue(rows);
        Assert.IsLessThan(40, rows.Max(row => row.UncertaintyMillis));
        foreach ((int path, PathTally tally) in log.Paths.Index())
        {
            string fates = string.Concat(field.Truth[path].Take(2000).Select(probe => probe.DelayMillis is null ? 'x' : '.'));
            Assert.AreEqual(fates, TraceFile.Read(new TraceRequest(tally.Name, Copy(field)), Job.Silent).Single().Pattern());
            Assert.AreEqual(fates.Count(fate => fate == 'x'), tally.Lost);
            Assert.AreEqual(0.2, (double)tally.Duplicates / (tally.Sent - tally.Lost), 0.04);

            double[] delays = [.. rows.Where(row => row.Path == path).Select(row => row.DelayMillis).OfType<double>().Order()];
            Assert.AreEqual(delays[(delays.Length - 1) / 2], tally.DelayMillis(0.5)!.Value, 0.005 * delays[delays.Length / 2]);
            Assert.AreEqual(delays[^1], tally.DelayMillis(1)!.Value, 0.005 * delays[^1]);
        }
    }

    [TestMethod]
    public void Delays_OnSymmetricLinks_AreExact()
    {
        using TestField field = Probing(200);
        foreach (TraceRow row in field.RunToEnd().Where(row => row.DelayMillis is not null))
        {
            Assert.AreEqual(row.Path == 0 ? 25 : 125, row.DelayMillis!.Value, 0.5);
            Assert.AreEqual(50.0 * row.Sequence, row.SentMillis, 1);
        }
    }

    [TestMethod]
    [DataRow(0.4, false)]
    [DataRow(0.9, true)]
    public void LostReportsAndCopies_AreNeverLostProbes(double monitorLoss, bool leavesOut)
    {
        using TestField field = Probing(1000, new LinkFaults { Fade = 0.1 });
        var random = new SeededRandom(5);
        field.MonitorLoses = (_, sample) => sample > 40 && random.Chance(monitorLoss);
        TraceRow[] rows = field.RunToEnd();
        field.RequireTrue(rows);
        Assert.HasCount(2000, rows);
        Assert.AreEqual(leavesOut, field.Collector.Log.LeftOut > 0);
        Assert.AreEqual(rows[^1].Sequence + 1 - 1000, field.Collector.Log.LeftOut);
    }

    [TestMethod]
    public void MissedReports_LeaveOutTheWholeStretchWithItsArrivals()
    {
        using TestField field = Probing(300);
        field.MonitorLoses = (kind, sample) => kind == PacketKind.ProbeReport && sample is >= 100 and < 200;
        TraceRow[] rows = field.RunToEnd();
        field.RequireTrue(rows);

        // The 20 samples before the silence were still in flight, and the report that ends it reaches back about 19.
        Assert.IsInRange(95, 110, field.Collector.Log.LeftOut);
        Assert.IsFalse(rows.Any(row => field.Truth[0][(int)row.Sequence].SentMillis / 50 is > 81 and < 175));
        Assert.Contains("leaves out", ProbeStatus.Warnings(field.Collector).First());
    }

    [TestMethod]
    [DataRow(60, false)]
    [DataRow(60, true)]
    [DataRow(400, true)]
    public void BlackoutOfEveryPath_IsLoss(int length, bool silencesTheMonitor)
    {
        using TestField field = Probing(700, new LinkFaults { Blackouts = [new Blackout(BothPaths, 100, 99 + length)] });
        field.MonitorLoses = (_, sample) => silencesTheMonitor && sample >= 100 && sample < 100 + length;
        TraceRow[] rows = field.RunToEnd();
        field.RequireTrue(rows);
        Assert.AreEqual(0, field.Collector.Log.LeftOut);
        Assert.IsGreaterThanOrEqualTo(length, rows.Chunk(2).Count(sample => sample.All(row => row.DelayMillis is null)));
        Assert.IsTrue(rows.All(row => Math.Abs(row.SentMillis - (50.0 * row.Sequence)) < 2));
    }

    [TestMethod]
    public void Interrupt_WaitsForTheProbesInFlight()
    {
        using TestField field = Probing(samples: null);
        field.Run(200);
        int sent = field.Truth[0].Count;
        Assert.IsInRange(sent - 25, sent - 19, field.Rows().Length / 2, "What a kill would leave.");
        field.Collector.Interrupt();
        TraceRow[] rows = field.RunToEnd();
        field.RequireTrue(rows);
        Assert.IsInRange(sent - 2, sent, rows.Length / 2);
        Assert.AreEqual((0L, ProbeEnding.Interrupted), (field.Collector.Log.LeftOut, field.Collector.Ending));
        Assert.IsLessThan(225 * TestField.Period, field.World.Now);
    }

    [TestMethod]
    public void Seconds_CountFromTheFirstProbe()
    {
        using var field = new TestField(adjust: plan => plan with { Seconds = 5 });
        field.Run(300);
        Assert.IsInRange(98, 103, field.StartBoth().RunToEnd().Length / 2);
    }

    [TestMethod]
    public void DeadActuator_EndsTheWaitAndLosesNothing()
    {
        using var field = new TestField(adjust: plan => plan with { WaitSeconds = 10 });
        field.StartBoth().Run(200);
        field.Actuator.Stop();
        TraceRow[] rows = field.RunToEnd();
        field.RequireTrue(rows);
        Assert.AreEqual(ProbeEnding.GaveUp, field.Collector.Ending);
        Assert.IsInRange(140, 180, rows.Length / 2);
        Assert.AreEqual(field.Truth[0].Count - (rows.Length / 2), field.Collector.Log.LeftOut, 2);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void Reboot_LeavesAHoleAndNoLosses(bool ofActuator)
    {
        using TestField field = Probing(400);
        field.Run(200);
        (ofActuator ? field.Actuator : field.Sender).Stop();
        field.Run(60);
        if (ofActuator)
        {
            field.StartActuator();
        }
        else
        {
            field.StartSender();
        }

        TraceRow[] rows = field.RunToEnd();
        int hole = Enumerable.Range(1, rows.Length - 1).Single(i => rows[i].Sequence > rows[i - 1].Sequence + 1);
        field.RequireTrue(rows[..hole]);

        // The first probe after the hole is the first that follows the pause in which the sender finds the clock again.
        int resumed = Enumerable.Range(1, field.Truth[0].Count - 1)
            .Single(i => field.Truth[0][i].SentMillis > field.Truth[0][i - 1].SentMillis + 200);
        field.RequireTrue(rows[hole..], resumed - (int)rows[hole].Sequence);
        Assert.AreEqual(field.Truth[0][resumed].SentMillis - field.Truth[0][0].SentMillis, rows[hole].SentMillis, 200);
        Assert.AreEqual((1, ofActuator), (field.Collector.Restarts, field.Collector.Log.LeftOut > 60));
        Assert.AreEqual(400, TraceFile.Read(new TraceRequest("long", Copy(field)), Job.Silent).Single().Sent);
    }

    [TestMethod]
    public void SenderWhoseCopiesNeverCome_IsMeasuredFromTheReports()
    {
        using TestField field = Probing(300, new LinkFaults { Fade = 0.2 });
        field.MonitorLoses = (kind, sample) => kind == PacketKind.Probe || sample < 100;
        int Begun() => field.Truth[0].FindIndex(probe => probe.SentMillis > 100 * 50);
        TraceRow[] rows = field.RunToEnd();
        string seen = string.Concat(rows.Select(row => row.DelayMillis is null ? 'x' : '.'));
        string truth = string.Concat(field.Truth[0].Zip(field.Truth[1]).Skip(Begun() - 1)
            .SelectMany(pair => new[] { pair.First, pair.Second }).Select(probe => probe.DelayMillis is null ? 'x' : '.'));
        Assert.IsInRange(0, 12, truth.IndexOf(seen, StringComparison.Ordinal));
    }

    [TestMethod]
    public void ReportsOfAnEarlierProbe_AreNotMeasured()
    {
        using TestField field = Probing(100);
        field.MonitorLoses = (_, sample) => sample < 110;
        field.Run(100);
        field.Sender.Stop();
        field.Run(60);
        int earlier = field.Truth[0].Count;
        Assert.IsEmpty(field.Rows());
        field.StartSender();
        field.RequireTrue(field.RunToEnd(), earlier);
        Assert.AreEqual((0, 0L), (field.Collector.Restarts, field.Collector.Log.LeftOut));
    }

    [TestMethod]
    public void SlowProbes_CountAsLostWithAWarning()
    {
        using var field = new TestField(adjust: plan => plan with { Samples = 100, LostAfterMicros = 100_000 });
        TraceRow[] rows = field.StartBoth().RunToEnd();
        field.RequireTrue(rows.Where(row => row.Path == 0));
        Assert.AreEqual(100, field.Collector.Log.Paths[1].Lost);
        Assert.IsInRange(85, 102, field.Collector.LateOn(1));
        Assert.IsTrue(ProbeStatus.Warnings(field.Collector).Any(
            warning => warning.StartsWith("long", StringComparison.Ordinal) && warning.Contains("over 100 ms")));
    }

    [TestMethod]
    public void Sequence_IsFollowedPastItsWrap()
    {
        var ledger = new ProbeLedger(new ProbePlan(TestField.Table(), ["short", "long"]));
        ledger.Take(new Probe(uint.MaxValue, 0, 500));
        var arrival = new Arrival(new Probe(1, 100_000, 500), Path: 1, Delay: -200);
        ledger.Take(new ProbeReport(2_000_000, 1, [arrival]), rivalAt: long.MinValue);
        ProbedSample[] samples = [ledger.Settle()!, ledger.Settle()!, ledger.Settle()!];
        CollectionAssert.AreEqual(new long[] { 0, 50_000, 100_000 }, samples.Select(sample => sample.SentAt).ToArray());
        CollectionAssert.AreEqual(new int?[] { null, null, 0 }, samples.Select(sample => sample.Delays[1]).ToArray());
        Assert.IsNull(ledger.Settle());
    }

    private static TestField Probing(long? samples, LinkFaults? faults = null) =>
        new TestField(faults, plan => plan with { Samples = samples }).StartBoth();

    // Windows will not let the reader share a file that is open for writing.
    private static string Copy(TestField field)
    {
        File.Copy(field.File, field.File + ".copy", overwrite: true);
        return field.File + ".copy";
    }
}
