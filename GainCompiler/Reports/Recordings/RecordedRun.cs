using Gainc.Design;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.FieldTools.Diagnosis;
using Gainc.FieldTools.Recording;
using Gainc.Firmware.Status;
using Gainc.Simulation.Records;
using Gainc.Simulation.Scenarios;
using Gainc.Simulation.Status;
using static Gainc.Design.Text.Readable;

namespace Gainc.Reports.Recordings;

/// <summary>A recording as the report needs it: from the first sample in which the loop was closed to the last.</summary>
internal sealed class RecordedRun
{
    private const int ErrorRuns = 8, ErrorSamples = 2000, LeastSteadySamples = 20;

    // A transient is over once its mean square has shrunk this far. A design with no radius is given a fixed time instead.
    private const double Settled = 1e-10;
    private const int UsualSettlingSamples = 200;

    private readonly SortedSet<long> _knocks;

    /// <param name="design">What the recording is held against.</param>
    /// <param name="recording">All its rows.</param>
    /// <param name="source">Its file.</param>
    /// <exception cref="BadInputException">The loop was never closed.</exception>
    public RecordedRun(DesignResult design, List<RecordedSample> recording, string source)
    {
        int first = recording.FindIndex(IsJudged), end = recording.FindLastIndex(IsJudged) + 1;
        if (first < 0)
        {
            throw new BadInputException($"'{source}' has no sample in which the loop was closed and both ends were heard. "
                + "Record while 'gainc set' shows both nodes running.");
        }

        Samples = recording[first..end];
        Problem problem = design.Problem;
        Fit = ModelFit.Of(problem, Samples);

        // Against a wrong model, the plant's own movement can look like a knock.
        _knocks = [.. Fit is { Findings.Count: 0 } ? Fit.Knocks : []];
        var record = new RunRecord(
            $"{Path.GetFileName(source)}, from its k = {Samples[0].K:N0}", [.. Samples.Select(sample => sample.Signals)], Cost: 0)
        {
            Judged = [.. Samples.Select(IsJudged)],
        };
        IReadOnlyList<RunSample> rows = record.Bridged();
        var cost = new RunCost(problem, rows);
        bool estimated = problem.Plant.HasEstimator
            && rows.All(row => row.State.SequenceEqual(row.Estimate.Take(row.State.Length)));
        EstimationCost = estimated ? CostOfEstimationError(design) : 0;
        double unjudged = cost.Samples.Take(problem.Horizon ?? rows.Count).Where((_, k) => !record.Judged[k]).Sum();
        double[] steady = [.. SteadySamples(design, record).Select(k => cost.Samples[k] + EstimationCost)];
        Steady = design.CostIsPerSample && steady.Length >= LeastSteadySamples ? (steady.Average(), steady.Length) : null;
        Design = design with { Problem = problem with { InitialState = Vector.Build.Dense(rows[0].State) } };
        Record = record with
        {
            Cost = cost.Total - unjudged + (EstimationCost * record.JudgedSamples),
            Scenario = Scenario.None.Following(problem.Plant, [.. rows.Select(row => row.Reference)]),
            Events = [.. Events(recording[first..Math.Min(end + 1, recording.Count)], recording.Skip(end))],
            Warnings = [.. Warnings(problem, fromItsStart: first > 0 && !recording[first - 1].Live)],
        };
    }

    public List<RecordedSample> Samples { get; }

    /// <summary>The design, with its runs starting where this one did.</summary>
    public DesignResult Design { get; }

    public RunRecord Record { get; }

    /// <summary>Null if the recording is too short to judge.</summary>
    public ModelFit? Fit { get; }

    /// <summary>What each sample's cost has had added, since an estimate moves less than the state that it follows.</summary>
    public double EstimationCost { get; }

    /// <summary>
    /// The cost a sample away from every start, knock and move of the reference, which is what a design predicts.
    /// </summary>
    public (double Cost, int Samples)? Steady { get; }

    private static bool IsJudged(RecordedSample sample) =>
        sample.IsWhole && !sample.Signals.State.Any(double.IsNaN) && !sample.Signals.Reference.Any(double.IsNaN);

    /// <summary>
    /// The estimate's error e is uncorrelated with the estimate, so E[x'Mx] is the estimate's cost plus E[e'Me].
    /// </summary>
    private static double CostOfEstimationError(DesignResult design)
    {
        int states = design.Problem.Plant.States, samples = Math.Min(ErrorSamples, design.Problem.Horizon ?? ErrorSamples);
        Matrix weight = design.Problem.StateWeight.SubMatrix(0, states, 0, states);
        var program = new SampleProgram(new Loop(design.Problem), design.Law);
        SampledLaw[] laws = PolicyEvaluator.Of(design.Law);
        double sum = 0;
        for (int index = 0; index < ErrorRuns; index++)
        {
            var run = new SampledRun(program, seed: 1, index, start: new double[states]);
            for (int k = 0; k < samples; k++)
            {
                var truth = Vector.Build.Dense(run.Stepper[program.Blocks.Plant][..states].ToArray());
                run.Advance(laws);
                Vector error = truth - Vector.Build.Dense(run.Stepper[program.Blocks.Estimate][..states].ToArray());
                sum += error * (weight * error);
            }
        }

        return sum / (ErrorRuns * samples);
    }

    private IEnumerable<int> SteadySamples(DesignResult design, RunRecord record)
    {
        double settling = design.Problem.Paths.Max(path => path.Delay)
            + (design.MeanSquareRadius is > 0 and < 1 and double radius ? Math.Log(Settled) / Math.Log(
                radius) : UsualSettlingSamples);
        double[] reference = [];
        for (int k = 0, moved = 0; k < Samples.Count; k++)
        {
            RecordedSample sample = Samples[k];
            bool upset = (!sample.Live && !sample.Gap.HasFlag(Gap.Actuator)) || _knocks.Contains(sample.K + 1);
            moved = upset || (record.IsJudged(k) && !sample.Signals.Reference.SequenceEqual(reference)) ? k : moved;
            reference = record.IsJudged(k) ? sample.Signals.Reference : reference;
            if (record.IsJudged(k) && k - moved > settling)
            {
                yield return k;
            }
        }
    }

    private static IEnumerable<RunEvent> Events(List<RecordedSample> samples, IEnumerable<RecordedSample> afterwards)
    {
        (bool Live, Fault Fault) before = (true, Fault.None);
        RecordedSample[] ending = [.. afterwards.Where(sample => !sample.Gap.HasFlag(Gap.Actuator) && !sample.Live).Take(1)];
        foreach (RecordedSample sample in samples.Concat(ending).Where(sample => !sample.Gap.HasFlag(Gap.Actuator)))
        {
            if ((sample.Live, sample.Fault) != before)
            {
                before = (sample.Live, sample.Fault);
                yield return new RunEvent(
                    (int)(sample.K - samples[0].K),
                    sample.Live ? "The output is live." : $"The output is safe ({FaultText.Label(sample.Fault)}).");
            }
        }
    }

    private IEnumerable<string> Warnings(Problem problem, bool fromItsStart)
    {
        int gaps = Samples.Count(sample => sample.Gap != Gap.None);
        int open = Samples.Count(sample => sample is { Gap: Gap.None, Live: false });
        if (gaps > 0)
        {
            yield return $"The recording has a gap in {Count(gaps, "sample")} ({Percent((double)gaps / Samples.Count)}), which "
                + "no figure counts.";
        }

        if (_knocks.Count > 0)
        {
            yield return $"The plant was knocked, or its load stepped, {Count(_knocks.Count, "time")}, first at "
                + $"{Number((_knocks.Min - Samples[0].K) * problem.SamplePeriodSeconds)} s. No simulated run has that.";
        }

        if (open > 0)
        {
            yield return $"The loop was open in {Count(open, "sample")}, which no figure counts.";
        }

        if (problem.Horizon is { } horizon && !fromItsStart && Samples.Count < horizon)
        {
            yield return "The recording may have begun after the run did, so its cost need not be that of the horizon's first "
                + $"{Count(Samples.Count, "sample")}.";
        }
    }
}
