using System.Text;
using Gainc.Design.Problems;
using Gainc.Design.Tables;

namespace Gainc.Design.CodeGen;

/// <param name="Source">A C# file.</param>
/// <param name="Bytecode">At most this many bytes once compiled.</param>
/// <param name="Work">The estimated units of its slowest step.</param>
internal sealed record GeneratedCode(string Source, int Bytecode, double Work);

/// <summary>Turns a table into C# that gives the same commands with less work for the interpreter.</summary>
internal static class LawGenerator
{
    public const string FileName = "GeneratedLaw.cs";

    /// <summary>The least bytecode that a number takes as a literal: it spares writing out what cannot fit.</summary>
    private const int LeastTermBytes = 8;

    private const int LongestLiteralCycle = 256;

    /// <exception cref="BadInputException">The law is past the interpreter's limits.</exception>
    public static GeneratedCode Generate(WrittenTable table, Problem problem, string className = "GeneratedLaw")
    {
        var shape = new LawShape(table);

        // Fastest first: literals before the table's numbers, and one method before several.
        foreach (Stretch? literal in new[] { FindStationaryStretch(table), null }.Distinct())
        {
            bool needsNumbers = literal is null || literal.End - literal.Start < table.Steps;
            foreach (bool split in new[] { false, true })
            {
                var law = new LawClass(split);
                MethodWriter evaluate = law.AddMethod("public int Evaluate(int step, float[] state, float[] commands)");
                WriteEvaluate(law, evaluate, shape, table, literal, needsNumbers);
                if (law.Fits)
                {
                    string source = Preamble(table, problem) + ClassText(law, table, className, needsNumbers);
                    return new GeneratedCode(source, law.Bytes, evaluate.Units + Cost.Call.Units);
                }
            }
        }

        throw new BadInputException(
            $"Generated code for {shape.State.Count} states and {shape.Paths * shape.Inputs} commands"
            + (table.Rank > 0 ? $", with regions of rank {table.Rank}," : "")
            + $" is past nanoCLR's limits ({LawClass.MaxBytes / 1024} KiB of bytecode, {MethodWriter.MaxBytes / 1024} KiB a method). "
            + $"Use {WrittenTable.FileName} without generated code, "
            + (table.Rank > 0 ? "lower the rank with a larger --tolerance, " : "") + "or use shorter delays or fewer paths.");
    }

    /// <summary>Whether a file of generated code was written for this table.</summary>
    public static bool IsFor(WrittenTable table, string source) => source.Contains(IdDeclaration(table), StringComparison.Ordinal);

    private static string IdDeclaration(WrittenTable table) => $"public const uint TableId = 0x{table.Header.Id:X8};";

    /// <summary>All of an infinite horizon's cycle, or the longest stretch of a finite horizon that repeats.</summary>
    private static Stretch? FindStationaryStretch(WrittenTable table)
    {
        Stretch? longest = null;
        if (table.Header.Horizon == 0)
        {
            IEnumerable<int> cycle = Enumerable.Range(0, table.Steps).Select(table.SetIndexAt);
            longest = table.Steps > LongestLiteralCycle ? null : new(0, table.Steps, [.. cycle]);
        }
        else
        {
            int start = 0, most = 0;
            foreach ((int steps, int[] sets) in table.Segments)
            {
                if (steps > most && steps > sets.Length && sets.Length <= LongestLiteralCycle)
                {
                    (longest, most) = (new Stretch(start, start + steps, sets), steps);
                }

                start += steps;
            }
        }

        long terms = longest?.Sets.Distinct().Sum(set => (long)table.Sets[set].Numbers().Count(number => number != 0)) ?? 0;
        return terms * LeastTermBytes <= LawClass.MaxBytes ? longest : null;
    }

    private static void WriteEvaluate(
        LawClass law, MethodWriter method, LawShape shape, WrittenTable table, Stretch? literal, bool needsNumbers)
    {
        if (literal is null)
        {
            IndexedSets.Write(law, method, shape, table);
        }
        else if (table.Header.Horizon == 0)
        {
            WriteStretch(law, method, shape, table, literal, "(step & int.MaxValue)");
        }
        else
        {
            method.OneOf([WriteRest, () => WriteStretch(law, method, shape, table, literal, $"(step - {literal.Start})")]);
            method.Units += 2 * Cost.Branch.Units;
        }

        void WriteRest() => method.Block($"if (step < {literal!.Start} || step >= {literal.End})", new Cost(24, 0), () =>
        {
            if (needsNumbers)
            {
                MethodWriter rest = law.AddMethod("private int EvaluateFromTable(int step, float[] state, float[] commands)");
                IndexedSets.Write(law, rest, shape, table);
                method.Line("return EvaluateFromTable(step, state, commands);", new Cost(12, Cost.Call.Units + rest.Units));
            }
            else
            {
                IndexedSets.SendNothing(method, shape);
            }
        });
    }

    private static void WriteStretch(
        LawClass law, MethodWriter method, LawShape shape, WrittenTable table, Stretch stretch, string elapsed)
    {
        if (stretch.Sets.Distinct().Count() == 1)
        {
            LiteralSet.Write(law, method, shape, table.Sets[stretch.Sets[0]]);
            return;
        }

        method.Block($"switch ({elapsed} % {stretch.Sets.Length})", 3 * Cost.Branch, () =>
            method.OneOf(stretch.Sets.Index().GroupBy(phase => phase.Item, phase => phase.Index).Select(phases => (Action)(() =>
            {
                MethodWriter evaluateSet = law.AddMethod($"private int EvaluateSet{phases.Key}(float[] state, float[] commands)");
                LiteralSet.Write(law, evaluateSet, shape, table.Sets[phases.Key]);
                string labels = phases.Contains(0) ? "default:" : string.Join(' ', phases.Select(phase => $"case {phase}:"));
                method.Line(
                    $"{labels} return EvaluateSet{phases.Key}(state, commands);",
                    new Cost(10 + (Cost.Branch.Bytes * phases.Count()), Cost.Call.Units + evaluateSet.Units));
            }))));
    }

    private static string Preamble(WrittenTable table, Problem problem)
    {
        IEnumerable<string> paths = problem.Paths.Select((path, index) =>
            $"// Path {index} is {CSharpText.Quote(path.Name)}: bit {index} of the result, "
            + $"from commands[{index * table.Header.Inputs}].\n");
        return $"""
            // <auto-generated/>
            // The control law of {CSharpText.Quote(problem.Name)}, written by gainc for the table with id {table.Header.Id:X8}.
            {string.Concat(paths)}#nullable disable
            using Gainc.Firmware.Tables;

            namespace Gainc.Firmware.Law;


            """;
    }

    private static string ClassText(LawClass law, WrittenTable table, string name, bool needsNumbers)
    {
        string[] fields = [.. needsNumbers ? ["private readonly ControlTable _table;"] : Array.Empty<string>(), .. law.Fields];
        string load = needsNumbers
            ? "_table = ControlTable.Load(table);\n        Header = _table.Header;"
            : "Header = TableReader.ReadHeader(table);";
        var text = new StringBuilder($$"""
            internal sealed class {{name}} : IControlLaw
            {
                {{IdDeclaration(table)}}
            {{string.Concat(fields.Select(field => $"    {field}\n"))}}
                public {{name}}(IByteSource table)
                {
                    {{load}}
                    TableException.RequireId(Header, TableId);
                }

                public TableHeader Header { get; }

            """);
        foreach (MethodWriter method in law.Methods)
        {
            text.Append('\n').Append(method);
        }

        return text.Append("}\n").ToString();
    }

    /// <summary>The steps from Start up to End repeat these sets.</summary>
    private sealed record Stretch(int Start, int End, int[] Sets);
}
