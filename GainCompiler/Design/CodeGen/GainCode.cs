using Gainc.Design.Tables;

namespace Gainc.Design.CodeGen;

/// <summary>One law's Evaluate, and the members that it uses.</summary>
/// <param name="Members">Evaluate comes first.</param>
/// <param name="NeedsNumbers">Some steps read the loaded table, from the field _table.</param>
internal sealed record GainCode(LawClass Members, bool NeedsNumbers)
{
    /// <summary>The least bytecode that a number takes as a literal: it spares writing out what cannot fit.</summary>
    private const int LeastTermBytes = 8;

    private const int LongestLiteralCycle = 256;

    /// <summary>The estimated work of the slowest step.</summary>
    public double Units => Members.Methods[0].Units + Cost.Call.Units;

    /// <returns>Null if the law is past the interpreter's limits, or takes more than this much bytecode.</returns>
    public static GainCode? Within(WrittenLaw table, int maxBytes)
    {
        var shape = new LawShape(table);

        // Fastest first: literals before the table's numbers, and one method before several.
        foreach (Stretch? literal in new[] { FindStationaryStretch(table, maxBytes), null }.Distinct())
        {
            bool needsNumbers = literal is null || literal.End - literal.Start < table.Steps;
            foreach (bool split in new[] { false, true })
            {
                var law = new LawClass(split);
                MethodWriter evaluate = law.AddMethod("public int Evaluate(int step, float[] state, float[] commands)");
                WriteEvaluate(law, evaluate, shape, table, literal, needsNumbers);
                if (law.Bytes <= maxBytes && law.Methods.All(method => method.Fits))
                {
                    return new GainCode(law, needsNumbers);
                }
            }
        }

        return null;
    }

    /// <summary>All of an infinite horizon's cycle, or the longest stretch of a finite horizon that repeats.</summary>
    private static Stretch? FindStationaryStretch(WrittenLaw table, int maxBytes)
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
            foreach ((int steps, int[] sets) in table.Layout.Segments)
            {
                if (steps > most && steps > sets.Length && sets.Length <= LongestLiteralCycle)
                {
                    (longest, most) = (new Stretch(start, start + steps, sets), steps);
                }

                start += steps;
            }
        }

        long terms = longest?.Sets.Distinct().Sum(set => (long)table.Sets[set].Numbers().Count(number => number != 0)) ?? 0;
        return terms * LeastTermBytes <= maxBytes ? longest : null;
    }

    private static void WriteEvaluate(
        LawClass law, MethodWriter method, LawShape shape, WrittenLaw table, Stretch? literal, bool needsNumbers)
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
        LawClass law, MethodWriter method, LawShape shape, WrittenLaw table, Stretch stretch, string elapsed)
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

    /// <summary>The steps from Start up to End repeat these sets.</summary>
    private sealed record Stretch(int Start, int End, int[] Sets);
}
