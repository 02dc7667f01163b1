namespace Gainc.Design.Problems;

/// <summary>
/// The wait from the actuator's output to its effect: x(k+1) = A x(k) + (B − Late) v(k − q) + Late v(k − q − 1).
/// </summary>
/// <param name="WholeSamples">q.</param>
/// <param name="Late">What the older input still does in the part of a sample that is left over, or null if none is.</param>
internal sealed record DeadTime(int WholeSamples, Matrix? Late = null)
{
    public static DeadTime None { get; } = new(0);

    /// <summary>How many past inputs the plant has to remember.</summary>
    public int Slots => WholeSamples + (Late is null ? 0 : 1);
}
