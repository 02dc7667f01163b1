using Gainc.Design.Model;
using Gainc.Design.Support;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables.Fitting;

/// <summary>
/// Fits a dynamic design. It lowers the rank as far as the tolerance allows, for speed. If the table is still too large, it takes
/// the mix of shared steps, fewer regions and lower rank that is estimated to lose least.
/// </summary>
internal sealed class DynamicFit
{
    private const string Stage = "Fitting the table";

    /// <summary>The guarantee is not given up for a choice of region that still takes more than this share of the work.</summary>
    private const double WorthwhileWork = 0.75;

    private const double LossToTryOthers = 0.005;

    /// <summary>The sets may follow a schedule, which only steps of the same phase can share.</summary>
    private const int LongestPeriod = 6;

    private readonly DesignResult _design;
    private readonly TableSlot _slot;
    private readonly double _tolerance;
    private readonly Job _job;
    private readonly IReadOnlyList<IReadOnlyList<Region>> _steps;
    private readonly int _states, _regions, _inputs;
    private readonly Scenarios _scenarios;
    private readonly VisitedStates _visited;
    private readonly RegionReducer _reducer;
    private readonly Matrix _losses;

    private DynamicFit(DesignResult design, TableSlot slot, double tolerance, Scenarios scenarios, Job job)
    {
        (_design, _slot, _tolerance, _scenarios, _job, _steps) = (design, slot, tolerance, scenarios, job, design.Policy.Steps);
        (_states, _regions, _inputs) =
            (new StateLayout(design.Problem).States, design.Policy.MaxRegions, design.Problem.Plant.Inputs);
        _visited = new VisitedStates(design, scenarios, job);
        _reducer = new RegionReducer(_visited.Pool, _states, SteepPieces.AreIn(design.Policy));

        // The first steps bear most of a transient's cost, and the middle one stands for a steady state.
        int[] typical = [.. new[] { 0, 2, 8, _steps.Count / 2 }.Where(step => step < _steps.Count).Distinct()];
        Matrix[] losses = [.. typical.Select(step => _reducer.Losses(_steps[step]))];
        _losses = Matrix.Build.Dense(_states, _regions, (rank, count) =>
            losses.Average(loss => loss[rank, Math.Min(count, loss.ColumnCount - 1)]));
    }

    public static CompiledTable Fit(DesignResult design, TableSlot slot, double tolerance, Job job)
    {
        job.Report(Stage, 0);
        var layout = new StateLayout(design.Problem);
        WrittenTable? wholeTable = slot.Write(layout.States, RegionSet.RoundAll(design.Policy, layout.Inputs));
        var scenarios = new Scenarios(design, job);
        var meter = SampledCost.ForStating(design, scenarios, job);
        if (meter.DesignDiverges)
        {
            return wholeTable is not null ? new CompiledTable(wholeTable, [], null) : throw new BadInputException(
                "The designed loop's cost grows past float32's range, so its table cannot be fitted to --max-bytes. "
                + "If the loop diverges, use paths that lose less; if not, choose units that bring the states nearer to 1.");
        }

        job.Report(Stage, 0.3);
        if (wholeTable is null)
        {
            return new DynamicFit(design, slot, tolerance, scenarios, job).Shrink(meter);
        }

        bool mayReduce = tolerance > 0 && !design.Optimal && wholeTable.Rank > 1;
        return (mayReduce ? new DynamicFit(design, slot, tolerance, scenarios, job).SpeedUp(wholeTable, meter) : null)
            ?? new CompiledTable(wholeTable, [], meter.Of(wholeTable, job));
    }

    /// <summary>Ranks that are estimated to lose under half the tolerance and save enough work, the lowest first.</summary>
    private IEnumerable<int> FastRanks() => Enumerable.Range(1, _states - 1).Where(rank =>
        _tolerance > 0 && _losses[rank - 1, _regions - 1] <= _tolerance / 2
        && ChoiceWork(rank) <= WorthwhileWork * ChoiceWork(_states));

    private double ChoiceWork(int rank) => WorkEstimate.Choice(_states, rank, _reducer.Projects(rank), _regions);

    private CompiledTable? SpeedUp(WrittenTable whole, SampledCost meter)
    {
        Dictionary<int, int> firstUse = [];
        int[] sources = [.. Enumerable.Range(0, _steps.Count).Select(step => (Step: step, Set: whole.SetIndexAt(step)))
            .Select(use => firstUse.TryAdd(use.Set, use.Step) ? use.Step : firstUse[use.Set])];
        return FastRanks().Take(3)
            .Select(rank => Write(sources, _regions, rank, sharesSteps: false)).OfType<Reduced>()
            .Select(reduced => Measure(reduced, meter))
            .FirstOrDefault(compiled => compiled.Cost!.CertainChange <= _tolerance);
    }

    private CompiledTable Shrink(SampledCost meter)
    {
        int mostRank = FastRanks().FirstOrDefault(_states);
        List<Candidate> candidates = [.. Candidates(Plans(period: 1), mostRank)];
        CompiledTable? first = Written(candidates).Select(table => Measure(table, meter)).FirstOrDefault();
        if (first?.Cost is { Change: < LossToTryOthers, CertainChange: < LossToTryOthers })
        {
            return first;
        }

        // Estimates look one step ahead, which is too little for deep cuts. So the best of each kind is tried on runs of its own.
        for (int period = 2; period <= LongestPeriod && !_design.Policy.Cyclic; period++)
        {
            candidates.AddRange(Candidates(Plans(period), mostRank));
        }

        var trial = SampledCost.ForChoosing(_design, _scenarios, _job);
        Reduced best = candidates
            .GroupBy(KindOf)
            .SelectMany(kind => Written(kind).Take(1))
            .MinBy(reduced => trial.Loss(reduced.Table, _job))
            ?? throw new BadInputException(
                $"The table cannot fit in {_slot.MaxBytes:N0} bytes, even with one region a step. "
                + "Raise --max-bytes if the board has the memory, or use shorter delays or fewer paths.");
        return Measure(best, meter);

        (int Period, int RegionBand) KindOf(Candidate candidate) =>
            (candidate.Plan.Period, (candidate.Plan.Period == 1 ? 4 : 2) * (candidate.Regions - 1) / _regions);
    }

    private SharingPlan[] Plans(int period)
    {
        _job.Report(Stage, 0.5);
        if (_design.Policy.Cyclic)
        {
            return [SharingPlan.None(_steps.Count)];
        }

        var harm = new SharingHarm(_design, _visited);
        int mostCells = _scenarios.Affordable(3e7 / harm.Evaluations, least: 24, most: 320);
        return [.. new StepSharing(_steps.Count, period, mostCells / period).Plans(harm.Of)];
    }

    /// <summary>For each rank and number of regions, the finest of the plans that fits.</summary>
    private IEnumerable<Candidate> Candidates(SharingPlan[] plans, int mostRank)
    {
        Dictionary<int, int[]> paths = plans[0].Kept.ToDictionary(
            step => step,
            step => _steps[step].Select(region => TableFormat.CountPaths(region.Paths)).OrderDescending().ToArray());
        long room = (_slot.MaxBytes - _slot.FrameBytes) / 4;
        var reductions = Downwards(_regions).SelectMany(count => Downwards(mostRank).Select(rank => (count, rank)));
        foreach ((int count, int rank) in reductions)
        {
            int low = 0, high = plans.Length;
            while (low < high)
            {
                int middle = (low + high) / 2;
                bool fits = plans[middle].Words(step => SetWords(paths[step], count, rank)) <= room;
                (low, high) = fits ? (low, middle) : (middle + 1, high);
            }

            if (low < plans.Length)
            {
                yield return new Candidate(plans[low], count, rank, plans[low].Harm + _losses[rank - 1, count - 1]);
            }
        }

        static IEnumerable<int> Downwards(int most)
        {
            for (int value = most; value > 0; value -= Math.Max(1, value / 8))
            {
                yield return value;
            }
        }
    }

    /// <summary>The most words that a set takes, whichever of its regions are kept.</summary>
    /// <param name="paths">How many paths each region sends on, the most first.</param>
    /// <param name="count">The most regions kept.</param>
    /// <param name="rank">The length of z.</param>
    private long SetWords(int[] paths, int count, int rank)
    {
        long regions = Math.Min(count, paths.Length), gains = (long)paths.Take(count).Sum() * _inputs * _states;
        long projection = regions > 1 && _reducer.Projects(rank) ? rank * _states : 0;
        return 1 + regions + gains + projection + ((regions - 1) * (1 + TableFormat.Products(rank)));
    }

    /// <summary>The tables of those candidates that do fit, from the least estimated loss up.</summary>
    private IEnumerable<Reduced> Written(IEnumerable<Candidate> candidates) => candidates
        .OrderBy(candidate => candidate.Loss)
        .Select(candidate =>
            Write(candidate.Plan.Sources, candidate.Regions, candidate.Rank, candidate.Plan.Kept.Count() < _steps.Count))
        .OfType<Reduced>();

    private Reduced? Write(IEnumerable<int> sources, int regions, int rank, bool sharesSteps)
    {
        Dictionary<int, RegionSet> sets = [];
        return _slot.Write(rank, sources.Select(SetOf)) is { } table ? new Reduced(table, sharesSteps) : null;

        RegionSet SetOf(int step)
        {
            _job.Report(Stage, 0.7);
            return sets.TryGetValue(step, out RegionSet? set)
                ? set
                : sets[step] = _reducer.Reduce(_steps[step], regions, rank, _inputs);
        }
    }

    private CompiledTable Measure(Reduced reduced, SampledCost meter)
    {
        WrittenTable table = reduced.Table;
        string?[] reductions =
        [
            reduced.SharesSteps ? SharingPlan.Describe(table, "region set") : null,
            table.MaxRegions < _regions ? $"{table.MaxRegions:N0} of {_regions:N0} regions kept" : null,
            table.Rank > 0 && table.Rank < _states ? $"regions tested in {table.Rank} of {_states} dimensions" : null,
        ];
        return new CompiledTable(table, [.. reductions.OfType<string>()], meter.Of(table, _job));
    }

    private sealed record Candidate(SharingPlan Plan, int Regions, int Rank, double Loss);

    private sealed record Reduced(WrittenTable Table, bool SharesSteps);
}
