using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Reports.Pages;
using OxyPlot;

namespace Gainc.Reports.Runs;

/// <summary>
/// Names and colours for sets of paths, shared by the timeline and the regions. A lone path keeps its own colour.
/// </summary>
internal sealed class RoutingChoices(Problem problem)
{
    public string Name(int paths) => paths == 0
        ? "nothing"
        : string.Join(" + ", problem.Paths.Where((_, path) => LossLaw.Has(paths, path)).Select(path => path.Name));

    public OxyColor Colour(int paths)
    {
        if (int.PopCount(paths) <= 1)
        {
            return paths == 0 ? Palette.Tint(Palette.Muted, 0.45) : Palette.Series(int.Log2(paths));
        }

        // Past the palette, steps of the golden ratio keep hues apart.
        int index = problem.Paths.Count + Enumerable.Range(0, paths).Count(earlier => int.PopCount(earlier) > 1);
        return index < Problem.MaxPaths ? Palette.Series(index) : OxyColor.FromHsv(index * 0.618034 % 1, 0.75, 0.55);
    }
}
