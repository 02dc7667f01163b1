using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;
using MathNet.Numerics.Optimization;

namespace Gainc.Design.Comparing;

/// <summary>
/// The baseline of Smarra et al. (2015): path i carries w_i K x, where K is the LQR gain of the plant with no network.
/// The weights are searched for the least radius and, once the loop is stable, the least cost. The search is local.
/// </summary>
internal static class WeightedCopies
{
    // Above the logarithm of any cost, so that every stable choice beats every unstable one.
    private const double UnstableScore = 1000;
    private const int LongestSearchedHorizon = 500;

    public static Outcome Best(Problem problem, LoopModel model, Job job)
    {
        (int states, int inputs, int paths) = (problem.Plant.ModelStates, problem.Plant.Inputs, problem.Paths.Count);
        var plant = new Loop(problem);
        Matrix effort = Scoring.CommandWeight(problem, 0);
        LoopModel direct = LoopModel.General(
            Dynamics.General([1], [plant.A], plant.B), model.StateWeight.SubMatrix(0, states, 0, states),
            problem.AppliedWeight?.Add(effort) ?? effort);
        if (InfiniteHorizon.TrySolve(direct, [1], job)?.Steps[0].K is not { } nominal)
        {
            return Outcome.Unstable() with { Schedule = [problem.AllPaths] };
        }

        Matrix padded = Flat.Padded(nominal, inputs, model.States);
        Func<Policy, ControlLaw> lawOf = Scoring.BehindKalmanFilter(problem, job);
        ControlLaw Copies(Vector weights) => lawOf(
            new([[new Region(problem.AllPaths, weights.ToColumnMatrix().KroneckerProduct(padded), model.StateWeight, 0)]],
                Cyclic: true));

        int? horizon = problem.Horizon > LongestSearchedHorizon ? LongestSearchedHorizon : problem.Horizon;
        var searched = new Loop(problem with { Horizon = horizon });
        double Score(Vector weights)
        {
            var loop = new WholeLoop(searched, Copies(weights), period: 1, job);
            return loop.IsStable()
                ? Math.Log(Math.Clamp(loop.Cost(), 1e-300, 1e300))
                : UnstableScore + Math.Min(loop.Radius(), 1e100);
        }

        // Equal shares, the fastest path alone, and a light touch for plants that delay upsets. Large problems get fewer trials.
        int fastest = Enumerable.Range(0, paths).MinBy(path => problem.Paths[path].Delay);
        Vector alone = Vector.Build.Dense(paths, path => path == fastest ? 1 : 0);
        int trials = (int)Math.Clamp(1e7 / new WholeLoop(searched, Copies(alone), period: 1, job).Work, 10, 100 * paths);
        Vector best = new[] { Vector.Build.Dense(paths, 1.0 / paths), alone, 0.2 * alone }
            .Select(start => Descend(Score, start, trials)).MinBy(found => found.Score).Weights;
        string detail = $"weights {string.Join(", ", best.Select(weight => $"{weight:g3}"))}";
        return Scoring.Given(problem, Copies(best), job) with { Detail = detail };
    }

    private static (Vector Weights, double Score) Descend(Func<Vector, double> score, Vector start, int trials)
    {
        (Vector Weights, double Score) best = (start, double.PositiveInfinity);
        double Remember(Vector weights)
        {
            double value;
            try
            {
                value = score(weights);
            }
            catch (CheckFailedException)
            {
                // Weights at the very edge of stability, whose cost cannot be computed, are no candidate.
                value = UnstableScore + 1;
            }

            best = value < best.Score ? (weights.Clone(), value) : best;
            return value;
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Remember), start, Vector.Build.Dense(start.Count, 0.15), 1e-11, trials);
        }
        catch (MaximumIterationsException)
        {
            // The best weights so far stand: their cost is exact even if better ones exist.
        }

        return best;
    }
}
