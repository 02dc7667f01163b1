using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.FieldTools.Recording;
using Gainc.Firmware.Status;
using Gainc.Reports.Recordings;
using Gainc.Reports.Runs;
using Gainc.Simulation.Links;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;
using Gainc.Simulation.Scenarios;

namespace Gainc.Reports.Tests;

/// <summary>A recording's report, held against the rig that made it, which knows the true state.</summary>
[TestClass]
public sealed class RecordedRunTests : IDisposable
{
    // The sensor is so noisy that the estimate's error is about half of the cost.
    private static readonly DesignResult Design = Designer.DesignLean(
        ProblemFile.Parse("""
            { "samplePeriod": 0.1, "cost": { "state": 1, "input": 0.1 }, "initialState": [0],
              "plant": { "time": "discrete", "A": 0.95, "B": 1, "noise": 1, "sensorNoise": 16 },
              "paths": [{ "name": "air", "delay": 2, "loss": 0.2 }] }
            """, "test"),
        Job.Silent);

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [TestMethod]
    public void Cost_FromEstimatesAlone_IsTheTrueRunsCost()
    {
        RigResult truth = Rig(8000);
        var run = new RecordedRun(Design, Load(Record(truth)), "run.csv");
        Assert.IsGreaterThan(0.3 * Design.Cost, run.EstimationCost);

        // Over so many samples the estimate's actual error still strays by about 4% of the cost.
        Assert.AreEqual(1, run.Record.Cost / truth.Cost, 0.12);
        Assert.AreEqual(1, run.Steady!.Value.Cost / Design.Cost, 0.1);
    }

    [TestMethod]
    public void Knock_IsNamedAndLeftOutOfTheSteadyCost()
    {
        var plan = new RigPlan(Design.Problem, RigLayout.Inside(Design.Problem), 3000)
        {
            VirtualTime = true,
            Scenario = Scenario.Parse(["300@1000", "0@1001"], [], Design.Problem.Plant, 3000),
        };
        var run = new RecordedRun(Design, Load(Record(RigRunner.Run(plan, TableWriter.Write(Design), Job.Silent))), "run.csv");
        Assert.Contains("1 time, first at 100.1 s", run.Record.Warnings.Single());
        Assert.IsGreaterThan(5 * Design.Cost, run.Record.Cost / 3000);
        Assert.AreEqual(1, run.Steady!.Value.Cost / Design.Cost, 0.15);
    }

    [TestMethod]
    public void Gaps_AreNeitherLossesNorCost()
    {
        RigResult truth = Rig(3000);
        List<RecordedSample> recording = Load(Record(truth, k => k % 100 < 70 ? Gap.None : (Gap)(1 + (k / 100 % 3))));
        var run = new RecordedRun(Design, recording, "run.csv");
        var figures = new RunFigures(run.Design, run.Record, Job.Silent);
        int[] known = [.. Enumerable.Range(0, 3000).Where(k => k % 100 < 68)];
        Assert.AreEqual(
            (known.Length, known.Count(k => truth.Rows[k + 2].Arrived == 0)),
            (figures.Paths[0].Losses!.Sent, figures.Paths[0].Losses!.Lost));
        Assert.AreEqual(1, figures.Cost / Design.Cost, 0.15);

        var section = new FitSection(run);
        RunVerdict verdict =
            RunReport.Write(_scratch.PathOf("run.html"), figures, Job.Silent, section.AddVerdict, section.AddDetails);
        Assert.AreEqual("The recording has a gap in 870 samples (29.3%), which no figure counts.", verdict.Details.Single());
        Assert.DoesNotContain("NaN", File.ReadAllText(_scratch.PathOf("run.html")));
    }

    [TestMethod]
    [DataRow(1, false)]
    [DataRow(4, true)]
    public void Bursts_LongerThanDesigned_AreNamed(int burst, bool named)
    {
        var run = new RecordedRun(Design, Load(Record(Rig(3000, new LinkFaults { BurstLength = burst }))), "run.csv");
        var verdict = RunVerdict.Of(new RunFigures(run.Design, run.Record, Job.Silent));
        Assert.AreEqual(named, verdict.Details.Any(concern => concern.Contains("in a row on average; the design assumes 1.")));
    }

    [TestMethod]
    public void Recording_CutAtAnyByteOfItsLastLine_LosesOnlyThatLine()
    {
        string text = File.ReadAllText(Record(Rig(30)));
        for (int end = text.LastIndexOf('\n', text.Length - 2) + 1; end < text.Length - 1; end++)
        {
            Assert.HasCount(29, Load(_scratch.Write("cut.csv", text[..end])));
        }
    }

    [TestMethod]
    public void Recording_SavedByAEuropeanSpreadsheetWithRowsDeleted_IsRead()
    {
        string file = Record(Rig(30));
        string[] lines = [.. File.ReadLines(file).Where((_, line) => line is not (1 or 11 or 12))
            .Select(line => line.Replace(',', ';').Replace('.', ','))];
        List<RecordedSample> saved = Load(_scratch.Write("saved.csv", "\uFEFF" + string.Join("\r\n", lines)));
        CollectionAssert.AreEqual(new long[] { 10, 11 }, saved.Where(sample => sample.Gap == Gap.Both).Select(
            sample => sample.K).ToArray());
        Assert.AreEqual(Load(file)[^1].Signals.Measured[0], saved[^1].Signals.Measured[0]);
    }

    [TestMethod]
    [DataRow("sent_air", "sent_wire", "no column 'sent_air'")]
    [DataRow("v1,", "v1,x2,", "which has no 'x2'")]
    [DataRow("\n5,", "\n3,", "line 7: k does not rise")]
    [DataRow("\n5,", "\n5.5,", "line 7: k is not a whole number")]
    [DataRow("\n5,", "\n5,oops", "line 7: 'oops")]
    [DataRow("\n5,", "\n4\n5,", "line 7: it has too few cells")]
    [DataRow("\n29,", "\n99999999,", "at most 2,000,000")]
    [DataRow(",1,0,0\n", ",0,22,0\n", "no sample in which the loop was closed")]
    public void Recording_ThatCannotBeUsed_IsRefusedWithTheReason(string sound, string spoilt, string reason)
    {
        string file = _scratch.Write("bad.csv", File.ReadAllText(Record(Rig(30))).Replace(sound, spoilt));
        Assert.Contains(reason, Assert.ThrowsExactly<BadInputException>(() => new RecordedRun(Design, Load(file), file)).Message);
    }

    [TestMethod]
    public void StoredRecording_OfVersion1_IsRead()
    {
        List<RecordedSample> samples = Load(Repository.File("Tests/Reports/Samples/recording-v1.csv"));
        CollectionAssert.AreEqual(new[] { 0, 0, 1, 2, 3, 0 }, samples.Select(sample => (int)sample.Gap).ToArray());
        Assert.AreEqual((true, 1.5, 0.25, -0.125, 1),
            (samples[1].Live, samples[1].Signals.Measured[0], samples[1].Signals.State[0],
            samples[1].Signals.Commands[0], samples[1].Signals.Arrived));
        Assert.AreEqual((false, Fault.Stopped), (samples[5].Live, samples[5].Fault));
    }

    private static List<RecordedSample> Load(string file) => RecordingReader.Load(file, Design.Problem);

    private static RigResult Rig(int samples, LinkFaults? links = null) => RigRunner.Run(
        new RigPlan(Design.Problem, RigLayout.Inside(Design.Problem), samples)
        {
            VirtualTime = true,
            Links = links ?? new LinkFaults(),
        },
        TableWriter.Write(Design),
        Job.Silent);

    /// <summary>The file that a monitor would have written, which cannot know the true state.</summary>
    private string Record(RigResult run, Func<int, Gap>? gap = null)
    {
        using var file = new RecordingFile(_scratch.PathOf("run.csv"), RunLog.Of(Design.Problem));
        foreach ((int k, RunSample row) in run.Rows.Index())
        {
            Gap missing = gap?.Invoke(k) ?? Gap.None;
            double[] unknown = [double.NaN];
            RunSample heard = missing.HasFlag(Gap.Controller)
                ? row with { State = unknown, Commands = unknown, Measured = unknown, Estimate = unknown }
                : row with { State = row.Estimate };
            file.Write(new RecordedSample(
                k, missing.HasFlag(Gap.Actuator) ? heard with { Output = unknown } : heard, missing, Live: true, Fault.None));
        }

        return _scratch.PathOf("run.csv");
    }
}
