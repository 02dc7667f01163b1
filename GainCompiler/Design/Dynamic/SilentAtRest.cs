using System.Collections;
using System.Runtime.CompilerServices;
using Gainc.Design.Model;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Adds to each step a region that sends nothing and then follows the next step's least offset. No piece that pays for a packet
/// has so low an offset, so a loop at rest stays silent. No added piece is a successor: a chain of them would grow without bound.
/// </summary>
internal sealed class SilentAtRest(IReadOnlyList<IReadOnlyList<Region>> steps, LoopModel model) : IReadOnlyList<IReadOnlyList<Region>>
{
    // The steps of a long horizon share their matrices, and so must the added pieces.
    private readonly ConditionalWeakTable<Matrix, Region> _silentBefore = [];

    public int Count => steps.Count;

    public IReadOnlyList<Region> this[int index]
    {
        get
        {
            Region next = index + 1 < Count ? steps[index + 1].MinBy(region => region.Offset)! : Piece.Terminal(model);
            Region silent = _silentBefore.GetValue(next.P, p => Backup.Step(model, 0, p, 0));
            IReadOnlyList<Region> own = steps[index];
            return own.Any(region => region.Offset <= next.Offset && model.Price(region.Paths) == 0)
                ? own
                : [.. own, silent with { Offset = next.Offset }];
        }
    }

    public IEnumerator<IReadOnlyList<Region>> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(step => this[step]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
