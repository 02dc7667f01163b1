namespace Gainc.Design.CodeGen;

/// <summary>
/// The members of the class being generated. When the law is split, its sums move into methods of bounded size.
/// </summary>
internal sealed class LawClass(bool split)
{
    /// <summary>The most bytecode that a term takes, with the locals that it may bring.</summary>
    private const int TermBytes = 32;

    private readonly List<MethodWriter> _methods = [];
    private readonly SortedSet<string> _fields = new(StringComparer.Ordinal);
    private int _parts;

    public IReadOnlyList<MethodWriter> Methods => _methods;

    public IEnumerable<string> Fields => _fields;

    public int Bytes => _methods.Sum(method => method.Bytes);

    public MethodWriter AddMethod(string signature)
    {
        _methods.Add(new MethodWriter(signature, split));
        return _methods[^1];
    }

    /// <summary>Declares and sets a variable that the sums use: a local, or a field when the law is split.</summary>
    public void Variable(MethodWriter method, string type, string name, string value, Cost cost = default)
    {
        if (split)
        {
            _fields.Add($"private {type} {name};");
        }

        method.Line(
            split ? $"{name} = {value};" : $"{type} {name} = {value};", cost + Cost.Literal + (split ? Cost.Field : Cost.Local));
    }

    /// <summary>Reads once, before any branch, the state's entries that the statements share.</summary>
    public void HoldState(MethodWriter method, IEnumerable<Statement> statements)
    {
        if (!split)
        {
            method.Hold<Element>(statements);
        }
    }

    /// <summary>
    /// Computes those entries of z that the scores use, and then the scores, which leave the winner in `region`.
    /// </summary>
    public void WriteChoice(MethodWriter method, IReadOnlyList<Statement> projection, IReadOnlyList<Statement> scores)
    {
        HashSet<Operand> used =
            [.. scores.SelectMany(score => score.Terms).Select(term => term.Operand).OfType<Product>().SelectMany(Factors)];
        ProjectedEntry[] entries =
            [.. Enumerable.Range(0, projection.Count).Select(a => new ProjectedEntry(a)).Where(used.Contains)];
        foreach (ProjectedEntry entry in entries)
        {
            method.Declare(entry);
            if (split)
            {
                _fields.Add($"private float {entry.Name};");
            }
        }

        Write(method, [.. entries.Select(entry => projection[entry.Index])]);
        Variable(method, "float", "least", "0f");
        Write(method, scores);

        static Operand[] Factors(Product product) => [product.Left, product.Right];
    }

    /// <summary>Writes the statements into the method, or when the law is split into methods that it calls in turn.</summary>
    public void Write(MethodWriter method, IReadOnlyList<Statement> statements)
    {
        if (!split || statements.All(statement => statement.Terms.Count == 0 && statement.Winner is null))
        {
            WriteInPlace(method, statements);
            return;
        }

        int perPart = Math.Max(1, MethodWriter.MaxBytes / (TermBytes * (statements.Max(statement => statement.Terms.Count) + 2)));
        foreach (Statement[] some in statements.Chunk(perPart))
        {
            string name = $"Part{_parts++}";
            MethodWriter part = AddMethod($"private void {name}(float[] state, float[] commands)");
            if (some.SelectMany(statement => statement.Terms).Any(term => term.CoefficientCost == Cost.TableNumber))
            {
                part.Line("float[] numbers = _table.Numbers;", (2 * Cost.Field) + Cost.Local);
                part.Line("int at = this.at;", Cost.Field + Cost.Local);
            }

            part.Hold<Element>(some);
            part.Hold<ProjectedEntry>(some);
            WriteInPlace(part, some);
            method.Line($"{name}(state, commands);", Cost.Call with { Units = Cost.Call.Units + part.Units });
        }
    }

    private static void WriteInPlace(MethodWriter method, IReadOnlyList<Statement> statements)
    {
        method.Hold<Product>(statements);
        if (statements.Any(statement => statement.Winner is not null))
        {
            method.Line("float score;");
        }

        foreach (Statement statement in statements)
        {
            method.Write(statement);
        }
    }
}
