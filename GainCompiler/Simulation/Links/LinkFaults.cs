using Gainc.Design.Model;

namespace Gainc.Simulation.Links;

/// <summary>
/// What the links do besides their designed delay and loss. Probabilities are for each datagram, unless stated.
/// </summary>
internal sealed record LinkFaults
{
    /// <summary>Each delay moves by up to this much either way, uniformly.</summary>
    public double JitterMillis { get; init; }

    /// <summary>A copy follows within a period.</summary>
    public double Duplicate { get; init; }

    /// <summary>One bit is flipped.</summary>
    public double Corrupt { get; init; }

    /// <summary>The datagram is held back by one to two periods, so that the next sample's overtakes it.</summary>
    public double Reorder { get; init; }

    /// <summary>
    /// The mean length of a run of losses, in samples, at the same mean loss. Independent losses set the least.
    /// </summary>
    public double BurstLength { get; init; } = 1;

    /// <summary>The probability that everything sent in one sample is lost, on all paths together.</summary>
    public double Fade { get; init; }

    public IReadOnlyList<Blackout> Blackouts { get; init; } = [];

    public bool Any => JitterMillis + Duplicate + Corrupt + Reorder + Fade > 0 || BurstLength > 1 || Blackouts.Count > 0;
}

/// <summary>Everything sent on a mask of paths from the first sample to the last, both included, is lost.</summary>
/// <param name="Only">Null for both directions.</param>
internal sealed record Blackout(int Paths, long FirstSample, long LastSample, Direction? Only = null)
{
    public bool Covers(int path, Direction direction, long sentAt) =>
        LossLaw.Has(Paths, path) && sentAt >= FirstSample && sentAt <= LastSample && (Only ?? direction) == direction;
}
