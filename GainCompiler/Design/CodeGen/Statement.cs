namespace Gainc.Design.CodeGen;

/// <summary>A value that sums multiply. A method holds it in a local of this name if it needs it more than once.</summary>
internal abstract record Operand(string Name);

/// <summary>An element of an array that the method is given. Those of the state are called x.</summary>
internal sealed record Element(string Array, int Index) : Operand($"{(Array == "state" ? "x" : Array)}{Index}");

internal sealed record Local(string Name) : Operand(Name);

internal sealed record ProjectedEntry(int Index) : Operand($"z{Index}");

internal sealed record Product(Operand Left, Operand Right) : Operand(Left.Name + Right.Name);

/// <summary>A coefficient times an operand, or with no operand the coefficient alone.</summary>
internal sealed record Term(string Coefficient, Cost CoefficientCost, Operand? Operand)
{
    /// <summary>
    /// The reader's sums start from zero. Those that do the same here agree with it even in the sign of a zero.
    /// </summary>
    public static Term Zero { get; } = Literal(0, null);

    public static Term Of(Operand operand) => Literal(1, operand);

    public static Term Literal(float value, Operand? operand) => new(CSharpText.Literal(value), Cost.Literal, operand);

    public static Term FromTable(int offset, Operand? operand) =>
        new(offset == 0 ? "numbers[at]" : $"numbers[at + {offset}]", Cost.TableNumber, operand);
}

/// <summary>Target = a sum of terms, taken left to right. It is the least that can move to a method of its own.</summary>
internal sealed record Statement(string Target, IReadOnlyList<Term> Terms)
{
    /// <summary>The head of a loop around the statement, if any.</summary>
    public string? Loop { get; init; }

    /// <summary>The most times that the statement runs.</summary>
    public int Turns { get; init; } = 1;

    /// <summary>The region that wins if this sum is the least score so far; null if the sum is not a score.</summary>
    public string? Winner { get; init; }

    public static Statement Command(int row, IEnumerable<Term> terms) =>
        new($"commands[{row}]", terms.ToArray() is [_, ..] and var some ? [Term.Zero, .. some] : []);

    public static Statement Score(string region, IEnumerable<Term> terms) => new("score", [.. terms]) { Winner = region };
}
