using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Reports.Pages;
using Gainc.Reports.Runs;
using Gainc.Simulation.Records;
using Gainc.Simulation.Tests.Ensembles;

namespace Gainc.Reports.Tests;

[TestClass]
public sealed class RunReportTests
{
    private static readonly DesignResult Scalar = Loops.Design(Loops.Scalar(0.5, null, new NetworkPath("radio", 2, 0.1)));

    [TestMethod]
    [DataRow(300)]
    [DataRow(100_000)]
    public void Report_LargeProblem_IsUnderTwoMegabytes(int samples)
    {
        DesignResult design = SampleRuns.Design(states: 50, inputs: 6, paths: 8, "name");

        Assert.IsLessThan(2_000_000, Write(design, SampleRuns.Noise(design.Problem, samples, "name")).Length);
    }

    [TestMethod]
    public void Report_LargeProblemWithEverySignal_IsUnderTwoMegabytes()
    {
        DesignResult design = SampleRuns.Design(states: 50, inputs: 12, paths: 4, "name");
        Matrix picks = Matrix.Build.DenseIdentity(12, 50);
        Plant plant = design.Problem.Plant with { B = picks.Transpose(), Tracked = picks };
        RunRecord run = SampleRuns.Noise(design.Problem, 3000, "name");
        RunSample[] rows = [.. run.Samples.Select((row, k) => row with
        {
            Estimate = [.. run.Samples[^(k + 1)].State, .. row.Output],
            Load = row.State[..12],
            Reference = row.State[12..24],
            Bias = row.State[24..36],
            Alive = row.Sent,
        })];

        byte[] page = Write(design with { Problem = design.Problem with { Plant = plant } }, run with { Samples = rows });

        Assert.IsLessThan(2_000_000, page.Length);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    [DataRow(200)]
    public void Report_SameInput_GivesTheSameBytes(int samples)
    {
        DesignResult design = SampleRuns.Design(states: 1, inputs: 1, paths: 2, "name");
        RunRecord run = SampleRuns.Noise(design.Problem, samples, "name");

        CollectionAssert.AreEqual(Write(design, run), Write(design, run));
    }

    [TestMethod]
    public void Verdict_Decay_IsGoodAndGivesTheSettlingTime()
    {
        // 0.5^6 is the first power within 2%, and a sample is 50 ms.
        RunVerdict verdict = VerdictOf(Run(k => Math.Pow(0.5, k)));

        Assert.AreEqual((Tone.Good, "The plant settled in 0.3 s."), (verdict.Tone, verdict.Headline));
    }

    [TestMethod]
    [DataRow(1.0, "Caution", "not settled")]
    [DataRow(1.2, "Bad", "diverged")]
    [DataRow(1e30, "Bad", "diverged")]
    public void Verdict_NoDecay_IsNotGood(double growth, string tone, string words)
    {
        RunRecord run = Run(k => Math.Pow(growth, k));
        RunVerdict verdict = VerdictOf(run);

        Assert.AreEqual(tone, verdict.Tone.ToString());
        Assert.Contains(words, System.Text.Encoding.UTF8.GetString(Write(Scalar, run)));
    }

    [TestMethod]
    public void Verdict_FailureOverrunsOrExcessCost_AreNamed()
    {
        RunRecord run = Run(k => Math.Pow(0.5, k));

        Assert.AreEqual(Tone.Bad, VerdictOf(run with { Failure = "The actuator stopped." }).Tone);
        Assert.Contains("2 samples overran", VerdictOf(run with { Overruns = 2 }).Details.Single());
        Assert.Contains("is above", VerdictOf(run with { Cost = 50 }).Details.Single());
    }

    [TestMethod]
    [DataRow(0.14, "quieter computer")]
    [DataRow(30, "lighten the step")]
    public void Verdict_Overruns_BlameTheStepOnlyIfItIsLong(double stepMillis, string remedy)
    {
        Timing step = new(Timing.Step, Histogram.Of([stepMillis, stepMillis, stepMillis, 40]), DeadlineMillis: 25);
        Assert.Contains(remedy, VerdictOf(Run(k => Math.Pow(0.5, k)) with { Overruns = 2, Timings = [step] }).Details.Single());
    }

    [TestMethod]
    public void Figures_PacketsStillInFlight_AreNotLost()
    {
        var figures = new RunFigures(Scalar, Run(_ => 0, arrives: k => k >= 2 && k % 2 == 0), Job.Silent);

        PathFigures path = figures.Paths.Single();
        Assert.AreEqual((100, 98, 49), (path.Sent, path.Losses!.Sent, path.Losses.Lost));
        Assert.AreEqual("Path radio lost 50% of its packets; the design assumes 10%.", RunVerdict.Of(figures).Details.Single());
    }

    [TestMethod]
    public void Figures_Saturation_CountsOnlyCommandsThatArrivedAndPassedALimit()
    {
        Problem problem = Scalar.Problem;
        Vector one = Vector.Build.Dense(1, 1);
        Plant limited = problem.Plant with { Trim = one, InputMin = one, InputMax = 90.5 * one };

        // The command sent at k is k, so those sent at 90 to 97 pass the limit. The one due at 95 is lost.
        RunRecord run = Run(_ => 0, arrives: k => k >= 2 && k != 95);
        var figures = new RunFigures(Scalar with { Problem = problem with { Plant = limited } }, run, Job.Silent);

        Assert.AreEqual(7, figures.SaturatedSamples);
        Assert.Contains("do not cover", RunVerdict.Of(figures).Details.Single());
    }

    [TestMethod]
    public void Slice_SmallSilentZone_IsMagnifiedUntilItShows()
    {
        // The silent piece is the less where 2 |x|² < |x|² + 0.0001: within 0.01 of the set point.
        Problem problem = RandomDesign.Loop(2, 1, [1], horizon: null);
        Matrix gain = Matrix.Build.Dense(1, 3), identity = Matrix.Build.DenseIdentity(3);
        DesignResult design =
            RandomDesign.Of(problem, [[new Region(0, gain, 2 * identity, 0), new Region(1, gain, identity, 1e-4)]]);

        var run = new RunRecord("", [new RunSample([1, 1], 0, [0], 0, [0])], 0);
        Chart slice = new RegionSlices(new RunFigures(design, run, Job.Silent)).Charts().Single();

        Assert.IsInRange(0.01, 0.02, slice.XRange!.Value.Max);
        CollectionAssert.AreEqual(new[] { "nothing", "path0" }, slice.Legend.Select(entry => entry.Name).ToArray());
    }

    private static RunRecord Run(Func<int, double> state, Func<int, bool>? arrives = null) =>
        new("test", [.. Enumerable.Range(0, 100).Select(k =>
            new RunSample([state(k)], 1, [k], arrives?.Invoke(k) ?? k >= 2 ? 1 : 0, [0]))], Cost: 1);

    private static RunVerdict VerdictOf(RunRecord run) => RunVerdict.Of(new RunFigures(Scalar, run, Job.Silent));

    private static byte[] Write(DesignResult design, RunRecord run)
    {
        using var folder = new ScratchFolder();
        RunReport.Write(folder.PathOf("report.html"), design, run, Job.Silent);
        return File.ReadAllBytes(folder.PathOf("report.html"));
    }
}
