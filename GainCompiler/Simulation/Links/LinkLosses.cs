using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Simulation.Links;

/// <summary>
/// Draws a <see cref="LossProcess"/> for the rig: whether a path loses what is sent in a sample. It has no state, so timing and
/// the order of asking change nothing.
/// </summary>
internal sealed class LinkLosses(Problem problem, LinkFaults faults, long seed, Replay? replay)
{
    // Draws that are not one path's own.
    private const int JointDraw = Problem.MaxPaths;
    private const int FadeDraw = Problem.MaxPaths + 1;

    private readonly LossProcess _process = LossProcess.Of(problem with
    {
        Paths = [.. problem.Paths.Select(path =>
            faults.BurstLength > 1 ? path with { Burst = Math.Max(faults.BurstLength, 1 / (1 - path.Loss)) } : path)],
    });

    /// <param name="path">The path's index.</param>
    /// <param name="direction">Each has its own losses, but shares traces, fades and blackouts with the other.</param>
    /// <param name="sample">k at sending.</param>
    public bool Loses(int path, Direction direction, long sample)
    {
        if (faults.Blackouts.Any(blackout => blackout.Covers(path, direction, sample))
            || Uniform(FadeDraw, Direction.ToActuator, sample) < faults.Fade)
        {
            return true;
        }

        if (replay?.InTime[path] is { } trace)
        {
            return !trace[sample % trace.Length];
        }

        return problem.JointLoss is null
            ? LosesAlone(path, direction, sample)
            : !LossLaw.Has(_process.Draw(null, Uniform(JointDraw, direction, sample + problem.Paths[path].Delay)), path);
    }

    /// <summary>A two-state chain, read backwards to the last draw that decides whatever came before it.</summary>
    private bool LosesAlone(int path, Direction direction, long sample)
    {
        (double afterLoss, double afterArrival) = (_process.LossAfterLoss(path), _process.LossAfterArrival(path));
        for (; sample > 0; sample--)
        {
            double uniform = Uniform(path, direction, sample);
            if (uniform < afterArrival || uniform >= afterLoss)
            {
                return uniform < afterArrival;
            }
        }

        return Uniform(path, direction, 0) < _process.Loss(path);
    }

    private double Uniform(int draw, Direction direction, long sample) =>
        new SeededRandom(seed, (sample << 8) | ((long)direction << 4) | (long)draw).NextDouble();
}
