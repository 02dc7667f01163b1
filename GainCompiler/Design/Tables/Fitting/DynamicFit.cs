using Gainc.Design.Model;
using Gainc.Design.Policies;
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

    /// <summary>The guarantee is not given up for a step that still takes more than this share of the work.</summary>
    private const double WorthwhileWork = 0.75;

    /// <summary>Few regions may follow a schedule, which only steps of the same phase can share. Tried when this much is lost.</summary>
    private const double LossToTryPeriods = 0.01;
    private const int LongestPeriod = 6;

    private readonly DesignResult _design;
    private readonly TableBudget _budget;
    private readonly Job _job;
    private readonly IReadOnlyList<IReadOnlyList<Region>> _steps;
    private readonly int _states, _regions, _inputs;
    private readonly Scenarios _scenarios;
    private readonly VisitedStates _visited;
    private readonly RegionReducer _reducer;
    private readonly Matrix _losses;

    private DynamicFit(DesignResult design, TableBudget budget, Scenarios scenarios, Job job)
    {
        (_design, _budget, _scenarios, _job, _steps) = (design, budget, scenarios, job, design.Policy.Steps);
        (_states, _regions, _inputs) = (new StateLayout(design.Problem).States, design.Policy.MaxRegions, design.Problem.Plant.Inputs);
        _visited = new VisitedStates(design, scenarios, job);
        _reducer = new RegionReducer(_visited.Pool, _states);

        // The first steps bear most of a transient's cost, and the middle one stands for a steady state.
        int[] typical = [.. new[] { 0, 2, 8, _steps.Count / 2 }.Where(step => step < _steps.Count).Distinct()];
        Matrix[] losses = [.. typical.Select(step => _reducer.Losses(_steps[step]))];
        _losses = Matrix.Build.Dense(_states, _regions, (rank, count) => losses.Average(loss => loss[rank, Math.Min(count, loss.ColumnCount - 1)]));
    }

    public static CompiledTable Fit(DesignResult design, TableBudget budget, Job job)
    {
        job.Report(Stage, 0);
        TableLayout? whole = TableWriter.LayOut(design, budget.MaxBytes);
        WrittenTable? wholeTable = whole is null ? null : TableWriter.Write(whole);
        var scenarios = new Scenarios(design, job);
        var meter = new SampledCost(design, scenarios, job);
        if (meter.DesignDiverges)
        {
            return new CompiledTable(wholeTable ?? throw new BadInputException(
                "The designed loop diverges, so its table cannot be shrunk to --max-bytes. Use paths that lose less, or a shorter horizon."), [], null);
        }

        job.Report(Stage, 0.3);
        if (wholeTable is null)
        {
            return new DynamicFit(design, budget, scenarios, job).Shrink(meter);
        }

        bool mayReduce = budget.Tolerance > 0 && !design.Optimal && wholeTable.Rank > 1;
        return (mayReduce ? new DynamicFit(design, budget, scenarios, job).SpeedUp(wholeTable, meter) : null)
            ?? new CompiledTable(wholeTable, [], meter.Of(wholeTable, job));
    }

    /// <summary>Ranks that are estimated to lose under half the tolerance and save enough work, the lowest first.</summary>
    private IEnumerable<int> FastRanks() => Enumerable.Range(1, _states - 1).Where(rank =>
        _budget.Tolerance > 0 && _losses[rank - 1, _regions - 1] <= _budget.Tolerance / 2
        && WorkEstimate.Step(_states, rank, _regions, _inputs) <= WorthwhileWork * WorkEstimate.Step(_states, _states, _regions, _inputs));

    private CompiledTable? SpeedUp(WrittenTable whole, SampledCost meter)
    {
        Dictionary<int, int> firstUse = [];
        int[] sources = [.. Enumerable.Range(0, _steps.Count).Select(step => (Step: step, Set: whole.SetIndexAt(step)))
            .Select(use => firstUse.TryAdd(use.Set, use.Step) ? use.Step : firstUse[use.Set])];
        return FastRanks().Take(3)
            .Select(rank => LayOut(sources, _regions, rank)).OfType<TableLayout>()
            .Select(layout => Measure(layout, shared: false, meter))
            .FirstOrDefault(compiled => compiled.Cost!.CertainChange <= _budget.Tolerance);
    }

    private CompiledTable Shrink(SampledCost meter)
    {
        int mostRank = FastRanks().FirstOrDefault(_states);
        List<Candidate> candidates = [];
        if (_design.Policy.Cyclic)
        {
            candidates.AddRange(Candidates([SharingPlan.None(_steps.Count)], mostRank));
        }
        else
        {
            var harm = new SharingHarm(_design, _visited);
            int mostCells = _scenarios.Affordable(3e7 / harm.Evaluations, least: 24, most: 320);
            for (int period = 1; period <= LongestPeriod && !candidates.Any(candidate => candidate.Loss < LossToTryPeriods); period++)
            {
                _job.Report(Stage, 0.3 + (0.4 * period / LongestPeriod));
                candidates.AddRange(Candidates([.. new StepSharing(_steps.Count, period, mostCells / period).Plans(harm.Of)], mostRank));
            }
        }

        foreach (Candidate candidate in candidates.OrderBy(candidate => candidate.Loss))
        {
            if (LayOut(candidate.Plan.Sources, candidate.Regions, candidate.Rank) is { } layout)
            {
                return Measure(layout, candidate.Plan.Kept.Count() < _steps.Count, meter);
            }
        }

        throw new BadInputException(
            $"The table cannot fit in {_budget.MaxBytes:N0} bytes, even with one region a step. "
            + "Raise --max-bytes if the board has the memory, or use shorter delays or fewer paths.");
    }

    /// <summary>For each rank and number of regions, the finest of the plans that fits.</summary>
    private IEnumerable<Candidate> Candidates(SharingPlan[] plans, int mostRank)
    {
        Dictionary<int, int> mostPaths = plans[0].Kept.ToDictionary(
            step => step, step => _steps[step].Max(region => TableFormat.CountPaths(region.Paths)));
        long room = (_budget.MaxBytes - TableLayout.HeaderBytes(_design.Problem)) / 4;
        foreach ((int count, int rank) in Downwards(_regions).SelectMany(count => Downwards(mostRank).Select(rank => (count, rank))))
        {
            int low = 0, high = plans.Length;
            while (low < high)
            {
                int middle = (low + high) / 2;
                bool fits = plans[middle].Words(step => SetWords(Math.Min(count, _steps[step].Count), rank, mostPaths[step])) <= room;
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

    private long SetWords(long regions, int rank, int paths) => 1 + (regions * (1 + (paths * _inputs * _states)))
        + (regions > 1 ? TableFormat.ProjectionLength(rank, _states) + ((regions - 1) * (1 + TableFormat.Products(rank))) : 0);

    private TableLayout? LayOut(IEnumerable<int> sources, int regions, int rank)
    {
        Dictionary<int, RegionSet> sets = [];
        return TableLayout.Within(_design.Problem, rank, sources.Select(SetOf), _budget.MaxBytes);

        RegionSet SetOf(int step)
        {
            _job.Report(Stage, 0.7);
            return sets.TryGetValue(step, out RegionSet? set) ? set : sets[step] = _reducer.Reduce(_steps[step], regions, rank, _inputs);
        }
    }

    private CompiledTable Measure(TableLayout layout, bool shared, SampledCost meter)
    {
        WrittenTable table = TableWriter.Write(layout);
        string?[] reductions =
        [
            shared ? $"{table.Steps:N0} steps share {table.Sets.Count:N0} region sets" : null,
            table.MaxRegions < _regions ? $"{table.MaxRegions:N0} of {_regions:N0} regions kept" : null,
            table.Rank > 0 && table.Rank < _states ? $"regions tested in {table.Rank} of {_states} dimensions" : null,
        ];
        return new CompiledTable(table, [.. reductions.OfType<string>()], meter.Of(table, _job));
    }

    private sealed record Candidate(SharingPlan Plan, int Regions, int Rank, double Loss);
}
