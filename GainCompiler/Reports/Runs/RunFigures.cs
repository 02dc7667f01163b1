using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.FieldTools.Traces.Fitting;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Records;

namespace Gainc.Reports.Runs;

/// <param name="Path">As the problem describes it.</param>
/// <param name="DesignedLoss">The loss that the design assumed.</param>
/// <param name="Sent">Packets, with those still in flight at the end.</param>
/// <param name="Losses">Of the packets that fell due, or null if none did.</param>
internal sealed record PathFigures(NetworkPath Path, double DesignedLoss, int Sent, LossStatistics? Losses)
{
    /// <summary>Chance would give so many losses in one run of 1,000.</summary>
    public bool LosesMoreThanDesigned => Losses is not null && Losses.Rate > DesignedLoss
        && (DesignedLoss == 0
            || LossStatistics.ChanceOfAtLeast(Independent(Losses.Lost), Independent(Losses.Sent), DesignedLoss) < 1e-3);

    /// <summary>The mean length of a run of losses that the design assumed.</summary>
    public double DesignedBurst => Path.Burst ?? 1 / (1 - DesignedLoss);

    /// <summary>
    /// The losses come in runs, and those are longer than designed by half, which chance seldom makes of 20 or more.
    /// </summary>
    public bool BurstsLongerThanDesigned =>
        Losses is { IsBursty: true, MeanBurst: { } burst } && Losses.Lost >= 20 * burst && burst > 1.5 * DesignedBurst;

    // A two-state chain's losses vary as much as 2 b (1 − p) − 1 times fewer independent ones.
    private int Independent(int packets) => (int)(packets / Math.Max(1, (2 * Path.Burst * (1 - DesignedLoss)) - 1 ?? 1));
}

/// <summary>What a run's samples show.</summary>
internal sealed class RunFigures
{
    /// <summary>A state has settled once it stays within this fraction of its own peak.</summary>
    public const double SettlingBand = 0.02;

    private const int ComparisonRuns = 1024;
    private const double MostComparisonWork = 3e7;

    public RunFigures(DesignResult design, RunRecord run, Job job)
    {
        (Design, Run) = (design, run);
        Seconds = [.. Samples.Select((_, sample) => sample * Problem.SamplePeriodSeconds)];
        Paths = [.. Problem.Paths.Select(PathFiguresOf)];
        IEnumerable<int> resumptions =
            Enumerable.Range(0, Samples.Count).Skip(1).Where(k => run.IsJudged(k) && !run.IsJudged(k - 1));
        Outcome = new RunOutcome(Problem, run.Bridged(), run.Scenario.LoadChanges.Keys.Concat(resumptions));
        double[][] errors = Outcome.Cost.Errors;
        Peaks = [.. Enumerable.Range(0, Problem.Plant.States)
            .Select(state => errors.Select(error => Math.Abs(error[state])).Where(double.IsFinite).DefaultIfEmpty().Max())];

        // Measured against each state's own peak, settling does not depend on the states' units.
        double[] sizes =
            [.. errors.Select(error => error.Zip(Peaks, (x, peak) => x == 0 ? 0 : Math.Abs(x) / peak).Aggregate(Math.Max))];
        int settled = Array.FindLastIndex(sizes, size => !(size <= SettlingBand)) + 1;
        SettledAt = !Diverged && settled < 0.95 * sizes.Length ? settled : null;

        double work = Samples.Count * Math.Pow(new StateLayout(Problem).States, 2) * design.Policy.MaxRegions;
        var plan = new SimulationPlan(ComparisonRuns, Samples.Count) { Scenario = run.Scenario };
        Comparison = work is > 0 and < MostComparisonWork && !(Samples.Count > Problem.Horizon)
            ? MonteCarlo.Run(BatchProgram.Of(design), plan, job).Distribution
            : null;
    }

    public DesignResult Design { get; }

    public RunRecord Run { get; }

    public Problem Problem => Design.Problem;

    public IReadOnlyList<RunSample> Samples => Run.Samples;

    /// <summary>The time of each sample.</summary>
    public double[] Seconds { get; }

    public IReadOnlyList<PathFigures> Paths { get; }

    public RunOutcome Outcome { get; }

    public int SaturatedSamples => Outcome.SaturatedSamples;

    /// <summary>Each state's greatest finite distance from its set point, or from where it holds the reference.</summary>
    public double[] Peaks { get; }

    public bool Diverged => Outcome.Diverged;

    /// <summary>The sample from which every state stays settled, or null.</summary>
    public int? SettledAt { get; }

    /// <summary>The run's cost in the design's measure: a total, or an average a sample.</summary>
    public double Cost => Design.CostIsPerSample ? Run.Cost / Run.JudgedSamples : Run.Cost;

    /// <summary>The same measure in simulated runs of the same length, or null where that would take long.</summary>
    public CostDistribution? Comparison { get; }

    /// <summary>
    /// Whether a packet sent in a sample was applied; null if none was sent, or the run ended or had a gap before it was due.
    /// </summary>
    public bool? Applied(int path, int sentAt)
    {
        int due = sentAt + Problem.Paths[path].Delay;
        bool known = due < Samples.Count && Enumerable.Range(sentAt, due - sentAt + 1).All(Run.IsJudged);
        return known && LossLaw.Has(Samples[sentAt].Sent, path) ? LossLaw.Has(Samples[due].Arrived, path) : null;
    }

    private PathFigures PathFiguresOf(NetworkPath path, int index)
    {
        bool[] fates = [.. Enumerable.Range(0, Samples.Count).Select(sample => Applied(index, sample)).OfType<bool>()];
        double designed = Problem.JointLoss is { } patterns ? LossLaw.AllLost(patterns, 1 << index) : path.Loss;
        int sent = Samples.Where((sample, k) => Run.IsJudged(k) && LossLaw.Has(sample.Sent, index)).Count();
        return new PathFigures(path, designed, sent, fates.Length > 0 ? new LossStatistics(fates) : null);
    }
}
