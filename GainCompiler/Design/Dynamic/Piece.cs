using Gainc.Design.Model;

namespace Gainc.Design.Dynamic;

/// <summary>What makes a piece: the paths to send on, and for each loss pattern the index of a piece of the next step.</summary>
internal sealed record Branching(int Paths, int[] Successors)
{
    public static Branching Always(int paths, int successor, LoopModel model) =>
        new(paths, [.. Enumerable.Repeat(successor, model.Dynamics.Probabilities.Count)]);

    public Region BackUp(LoopModel model, IReadOnlyList<Region> next)
    {
        var successors = new Region[Successors.Length];
        for (int pattern = 0; pattern < successors.Length; pattern++)
        {
            successors[pattern] = next[Successors[pattern]];
        }

        return Backup.Step(model, Paths, successors);
    }

    public bool Equals(Branching? other) => other?.Paths == Paths && Successors.AsSpan().SequenceEqual(other.Successors);

    public override int GetHashCode() => Successors.Aggregate(Paths, (hash, successor) => unchecked((hash * 31) + successor));
}

/// <summary>A region with the backup that it came from.</summary>
internal sealed record Piece(Region Region, Branching Branching)
{
    /// <summary>The cost-to-go at the end of a finite horizon.</summary>
    public static Region Terminal(LoopModel model) =>
        new(0, Matrix.Build.Dense(model.Commands, model.States), model.TerminalWeight, 0);

    /// <summary>The pieces as they look from a state to which one sample's noise has yet to be added.</summary>
    public static Region[] BeforeNoise(LoopModel model, IEnumerable<Region> regions) =>
        [.. regions.Select(region => region with { Offset = region.Offset + model.NoiseCost(region.P) })];

    public Piece WithOffset(double offset) => this with { Region = Region with { Offset = offset } };
}
