using System.Numerics;
using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>What every search over routing needs to know about one problem. For one thread.</summary>
internal sealed class RoutingSetting
{
    // A typical disturbance costs at least as much as this many samples of noise, or packets.
    private const double SamplesInDisturbance = 20;

    private readonly double[] _typicalSizes;

    /// <exception cref="NoDesignException">Not even free packets on every path stabilise the loop.</exception>
    public RoutingSetting(Problem problem, Job job)
    {
        Problem = problem;
        Model = LoopModel.From(problem);
        Loop = new Loop(problem);
        Stepper = new SearchStepper(Loop);
        Usable = Loop.Losses.Usable;
        HighestPrice = Model.Prices.Where((_, path) => LossLaw.Has(Usable, path)).DefaultIfEmpty().Max();
        MaxPaths = Math.Min(Count(Usable), (problem.Routing as DynamicRouting)?.MaxPaths ?? Problem.MaxPaths);
        Choices =
            [.. Enumerable.Range(0, problem.AllPaths + 1).Where(paths => (paths & ~Usable) == 0 && Count(paths) <= MaxPaths)];
        Actions = [.. Choices.Where(paths => Count(paths) == MaxPaths || !LeavesFreePathUnused(paths))];
        Relaxed =
            StaticDesigner.Solve(problem, Model with { Prices = new double[problem.Paths.Count] }, [problem.AllPaths], job.Quiet);
        _typicalSizes = TypicalSizes(Relaxed.Policy.Steps[0][0].P);
    }

    public Problem Problem { get; }

    public LoopModel Model { get; }

    public Loop Loop { get; }

    public SearchStepper Stepper { get; }

    public LossPattern[] Patterns => Loop.Losses.Patterns;

    /// <summary>The paths that ever deliver. No other is chosen.</summary>
    public int Usable { get; }

    public int MaxPaths { get; }

    /// <summary>Every mask of paths that one sample may use.</summary>
    public int[] Choices { get; }

    /// <summary>The choices worth making. One more free packet never hurts, because it can carry zero.</summary>
    public int[] Actions { get; }

    /// <summary>The choices that use as many paths as are allowed.</summary>
    public int[] FullActions => [.. Choices.Where(paths => Count(paths) == MaxPaths)];

    /// <summary>The design with free packets on every path, which no routing can beat.</summary>
    public DesignResult Relaxed { get; }

    public bool CostIsPerSample => Relaxed.CostIsPerSample;

    public double HighestPrice { get; }

    /// <summary>With neither noise nor prices, only the direction of the state matters to routing.</summary>
    public bool IsScaleFree => HighestPrice == 0 && !Problem.Plant.HasNoise;

    /// <summary>Nothing ever moves the plant, so its own run says nothing about what a disturbance would need.</summary>
    public bool StaysAtRest => !Problem.Plant.HasNoise && Problem.InitialState.All(entry => entry == 0);

    /// <summary>
    /// Then the least lossy paths can imitate any others, so if they cannot stabilise the loop, no routing can.
    /// </summary>
    public bool PathsDifferOnlyInLoss =>
        Problem.JointLoss is null && Problem.Paths.All(path => path.Delay == Problem.Paths[0].Delay);

    /// <summary>
    /// Roughly the multiplications of a backup with one successor. Searches size themselves by it, never by the clock.
    /// </summary>
    public double BackupWork =>
        2000 + ((double)Model.States * (Model.States + Model.Commands) * (6 + Problem.Plant.States + Model.Commands));

    /// <summary>The same with a successor for each loss pattern.</summary>
    public double BranchingBackupWork => BackupWork * (1 + Patterns.Length) / 2;

    public double PieceBytes => 300 + ((double)sizeof(double) * Model.States * (Model.States + Model.Commands));

    public static int Count(int paths) => BitOperations.PopCount((uint)paths);

    /// <summary>
    /// A plant state in any direction, from a third to three times a typical disturbance, with nothing in flight.
    /// </summary>
    public double[] RandomStart(SeededRandom random)
    {
        double scale = Math.Pow(3, (2 * random.NextDouble()) - 1);
        return [.. _typicalSizes.Select(size => size == 0 ? 0 : scale * size * random.NextNormal())];
    }

    /// <summary>E[x'Px] over typical disturbances.</summary>
    public double TypicalCost(Matrix p)
    {
        double cost = 0;
        for (int i = 0; i < Problem.Plant.States; i++)
        {
            cost += _typicalSizes[i] * _typicalSizes[i] * p.At(i, i);
        }

        return cost;
    }

    /// <summary>
    /// The mean-square radius with free packets on every path, which shows how soon the loop forgets its start.
    /// </summary>
    public double RelaxedRadius() => new ClosedLoop(Model.Dynamics, [Relaxed.Policy.Steps[0][0].K]).Radius();

    public double StartCost(Region piece) => Flat.Quadratic(piece.P, Model.InitialState.AsArray()) + piece.Offset;

    /// <summary>The cost from the initial state that the first step's pieces promise.</summary>
    public double StartCost(IEnumerable<Region> firstStep) => firstStep.Min(StartCost);

    public string Describe(IEnumerable<int> schedule) => string.Join(", ", schedule.Select(paths => paths == 0
        ? "nothing"
        : string.Join('+', Problem.Paths.Where((_, path) => LossLaw.Has(paths, path)).Select(path => path.Name))));

    private bool LeavesFreePathUnused(int paths) =>
        Model.Prices.Where((_, path) => LossLaw.Has(Usable & ~paths, path)).Contains(0);

    /// <summary>Each plant state gets the size at which it costs as much as any other, so that units do not matter.</summary>
    private double[] TypicalSizes(Matrix p)
    {
        double level = Math.Max(
            Flat.Quadratic(p, Model.InitialState.AsArray()), SamplesInDisturbance * Math.Max(Model.NoiseCost(p), HighestPrice));
        double share = (level > 0 && double.IsFinite(level) ? level : 1) / Problem.Plant.States;
        double unseen = 1e-20 * Flat.Largest(Flat.Of(p));
        return [.. p.Diagonal().Select((weight, i) => i < Problem.Plant.States && weight > unseen ? Math.Sqrt(share / weight) : 0)];
    }
}
