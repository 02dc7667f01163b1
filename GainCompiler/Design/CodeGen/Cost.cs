namespace Gainc.Design.CodeGen;

/// <summary>What a piece of generated code takes.</summary>
/// <param name="Bytes">At most this much bytecode.</param>
/// <param name="Units">About this much time, in the units of <see cref="Tables.WorkEstimate"/>.</param>
internal readonly record struct Cost(int Bytes, double Units)
{
    public static Cost Local { get; } = new(2, 0.2);

    public static Cost Field { get; } = new(6, 0.8);

    /// <summary>An element at a constant index of an array that is an argument.</summary>
    public static Cost Element { get; } = new(7, 0.78);

    public static Cost Literal { get; } = new(5, 0.15);

    /// <summary>An element of a local array, at a local index plus a constant.</summary>
    public static Cost TableNumber { get; } = new(11, 1.08);

    public static Cost Arithmetic { get; } = new(1, 0.18);

    public static Cost Branch { get; } = new(9, 0.75);

    public static Cost Call { get; } = new(8, 3);

    public static Cost operator +(Cost left, Cost right) => new(left.Bytes + right.Bytes, left.Units + right.Units);

    public static Cost operator *(int count, Cost cost) => new(count * cost.Bytes, count * cost.Units);
}
