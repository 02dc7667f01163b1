using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Estimation;

/// <summary>
/// Finds steady gains and their estimator together, for a schedule. The search is local.
/// </summary>
internal sealed class CoDesign
{
    // Beyond this many bursty paths, only each alone and all together are tried left out.
    private const int MostPathsForEverySubset = 3;

    private readonly Loop _loop;
    private readonly Job _job;
    private readonly EstimatorModel? _estimated;
    private readonly Dictionary<string, SteadyDesign?> _found = [];

    /// <param name="problem">It has passed <see cref="EstimatorModel.Check"/>.</param>
    public CoDesign(Problem problem, Job job)
    {
        (Model, _job) = (LoopModel.From(problem), job);
        Plant excited = problem.Plant with { Noise = Excitation(problem) };
        _loop = new Loop(problem with { Plant = excited, InputWeight = Model.InputWeight, Horizon = null });
        _estimated = problem.Plant.HasEstimator ? new EstimatorModel(_loop) : null;
    }

    /// <summary>The loop as a controller that knew the whole state would meet it.</summary>
    public LoopModel Model { get; }

    /// <summary>
    /// Set when the coupled equations diverged for a schedule of one step, which shows that no estimator will do.
    /// </summary>
    public bool SensorsFallShort { get; private set; }

    /// <summary>The schedule with some of its bursty paths left out, in every way that is tried.</summary>
    public IEnumerable<int[]> WithoutBurstyPaths(IReadOnlyList<int> schedule)
    {
        int bursty = _loop.Losses.BurstyPaths & schedule.Aggregate(0, (all, paths) => all | paths);
        return Enumerable.Range(1, bursty)
            .Where(left => (left & ~bursty) == 0)
            .Where(left => int.PopCount(bursty) <= MostPathsForEverySubset || int.IsPow2(left) || left == bursty)
            .Select(left => schedule.Select(paths => paths & ~left).ToArray());
    }

    /// <returns>Null if no stable design was found.</returns>
    public SteadyDesign? Find(IReadOnlyList<int> schedule)
    {
        string key = string.Join(' ', schedule);
        return _found.TryGetValue(key, out SteadyDesign? known) ? known : _found[key] = Search(schedule);
    }

    /// <summary>A plain Kalman filter, which takes no account of what lost packets do to its error.</summary>
    public Estimator? Separate(int samples = 2000)
    {
        if (_estimated is null)
        {
            return null;
        }

        Matrix error = _estimated.Noise;
        for (int k = 0; k < Math.Min(samples, 2000) && Flat.Largest(Flat.Of(error)) < 1e100; k++)
        {
            (Matrix before, error) = (error, _estimated.NextError(error, _estimated.GainFor(error)));
            if (Flat.RelativeChange(Flat.Of(error), Flat.Of(before), error.RowCount, 1e-10) < 1e-10)
            {
                break;
            }
        }

        return _estimated.With(_estimated.GainFor(error));
    }

    /// <summary>
    /// The noise to design for. It reaches every state, so that no mode is left undamped for want of being disturbed. Without any
    /// in the problem, kicks to the initial state stand in for it, since those cost a sample what that state costs in all.
    /// </summary>
    private static Matrix Excitation(Problem problem)
    {
        Plant plant = problem.Plant;
        Matrix noise = plant.IsDisturbed ? plant.Noise : problem.InitialState.OuterProduct(problem.InitialState);
        Matrix reach = plant.LoadDrift is { } drift ? noise + (plant.B * drift).TransposeAndMultiply(plant.B) : noise;
        Vector sizes = (reach + (plant.A * reach).TransposeAndMultiply(plant.A)).Diagonal();
        double least = sizes.Where(size => size > 0).DefaultIfEmpty(1).Min(), share = plant.IsDisturbed ? 1e-8 : 1e-3;
        return noise + Matrix.Build.DenseDiagonal(plant.States, plant.States, i => share * Math.Max(sizes[i], least));
    }

    private SteadyDesign? Search(IReadOnlyList<int> schedule)
    {
        if (InfiniteHorizon.TrySolve(Model, schedule, _job) is not { } informed)
        {
            return null;
        }

        var design = new SteadyDesign([.. informed.Steps], null, Model);
        bool isOptimum = _estimated is null;
        if (_estimated is not null)
        {
            var coupled = new Compensation(_loop, Model, _estimated, informed.Steps);
            bool? converged = coupled.Iterate(_job);
            if (converged == false)
            {
                SensorsFallShort |= schedule.Count == 1;
                design = design with { Estimator = Separate() };
            }
            else
            {
                design = new SteadyDesign(coupled.Steps, _estimated.With(coupled.Gain), coupled.SearchModel);
            }

            isOptimum = converged == true && schedule.Count == 1;
        }

        int[][] reduced = [.. WithoutBurstyPaths(schedule)];
        if (isOptimum && reduced.Length == 0 && design.On(_loop, _job).IsStable())
        {
            return design;
        }

        // A design that sends zeros down the bursty paths is another start, and one that is often stable where this one is not.
        Region[] Widened(Region[] steps) => [.. steps.Zip(schedule, (step, paths) => step with { Paths = paths })];
        SteadyDesign[] without =
            [.. reduced.Select(Find).OfType<SteadyDesign>().Select(found => found with { Steps = Widened(found.Steps) })];
        double CostOf(SteadyDesign candidate) => candidate.On(_loop, _job).Cost();
        var descent = new Descent(_loop, Model, _job.Metered("Tuning on the whole loop", 3000 * schedule.Count));
        return descent.From(without.Length == 0 ? design : without.Append(design).MinBy(CostOf)!);
    }
}
