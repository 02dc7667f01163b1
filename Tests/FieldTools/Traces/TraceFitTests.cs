using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.FieldTools.Traces;
using Gainc.FieldTools.Traces.Fitting;
using Gainc.Simulation.Links;

namespace Gainc.FieldTools.Tests.Traces;

[TestClass]
public sealed class TraceFitTests
{
    private static readonly Problem TwoPaths = ProblemFile.Load(Repository.Example("two-paths")) with { Horizon = 60 };

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void Deadlines_AreTheBestOfAllChoices(int seed)
    {
        var random = new SeededRandom(seed);
        Trace Draw(string name) => TraceText.Of(
            name, Enumerable.Range(0, 500)
                .Select(_ => random.Chance(0.05) ? Trace.Lost : (float)(290 * Math.Pow(random.NextDouble(), seed))));
        Trace[] traces = [Draw("short"), Draw("long")];
        NetworkPath At(Trace trace, int delay) =>
            new(trace.Name, delay, trace.DelayMillis.Count(millis => !(millis <= (50 * delay) - 7)) / 500.0);
        DesignResult best = Enumerable.Range(0, 49)
            .Select(pair => Designer.DesignLean(
            TwoPaths with { Paths = [At(traces[0], 1 + (pair / 7)), At(traces[1], 1 + (pair % 7))] }, Job.Silent))
            .MinBy(design => design.Cost)!;

        FittedProblem fitted = TraceFit.Of(traces, TwoPaths, new TimeAllowance(5, 2), Job.Silent).Design!;
        CollectionAssert.AreEqual(best.Problem.Paths.ToArray(), fitted.Problem.Paths.ToArray());
        Assert.AreEqual(best.Cost, fitted.Cost, 1e-9 * best.Cost);
    }

    [TestMethod]
    [DataRow(0, 0, 1)]
    [DataRow(4, 1, 1)]
    [DataRow(6, 0, 2)]
    [DataRow(4, 2, 2)]
    public void Deadline_AllowsForStepTimeAndClocks(double step, double uncertainty, int delay)
    {
        Trace trace = TraceText.Of("short", Enumerable.Repeat(45f, 99)) with { ClockUncertaintyMillis = uncertainty };
        TraceFit fit = TraceFit.Of([trace], TwoPaths, new TimeAllowance(step), Job.Silent);
        CollectionAssert.AreEqual(
            new[] { new NetworkPath("short", delay, 0.005), TwoPaths.Paths[1] }, fit.Design!.Problem.Paths.ToArray());
        Assert.Contains("not zero loss", string.Concat(fit.Warnings));
    }

    [TestMethod]
    public void Delay_StaysWhereItCannotBeChosen()
    {
        Trace trace = TraceText.Of("long", "..x.");
        Problem weighted = TwoPaths with { StateWeight = Matrix.Build.DenseIdentity(10) };
        foreach ((Trace given, Problem problem) in new[] { (trace with { HasDelays = false }, TwoPaths), (trace, weighted) })
        {
            Assert.AreEqual(new NetworkPath("long", 5, 0.25),
                TraceFit.Of([given], problem, new TimeAllowance(), Job.Silent).Design!.Problem.Paths[1]);
        }
    }

    [TestMethod]
    public void Paths_TooLossyAtEveryDeadline_HaveNoDesign() =>
        Assert.Contains("90", Assert.ThrowsExactly<NoDesignException>(() => TraceFit.Of(
        [TraceText.Of("short", "xxxxxxxxx."), TraceText.Of("long", "xxxxxxxxx.")], TwoPaths with { Horizon = null },
            new TimeAllowance(), Job.Silent)).Message);

    // With delays 1 and 3, the long path's packet k is due together with the short path's k + 2.
    [TestMethod]
    [DataRow(0, "sent together")]
    [DataRow(2, "due together")]
    public void SharedFades_AreWarnedOfByKind(int shift, string kind)
    {
        bool[] clear = TraceText.Bursts(new(7), 1002, 0.1, 0.1);
        Trace Path(string name, bool[] arrived) => TraceText.Of(name, arrived.Pattern()) with { HasDelays = false };
        Problem problem = TwoPaths with { Paths = [new("short", 1, 0), new("long", 3, 0)] };
        TraceFit fit = TraceFit.Of(
            [Path("short", clear[..1000]), Path("long", clear[shift..(shift + 1000)])], problem, new TimeAllowance(), Job.Silent);
        Assert.Contains(kind, fit.Warnings.Single(warning => warning.Contains("not independent", StringComparison.Ordinal)));
    }

    [TestMethod]
    [DataRow(0.1, null)]
    [DataRow(0.02, null)]
    [DataRow(0.6, 2.5)]
    public void Burst_IsFittedOnlyWhereLossesCluster_AndAnOutageChangesNothing(double lossAfterLoss, double? burst)
    {
        bool[] arrived = TraceText.Bursts(new(11), 12_000, 0.1, lossAfterLoss);
        Array.Fill(arrived, false, 3000, 2000);
        TraceFit fit = FitShortPath(arrived);
        NetworkPath path = fit.Design!.Problem.Paths[0];
        Assert.AreEqual(0.1, path.Loss, 0.02);
        Assert.AreEqual(burst ?? 0, path.Burst ?? 0, 0.25);
        Assert.IsInRange(2000, 2010, fit.Paths[0].Runs.Outages.Single());
        Assert.IsTrue(fit.Design.Check!.Holds, fit.Design.Check.Summary);
    }

    [TestMethod]
    public void Outage_OfTheOnlyPath_StaysInItsLoss()
    {
        Problem alone = TwoPaths with { Paths = [TwoPaths.Paths[0]], Routing = new StaticRouting([1]) };
        TraceFit fit = FitShortPath([.. Enumerable.Range(0, 1000).Select(k => k is < 100 or >= 150)], alone);
        Assert.AreEqual(new NetworkPath("short", 1, 0.05), fit.Design!.Problem.Paths[0]);
        Assert.Contains("Add a second path", string.Concat(fit.Warnings));
    }

    [TestMethod]
    [DataRow(0.5, 20_000)]
    [DataRow(0.9, 20_000)]
    [DataRow(0.9, 2000)]
    public void Bursts_OfOneChain_AreRarelyTakenForOutages(double lossAfterLoss, int packets) => Assert.IsLessThanOrEqualTo(
        2, Enumerable.Range(0, 200).Count(run =>
            new LossRuns(TraceText.Bursts(new(12, run), packets, 0.1, lossAfterLoss)).Outages.Length > 0));

    [TestMethod]
    [DataRow(0.3, 0.3)]
    [DataRow(0.1, 0.75)]
    public void Prediction_OfALinkThatLaterLosesMoreOrInBursts_IsFoundWrong(double loss, double lossAfterLoss)
    {
        TraceFit fit =
            FitShortPath([.. TraceText.Bursts(new(13), 4000, 0.1, 0.1), .. TraceText.Bursts(new(14), 2000, loss, lossAfterLoss)]);
        Assert.IsGreaterThan(fit.Design!.Check!.Allowed, fit.Design.Check.Replayed);
        Assert.Contains("held out", string.Concat(fit.Warnings));
    }

    [TestMethod]
    public void Prediction_OfALinkThatStaysAsItIs_IsRarelyFoundWrong() => Assert.IsLessThanOrEqualTo(2, Enumerable.Range(0, 10)
        .Count(run => !FitShortPath(TraceText.Bursts(new(15, run), 1500, 0.15, run % 2 == 0 ? 0.15 : 0.5)).Design!.Check!.Holds));

    [TestMethod]
    public void Replay_KeepsBurstsAndJudgesByEachDelay()
    {
        Trace[] traces = [TraceText.Of("short", [10, 60, 60, Trace.Lost, 49]), TraceText.Of("long", [10, 60, 260, 249, 1, 1])];
        Replay replay = new PathTraces(traces, []).ToReplay(TwoPaths, new TimeAllowance(1)).Replay;
        Assert.AreEqual(".xxx. ..x..", string.Join(' ', replay.InTime.Select(path => path!.Pattern())));
    }

    [TestMethod]
    [DataRow("path,seq,ok\nshort,1,1\nshort,2,1\nshort,3,0\nshort,4,1\nlong,3,0\nlong,4,1\nlong,5,1\n", "x. x.")]
    [DataRow("path,sent_ms,ok\nshort,0,1\nshort,50,1\nshort,100,0\nshort,150,1\nlong,103,0\nlong,148,1\nlong,200,1\n", "x. x.")]
    [DataRow("path,sent_ms,ok\nshort,0,1\nshort,25,0\nshort,50,0\nshort,75,1\nshort,100,1\nlong,1,1\nlong,51,0\nlong,101,1\n",
        ".x. .x.")]
    public void Replay_PairsPacketsOfOneMoment(string text, string expected)
    {
        using var folder = new ScratchFolder();
        var traces = PathTraces.Read([new TraceRequest(null, folder.Write("both.csv", text))], TwoPaths, Job.Silent);
        Assert.AreEqual(expected,
            string.Join(' ', traces.ToReplay(TwoPaths, new TimeAllowance()).Replay.InTime.Select(path => path!.Pattern())));
    }

    [TestMethod]
    public void Replay_OfSendersThatWorkInBatches_SkipsNoPackets()
    {
        Trace Batches(string name, double phase) => TraceText.Of(name, new string('.', 100)) with
        {
            SentAt = [.. Enumerable.Range(0, 100).Select(k => phase + (10 * (k / 5)) + (0.5 * (k % 5)))],
        };
        Assert.IsGreaterThanOrEqualTo(95, Alignment.Of([Batches("short", 0), Batches("long", 4)]).Moments);
    }

    [TestMethod]
    [DataRow(51, 0)]
    [DataRow(1000, 1)]
    public void Spacing_OtherThanThePeriod_IsWarnedOf(int millis, int warnings)
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("a.csv", $"sent_ms,ok\n0,1\n{millis},0\n{2 * millis},1\n");
        Assert.HasCount(warnings, PathTraces.Read([new TraceRequest("short", file)], TwoPaths, Job.Silent).Warnings);
    }

    private static TraceFit FitShortPath(bool[] arrived, Problem? problem = null) =>
        TraceFit.Of([TraceText.Of("short", arrived.Pattern())], problem ?? TwoPaths, new TimeAllowance(), Job.Silent);
}
