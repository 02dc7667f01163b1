using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Simulation.Links;

/// <summary>
/// Whether a path loses what is sent in a sample. It has no state, so timing and the order of asking change nothing.
/// </summary>
internal sealed class LossProcess(
    IReadOnlyList<NetworkPath> paths, LinkFaults faults, long seed, IReadOnlyList<LossPattern>? jointLoss, Replay? replay)
{
    // Draws that are not one path's own.
    private const int JointDraw = Problem.MaxPaths;
    private const int FadeDraw = Problem.MaxPaths + 1;

    /// <param name="path">The path's index.</param>
    /// <param name="direction">Each has its own losses, but shares traces, fades and blackouts with the other.</param>
    /// <param name="sample">k at sending.</param>
    public bool Loses(int path, Direction direction, long sample)
    {
        foreach (Blackout blackout in faults.Blackouts)
        {
            if (LossLaw.Has(blackout.Paths, path) && sample >= blackout.FirstSample && sample <= blackout.LastSample)
            {
                return true;
            }
        }

        if (Uniform(FadeDraw, Direction.ToActuator, sample) < faults.Fade)
        {
            return true;
        }

        if (replay?.InTime[path] is { } trace)
        {
            return !trace[sample % trace.Length];
        }

        return jointLoss is null
            ? LosesAlone(path, direction, sample)
            : !LossLaw.Has(Pick(jointLoss, Uniform(JointDraw, direction, sample + paths[path].Delay)), path);
    }

    private static int Pick(IReadOnlyList<LossPattern> patterns, double uniform)
    {
        int index = 0;
        while (index < patterns.Count - 1 && (uniform -= patterns[index].Probability) >= 0)
        {
            index++;
        }

        return patterns[index].Arrived;
    }

    /// <summary>A two-state chain, read backwards to the last draw that decides whatever came before it.</summary>
    private bool LosesAlone(int path, Direction direction, long sample)
    {
        double loss = paths[path].Loss;
        if (loss is 0 or 1)
        {
            return loss == 1;
        }

        double afterLoss = Math.Max(loss, 1 - (1 / faults.BurstLength));
        double afterArrival = loss * (1 - afterLoss) / (1 - loss);
        for (; sample > 0; sample--)
        {
            double uniform = Uniform(path, direction, sample);
            if (uniform < afterArrival || uniform >= afterLoss)
            {
                return uniform < afterArrival;
            }
        }

        return Uniform(path, direction, 0) < loss;
    }

    private double Uniform(int draw, Direction direction, long sample) =>
        new SeededRandom(seed, (sample << 8) | ((long)direction << 4) | (long)draw).NextDouble();
}
