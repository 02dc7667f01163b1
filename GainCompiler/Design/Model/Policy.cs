namespace Gainc.Design.Model;

/// <summary>One piece of the cost-to-go, x'P x + offset, with what to do where it is the least.</summary>
/// <param name="Paths">The paths to send on: bit i is path i.</param>
/// <param name="K">The gain, u = K x, with rows for every path. The rows of unused paths are zero.</param>
/// <param name="P">Symmetric, on the augmented state.</param>
/// <param name="Offset">The cost of prices and noise.</param>
internal sealed record Region(int Paths, Matrix K, Matrix P, double Offset)
{
    public double CostAt(Vector state) => state.DotProduct(P * state) + Offset;
}

/// <summary>Steps of one region each, whose paths repeat. They may be worked out as they are read.</summary>
internal interface IScheduledSteps : IReadOnlyList<IReadOnlyList<Region>>
{
    int Period { get; }
}

/// <summary>The regions of every step. The least piece wins, and the lowest index wins a tie.</summary>
/// <param name="Steps">Steps may share matrices and lists, so nobody may change them.</param>
/// <param name="Cyclic">The steps repeat for ever; otherwise the run ends after the last.</param>
internal sealed record Policy(IReadOnlyList<IReadOnlyList<Region>> Steps, bool Cyclic)
{
    public int MaxRegions => Steps is IScheduledSteps ? 1 : Steps.Max(step => step.Count);

    public IReadOnlyList<Region> At(int sample) => Steps[Cyclic ? sample % Steps.Count : sample];
}
