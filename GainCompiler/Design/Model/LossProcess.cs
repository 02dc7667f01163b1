using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>
/// Which of the packets due in each sample arrive. A bursty path is a two-state chain, whose fate depends on its last one;
/// everything else is drawn afresh. Immutable.
/// </summary>
internal sealed class LossProcess
{
    private readonly double?[] _lossAfterLoss;
    private readonly LossPattern[]?[] _after;

    private LossProcess(IReadOnlyList<LossPattern> patterns, double?[] lossAfterLoss)
    {
        (Patterns, _lossAfterLoss) = ([.. patterns], lossAfterLoss);
        Delivery = [.. lossAfterLoss.Select((_, path) => 1 - LossLaw.AllLost(patterns, 1 << path))];
        BurstyPaths =
            lossAfterLoss.Select((again, path) => again is not null && Delivery[path] is > 0 and < 1 ? 1 << path : 0).Sum();
        _after = new LossPattern[BurstyPaths + 1][];
    }

    /// <summary>How often each pattern comes in the long run.</summary>
    public LossPattern[] Patterns { get; }

    /// <summary>The share of each path's packets that arrive.</summary>
    public double[] Delivery { get; }

    /// <summary>The paths whose last fate matters: bit i is path i.</summary>
    public int BurstyPaths { get; }

    /// <summary>The paths that ever deliver.</summary>
    public int Usable => Patterns.Aggregate(0, (all, pattern) => all | pattern.Arrived);

    public static LossProcess Of(Problem problem) =>
        new(LossLaw.Patterns(problem), [.. problem.Paths.Select(path => 1 - (1 / path.Burst))]);

    /// <summary>The index of the pattern that a uniform number in [0, 1) stands for.</summary>
    public static int Pick(LossPattern[] patterns, double uniform)
    {
        int index = 0;
        while (index < patterns.Length - 1 && (uniform -= patterns[index].Probability) >= 0)
        {
            index++;
        }

        return index;
    }

    public double Loss(int path) => LossLaw.AllLost(Patterns, 1 << path);

    public double LossAfterLoss(int path) => LossLaw.Has(BurstyPaths, path) ? _lossAfterLoss[path]!.Value : Loss(path);

    public double LossAfterArrival(int path) =>
        LossLaw.Has(BurstyPaths, path) ? Loss(path) * (1 - LossAfterLoss(path)) / Delivery[path] : Loss(path);

    /// <summary>The process with one path changed.</summary>
    /// <param name="lossAfterLoss">Null for independent losses.</param>
    public LossProcess With(int path, double loss, double? lossAfterLoss = null) => new(
        LossLaw.WithLoss(Patterns, path, loss), [.. _lossAfterLoss.Select((again, i) => i == path ? lossAfterLoss : again)]);

    /// <summary>The patterns that can follow a sample in which these paths delivered.</summary>
    public LossPattern[] After(int arrived) => _after[arrived & BurstyPaths] ??= [.. Following(arrived)];

    /// <summary>The paths that deliver in this sample.</summary>
    /// <param name="before">Those that did in the last one, or null in the first.</param>
    /// <param name="uniform">In [0, 1).</param>
    public int Draw(int? before, double uniform)
    {
        LossPattern[] patterns = before is { } arrived ? After(arrived) : Patterns;
        return patterns[Pick(patterns, uniform)].Arrived;
    }

    private IReadOnlyList<LossPattern> Following(int arrived) => Enumerable.Range(0, Delivery.Length)
        .Where(path => LossLaw.Has(BurstyPaths, path))
        .Aggregate((IReadOnlyList<LossPattern>)Patterns, (patterns, path) =>
            LossLaw.WithLoss(patterns, path, LossLaw.Has(arrived, path) ? LossAfterArrival(path) : LossAfterLoss(path)));
}
