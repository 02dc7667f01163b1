using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Estimation;

/// <summary>
/// Lowers the exact cost of a whole loop by moving its gains and its estimator together, where no recursion gives them: under
/// bursts and schedules. It is limited-memory BFGS, started from each gain's own curvature, and takes no step that is not proved
/// stable. The library's minimisers offer neither.
/// </summary>
/// <param name="loop">Its noise must reach every state, so that an unstable mode shows in the cost.</param>
internal sealed class Descent(Loop loop, LoopModel model, Job job)
{
    private const int MostSteps = 150, StepsAtOneRate = 8, MostRates = 40, Remembered = 12, MostHalvings = 14;
    private const double Converged = 2e-5;

    // Passes round the schedule, in multiplications, that one descent may take: a few seconds' worth.
    private const double MostWork = 4e6;

    /// <summary>A design at least as good, or null if none that is stable was found from this start.</summary>
    public SteadyDesign? From(SteadyDesign design)
    {
        WholeLoop whole = design.On(loop, job);
        int steps = (int)Math.Clamp(MostWork / whole.Work, 2, MostSteps);
        if (whole.IsStable())
        {
            return Descend(design, 1, steps);
        }

        // Any gains have a finite cost once it is discounted at a rate above their radius, and lowering that cost lowers the
        // radius.
        double radius = whole.Radius(), rate = 1.2 * radius;
        for (int round = 0; round < Math.Min(MostRates, steps) && rate - radius > 0.02 * (radius - 1); round++)
        {
            design = Descend(design, rate, StepsAtOneRate);
            radius = design.On(loop, job).Radius();
            if (radius < ClosedLoop.StableBelow)
            {
                return Descend(design, 1, steps);
            }

            rate = radius + (0.3 * (rate - radius));
        }

        return null;
    }

    private static IEnumerable<Matrix> GainsOf(SteadyDesign design) =>
        design.Steps.Select(step => step.K).Concat(design.Estimator is { } estimator ? [estimator.Gain] : []);

    private static double[] Joined(IEnumerable<Matrix> matrices) => [.. matrices.SelectMany(Flat.Of)];

    private static Matrix[] Parted(double[] joined, IEnumerable<Matrix> shapes)
    {
        int end = 0;
        double[] Next(int count) => joined[end..(end += count)];
        return [.. shapes.Select(shape => Flat.ToMatrix(Next(shape.RowCount * shape.ColumnCount), shape.RowCount))];
    }

    private static SteadyDesign Moved(SteadyDesign design, double[] move)
    {
        Matrix[] gains = Parted(Flat.Sum(Joined(GainsOf(design)), 1, move), GainsOf(design));
        return design with
        {
            Steps = [.. design.Steps.Select((step, k) => step with { K = gains[k] })],
            Estimator = design.Estimator is { } estimator ? estimator with { Gain = gains[^1] } : null,
        };
    }

    /// <summary>The two-loop recursion, which corrects Newton's step by what earlier moves did to the slope.</summary>
    private static double[] Direction(CostGradient[] gradients, double[] slope, List<(double[] Move, double[] Change)> history)
    {
        double[] direction = Flat.Scaled(-1, slope), shares = new double[history.Count];
        for (int i = history.Count - 1; i >= 0; i--)
        {
            shares[i] = Flat.Dot(history[i].Move, direction) / Flat.Dot(history[i].Move, history[i].Change);
            Flat.AddScaled(direction, -shares[i], history[i].Change);
        }

        direction = Joined(Parted(direction, gradients.Select(gradient => gradient.Slope)).Zip(
            gradients, (part, gradient) => gradient.Newton(part)));
        foreach ((int i, (double[] move, double[] change)) in history.Index())
        {
            Flat.AddScaled(direction, shares[i] - (Flat.Dot(change, direction) / Flat.Dot(move, change)), move);
        }

        return direction;
    }

    private SteadyDesign Descend(SteadyDesign design, double rate, int steps)
    {
        if (!MovesGains(rate) && !MovesEstimator(rate))
        {
            return design;
        }

        List<(double[] Move, double[] Change)> history = [];
        (double[] Move, double[] Slope)? last = null;
        Point? point = Evaluate(design, rate, kick: null);
        double[]? kick = point is not null && MovesGains(rate) && loop.Problem.Plant.HasBias ? KickLike(point) : null;
        point = kick is null ? point : Evaluate(design, rate, kick);
        for (int taken = 0, slow = 0; taken < steps && slow < 2 && point is not null && Gradients(
            point, rate) is { } gradients; taken++)
        {
            double[] slope = Joined(gradients.Select(gradient => gradient.Slope));
            if (last is var (before, slopeBefore) && Flat.Sum(slope, -1, slopeBefore) is var change
                && Flat.Dot(before, change) > 0)
            {
                history = [.. history.TakeLast(Remembered - 1), (before, change)];
            }

            double[] move = Direction(gradients, slope, history);
            Point? next = Evaluate(Moved(design, move), rate, kick);
            for (int halving = 1; halving < MostHalvings && !(next?.Cost < point.Cost); halving++)
            {
                move = Flat.Scaled(0.5, move);
                next = Evaluate(Moved(design, move), rate, kick);
            }

            if (!(next?.Cost < point.Cost))
            {
                break;
            }

            slow = next.Cost > (1 - Converged) * point.Cost ? slow + 1 : 0;
            (design, point, last) = (Moved(design, move), next, (move, slope));
        }

        return design;
    }

    /// <summary>
    /// Under independent losses the recursion's K is right for every state, and fitting it to the noise would only spoil it.
    /// </summary>
    private bool MovesGains(double rate) => rate > 1 || loop.Losses.BurstyPaths != 0;

    /// <summary>
    /// The cost does not charge the bias. An estimator of a load that is fitted to it learns to steer through the bias for
    /// nothing, with large efforts and an estimate that no longer follows the plant.
    /// </summary>
    private bool MovesEstimator(double rate) => rate > 1 || loop.Problem.Plant.LoadDrift is null;

    /// <summary>
    /// Noise stirs only a few directions of the estimate, and gains that are fitted to those alone overshoot after a step. So the
    /// plant and its estimate are also kicked together, in every state alike, for about as much cost again.
    /// </summary>
    private static double[] KickLike(Point point)
    {
        (LoopBlocks blocks, Matrix p) = (point.Whole.Program.Blocks, point.Design.Steps[0].P);
        Matrix kick = Matrix.Build.Dense(blocks.State.Length, blocks.State.Length);
        int states = point.Whole.Program.Loop.Problem.Plant.States;
        foreach (int state in Enumerable.Range(0, states).Where(state => p[state, state] > 0))
        {
            Vector moved = Vector.Build.Dense(
                blocks.State.Length,
                place => place == state || (blocks.Prediction.Length > 0 && place == blocks.Prediction.Start + state) ? 1 : 0);
            kick += point.Cost / (states * p[state, state]) * moved.OuterProduct(moved);
        }

        return [.. point.Whole.Cycle.Shares[0].SelectMany(share => Flat.Scaled(share, Flat.Of(kick)))];
    }

    private Point? Evaluate(SteadyDesign design, double rate, double[]? kick)
    {
        WholeLoop whole =
            design.On(loop, job, blocks => design.Estimator is null ? [blocks.Commands] : [blocks.Commands, blocks.Estimate]);
        JumpCycle cycle = whole.Cycle;
        return cycle.IsStable(rate * ClosedLoop.StableBelow) && cycle.Moments(rate, kick) is { } moments
            ? new Point(design, whole, moments, cycle.Samples.Select(
                (sample, k) => sample.Cost(moments[k], cycle.Shares[k])).Sum())
            : null;
    }

    /// <summary>In the order of <see cref="GainsOf"/>.</summary>
    private CostGradient[]? Gradients(Point point, double rate)
    {
        (JumpCycle cycle, SampleProgram program) = (point.Whole.Cycle, point.Whole.Program);
        if (cycle.CostsToGo(rate) is not { } costs)
        {
            return null;
        }

        CostGradient At(int k, Block nudged, Matrix signal) => CostGradient.Of(
            cycle.Samples[k], program.Cost.Weight, nudged, signal, cycle.Shares[k], point.Moments[k],
            Flat.Scaled(1 / rate, costs[k]));
        LoopBlocks blocks = program.Blocks;
        IEnumerable<CostGradient> ofGains = cycle.Samples.Select((sample, k) => At(k, blocks.Commands, sample.Linear.LawState)
            .Only(command => MovesGains(rate) && model.Sends(point.Design.Steps[k].Paths, command)));
        IEnumerable<CostGradient> ofEstimator =
            cycle.Samples.Select((sample, k) => At(k, blocks.Estimate, sample.Linear.Rows(blocks.Innovation)));
        return point.Design.Estimator is null
            ? [.. ofGains]
            : [.. ofGains, ofEstimator.Aggregate((sum, next) => sum + next).Only(_ => MovesEstimator(rate))];
    }

    private sealed record Point(SteadyDesign Design, WholeLoop Whole, double[][] Moments, double Cost);
}
