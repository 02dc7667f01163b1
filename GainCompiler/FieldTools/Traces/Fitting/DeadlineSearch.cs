using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>One way to use a path: wait so many samples, and lose this share of its packets.</summary>
internal readonly record struct Deadline(int Delay, double Loss);

/// <summary>A deadline's designed cost with the other paths as chosen; infinite where there is no design.</summary>
internal readonly record struct DeadlineCost(Deadline Deadline, double Cost);

/// <summary>Finds the deadline for each path that gives the least designed cost.</summary>
/// <param name="problem">Its paths' delays and losses are replaced.</param>
/// <param name="options">For each path, the deadlines worth trying: delays rising and losses falling.</param>
/// <param name="burstOf">The mean burst of a path at one of its deadlines, if it has one.</param>
/// <param name="job">Told of each design.</param>
internal sealed class DeadlineSearch(
    Problem problem, IReadOnlyList<Deadline[]> options, Func<int, Deadline, double?> burstOf, Job job)
{
    public const int MaxDesigns = 2000;

    // Costs that agree so closely are a tie, which the shorter delay wins: it makes the smaller table.
    private const double Tie = 1e-7;
    private const int CurveReach = 6;

    private readonly Dictionary<string, double> _costs = [];

    /// <summary>The search stopped at <see cref="MaxDesigns"/>, so a better choice may exist.</summary>
    public bool GaveUp { get; private set; }

    /// <returns>The index of each path's option, or null if no choice has a design.</returns>
    public int[]? Best()
    {
        int[]? best = BranchAndBound();

        // The bound leaves out bursts, and a schedule's phase or a dynamic design's few regions can break its premise. So the
        // neighbours get a look too.
        while (best is not null && Neighbours(best).MinBy(CostOf) is { } near && CostOf(near) < CostOf(best) * (1 - Tie))
        {
            best = near;
        }

        return best is not null && double.IsFinite(CostOf(best)) ? best : null;
    }

    /// <summary>The costs around one path's choice.</summary>
    public DeadlineCost[] Curve(int[] choice, int path) =>
        [.. Along(choice, path).Select(other => new DeadlineCost(options[path][other[path]], CostOf(other)))];

    public Problem ProblemFor(int[] choice) => With(choice.Select((option, path) => options[path][option]), burstOf);

    /// <summary>Infinite where there is no design, or the delays are past the limit on states.</summary>
    public double CostOf(Problem candidate)
    {
        string key = string.Join(' ', candidate.Paths.Select(path => (path.Delay, path.Loss, path.Burst)));
        if (!_costs.TryGetValue(key, out double cost))
        {
            job.Report("Choosing deadlines", _costs.Count / (_costs.Count + 30.0));
            _costs[key] = cost = new StateLayout(candidate).States <= Problem.MaxAugmentedStates
                ? Design(candidate)
                : double.PositiveInfinity;
        }

        return cost;
    }

    private double CostOf(int[] choice) => CostOf(ProblemFor(choice));

    // Neither delay nor loss ever helps, so no choice in a box of options beats the box's least delays joined with its least
    // losses. Taking the box of least bound first, the first that holds a single choice is the best, and long delays are never
    // designed for.
    private int[]? BranchAndBound()
    {
        var boxes = new PriorityQueue<(int[] First, int[] Last), double>();
        void Offer(int[] first, int[] last)
        {
            double bound = CostOf(With(
                first.Select((option, path) => new Deadline(options[path][option].Delay, options[path][last[path]].Loss)),
                (_, _) => null));
            if (double.IsFinite(bound))
            {
                boxes.Enqueue((first, last), bound * (1 + (Tie * first.Sum())));
            }
        }

        Offer(new int[options.Count], [.. options.Select(own => own.Length - 1)]);
        while (boxes.TryDequeue(out (int[] First, int[] Last) box, out _))
        {
            double LossSpan(int path) => options[path][box.First[path]].Loss - options[path][box.Last[path]].Loss;
            int widest = Enumerable.Range(0, options.Count).MaxBy(LossSpan);
            if (box.First[widest] == box.Last[widest])
            {
                return box.First;
            }

            if (_costs.Count >= MaxDesigns)
            {
                // From here on only the most promising box is followed.
                GaveUp = true;
                boxes.Clear();
            }

            double halfway = options[widest][box.Last[widest]].Loss + (LossSpan(widest) / 2);
            int split = Math.Clamp(
                Array.FindLastIndex(options[widest], option => option.Loss > halfway), box.First[widest], box.Last[widest] - 1);
            Offer(box.First, Replace(box.Last, widest, split));
            Offer(Replace(box.First, widest, split + 1), box.Last);
        }

        return null;
    }

    private IEnumerable<int[]> Neighbours(int[] choice) =>
        Enumerable.Range(0, options.Count).SelectMany(path => Along(choice, path));

    private IEnumerable<int[]> Along(int[] choice, int path) => Enumerable.Range(0, options[path].Length)
        .Where(option => Math.Abs(option - choice[path]) <= CurveReach).Select(option => Replace(choice, path, option));

    private static int[] Replace(int[] choice, int path, int option) => [.. choice[..path], option, .. choice[(path + 1)..]];

    private Problem With(IEnumerable<Deadline> deadlines, Func<int, Deadline, double?> burst) => problem with
    {
        Paths = [.. deadlines.Select((deadline, path) =>
            problem.Paths[path] with { Delay = deadline.Delay, Loss = deadline.Loss, Burst = burst(path, deadline) })],
        JointLoss = null,

        // The designs for failures do not change the cost with all paths alive.
        Routing = problem.Routing with { Failover = false },
    };

    private double Design(Problem candidate)
    {
        try
        {
            double cost = Designer.DesignLean(candidate, job.Quiet).Cost;
            return double.IsNaN(cost) ? double.PositiveInfinity : cost;
        }
        catch (Exception error) when (error is NoDesignException or CheckFailedException)
        {
            return double.PositiveInfinity;
        }
    }
}
