using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>Shares a table's bytes among the laws of a design with failover. Law 0 is the one for all paths.</summary>
internal sealed class LawBudget
{
    /// <summary>A law that can be reduced is kept only if there is room for about this many of its gains.</summary>
    private const int LeastGains = 12;

    /// <summary>The law for all paths runs nearly all the time, so it takes this many shares of the spare bytes.</summary>
    private const int MainShares = 2;

    private readonly List<Claim> _waiting = [];
    private int _spare;

    public LawBudget(TableFrame frame, IReadOnlyList<DesignResult> designs, int maxBytes)
    {
        int shared = TableWriter.FrameBytes(frame with { Laws = [] });
        Claim[] claims = [.. designs.Select(ClaimOf)];
        _spare = maxBytes - shared;

        // A path alone can stand in for every set that contains it, so those laws come first, and single failures next.
        foreach (Claim claim in claims.OrderBy(Urgency).Where(claim => claim.Law == 0 || claim.Least <= _spare))
        {
            _waiting.Add(claim);
            _spare -= claim.Least;
        }

        // Each law passes on what it does not use, so the small ones go first.
        Order = [.. _waiting.OrderBy(claim => claim.Law == 0 ? long.MaxValue : claim.Whole).Select(claim => claim.Law)];
        SharedBytes = shared;

        Claim ClaimOf(DesignResult design, int law)
        {
            TableHeader header = frame.Header;
            int own = TableWriter.FrameBytes(frame.Alone(law)) - shared;
            int whole = designs.Count == 1 ? maxBytes
                : GainLayout.Within(header.AugmentedStates, RegionSet.RoundAll(design.Policy, header.Inputs), maxBytes)?.Bytes
                    ?? maxBytes;
            int reduced = 4 * LeastGains * TableFormat.CountPaths(design.Alive) * header.Inputs * header.AugmentedStates;
            bool rigid = design.Policy.Cyclic && design.Problem.Routing is StaticRouting;
            return new Claim(law, own + (rigid ? whole : Math.Min(whole, reduced)), own + (long)whole);
        }

        int Urgency(Claim claim) => TableFormat.CountPaths(designs[claim.Law].Alive) is var living && claim.Law == 0 ? 0
            : living == 1 ? 1
            : living == frame.Header.Paths - 1 ? 2 : 3;
    }

    /// <summary>The laws that there is room for, in the order in which to fit them.</summary>
    public IReadOnlyList<int> Order { get; }

    private int SharedBytes { get; }

    /// <summary>The most that a table of the next law alone may take.</summary>
    public int Offer(int law)
    {
        Claim claim = _waiting.Single(claim => claim.Law == law);
        long wanted = _waiting.Sum(other => other.Whole - other.Least);
        int extra = law == 0 ? _spare
            : wanted <= _spare ? (int)(claim.Whole - claim.Least)
            : _spare / (_waiting.Count - 1 + MainShares);
        return SharedBytes + claim.Least + extra;
    }

    /// <param name="law">The law that was offered room last.</param>
    /// <param name="alone">Its table, or null if it is left out after all.</param>
    public void Take(int law, WrittenTable? alone)
    {
        Claim claim = _waiting.Single(claim => claim.Law == law);
        _spare += claim.Least - (alone is null ? 0 : alone.Bytes.Length - SharedBytes);
        _waiting.Remove(claim);
    }

    /// <summary>The bytes that a law needs to be of use, and to be whole.</summary>
    private sealed record Claim(int Law, int Least, long Whole);
}
