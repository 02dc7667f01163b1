using Gainc.Design.Support;

namespace Gainc.Design.Problems;

/// <summary>A checked problem: the sampled plant, its paths and what is to be minimised.</summary>
internal sealed record Problem
{
    public const int MaxPaths = 8;
    public const int MaxAugmentedStates = Limits.AugmentedStates;
    public const int MaxHorizon = Limits.Horizon;
    public const int MaxRegions = 4096;

    public required string Name { get; init; }

    public required double SamplePeriodSeconds { get; init; }

    public required Plant Plant { get; init; }

    public required IReadOnlyList<NetworkPath> Paths { get; init; }

    /// <summary>The joint law of the packets due in one sample, or null when paths lose independently.</summary>
    public IReadOnlyList<LossPattern>? JointLoss { get; init; }

    /// <summary>M, on the plant's state or on the augmented state.</summary>
    public required Matrix StateWeight { get; init; }

    /// <summary>Q, on the plant's state or on the augmented state.</summary>
    public required Matrix TerminalWeight { get; init; }

    /// <summary>R, for one path's command or for all paths stacked.</summary>
    public required Matrix InputWeight { get; init; }

    /// <summary>The weight on v, the sum of the commands that arrive. Null is zero.</summary>
    public Matrix? AppliedWeight { get; init; }

    /// <summary>N in the term 2 x'N v. Null is zero.</summary>
    public Matrix? CrossWeight { get; init; }

    /// <summary>Samples, or null for an infinite horizon.</summary>
    public int? Horizon { get; init; }

    /// <summary>x_P(0), measured from the set point. Nothing is in flight.</summary>
    public required Vector InitialState { get; init; }

    public required Routing Routing { get; init; }

    /// <summary>What the user should know about how their file was read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The mask of all paths: bit i is path i.</summary>
    public int AllPaths => (1 << Paths.Count) - 1;

    /// <summary>Over an infinite horizon, noise and prices make the total infinite, so the average is what counts.</summary>
    public bool CostIsPerSample => Horizon is null && (Plant.IsDisturbed || Paths.Any(path => path.Price > 0));

    /// <summary>The price of a packet on each path of a mask.</summary>
    public double Price(int paths) => Paths.Where((_, path) => ((paths >> path) & 1) != 0).Sum(path => path.Price);

    public Problem WithoutLoss() =>
        this with { Paths = [.. Paths.Select(path => path with { Loss = 0, Burst = null })], JointLoss = null };

    /// <summary>The problem when only the paths of a mask deliver anything.</summary>
    public Problem WithLiving(int alive) => this with
    {
        Paths = [.. Paths.Select((path, i) => ((alive >> i) & 1) != 0 ? path : path with { Loss = 1, Burst = null })],
        JointLoss = JointLoss?.Select(pattern => pattern with { Arrived = pattern.Arrived & alive }).ToArray(),
    };
}
