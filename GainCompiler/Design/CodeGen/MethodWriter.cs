using System.Text;

namespace Gainc.Design.CodeGen;

/// <summary>The text of one generated method, with its size and its time.</summary>
/// <param name="signature">The method's first line.</param>
/// <param name="sharesFields">The law is split, so z and the best region so far are fields that other methods write.</param>
internal sealed class MethodWriter(string signature, bool sharesFields)
{
    /// <summary>nanoCLR aborts or goes wrong, with no build error, somewhere past 32 KiB in a method.</summary>
    public const int MaxBytes = 16 * 1024;

    /// <summary>nanoCLR aborts past 255 locals. The rest are left for indices and the compiler's own.</summary>
    public const int MaxHeldOperands = 180;

    private const int Columns = 120;

    private readonly StringBuilder _text = new();
    private readonly HashSet<Operand> _held = [];
    private int _depth = 2;

    public int Bytes { get; private set; }

    /// <summary>The time of the slowest way through the method.</summary>
    public double Units { get; set; }

    public bool Fits => Bytes <= MaxBytes && _held.Count <= MaxHeldOperands;

    public override string ToString() => $"    {signature}\n    {{\n{_text}    }}\n";

    public void Line(string text, Cost cost = default)
    {
        _text.Append(' ', 4 * _depth).Append(text).Append('\n');
        Bytes += cost.Bytes;
        Units += cost.Units;
    }

    public void Block(string head, Cost cost, Action writeBody)
    {
        Line(head, cost);
        Line("{");
        _depth++;
        writeBody();
        _depth--;
        Line("}");
    }

    /// <summary>Writes branches of which only one runs, and counts the time of the slowest.</summary>
    public void OneOf(IEnumerable<Action> branches)
    {
        double before = Units, slowest = Units;
        foreach (Action write in branches)
        {
            Units = before;
            write();
            slowest = Math.Max(slowest, Units);
        }

        Units = slowest;
    }

    /// <summary>Declares a local, unless the methods share the value as a field.</summary>
    public void Declare(ProjectedEntry entry)
    {
        if (!sharesFields && _held.Add(entry))
        {
            Line($"float {entry.Name};");
        }
    }

    /// <summary>Puts into locals those operands of one kind that the statements would otherwise fetch more than once.</summary>
    public void Hold<TOperand>(IEnumerable<Statement> statements)
        where TOperand : Operand
    {
        IEnumerable<Operand> fetched = statements
            .SelectMany(statement => Enumerable.Repeat(statement, Math.Min(statement.Turns, 2)))
            .SelectMany(statement => statement.Terms)
            .SelectMany(term => term.Operand is Product product ? [product, product.Left, product.Right] : new[] { term.Operand })
            .OfType<TOperand>();
        foreach ((Operand operand, int count) in fetched.CountBy(operand => operand))
        {
            if (count > 1 && _held.Count < MaxHeldOperands && !_held.Contains(operand))
            {
                (string source, Cost cost) = Fetch(operand);
                Line($"float {operand.Name} = {(operand is Product ? source[1..^1] : source)};", cost + (2 * Cost.Local));
                _held.Add(operand);
            }
        }
    }

    /// <summary>Declares a local, and sets it to a sum.</summary>
    public void Write(Local local, IReadOnlyList<Term> terms)
    {
        WriteOnce(new Statement($"float {local.Name}", terms));
        _held.Add(local);
    }

    public void Write(Statement statement)
    {
        if (statement.Loop is null)
        {
            WriteOnce(statement);
            return;
        }

        double before = Units;
        Block(statement.Loop, new Cost(33, 2.25), () => WriteOnce(statement));
        Units = before + (statement.Turns * (Units - before));
    }

    private void WriteOnce(Statement statement)
    {
        var line = new StringBuilder($"{statement.Target} =");
        Cost cost = statement.Terms.Count == 0 ? Cost.Element + Cost.Literal : Cost.Element;
        foreach ((int index, Term term) in statement.Terms.Index())
        {
            (string operand, Cost fetch) = term.Operand is null ? ("", default) : Fetch(term.Operand);
            bool isUnit = term.Operand is not null && term.Coefficient is "1f" or "-1f";
            string product = term.Operand is null ? term.Coefficient
                : isUnit ? term.Coefficient[..^2] + operand
                : $"{term.Coefficient} * {operand}";

            // a - b x rounds exactly as a + (-b) x does.
            string piece = index == 0 ? $" {product}" : product[0] == '-' ? $" - {product[1..]}" : $" + {product}";
            if ((4 * _depth) + line.Length + piece.Length > Columns)
            {
                Line(line.ToString());
                line.Clear().Append("   ");
            }

            line.Append(piece);
            cost += isUnit ? fetch + (Cost.Arithmetic with { Bytes = 2 }) : term.CoefficientCost + fetch + (2 * Cost.Arithmetic);
        }

        Line(statement.Terms.Count == 0 ? $"{line} 0f;" : $"{line};", cost);
        if (statement.Winner is not null)
        {
            Line($"if (score < least) {{ least = score; region = {statement.Winner}; }}", Cost.Branch with { Bytes = 33 });
        }
    }

    private (string Text, Cost Cost) Fetch(Operand operand)
    {
        if (_held.Contains(operand))
        {
            return (operand.Name, Cost.Local);
        }

        if (operand is Product product)
        {
            (string left, Cost leftCost) = Fetch(product.Left);
            (string right, Cost rightCost) = Fetch(product.Right);
            return ($"({left} * {right})", leftCost + rightCost + Cost.Arithmetic);
        }

        return operand is Element entry ? ($"{entry.Array}[{entry.Index}]", Cost.Element) : ($"this.{operand.Name}", Cost.Field);
    }
}
