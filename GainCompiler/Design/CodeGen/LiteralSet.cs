using Gainc.Design.Tables;

namespace Gainc.Design.CodeGen;

/// <summary>Writes one region set as straight-line code, with its numbers as literals and its zeros dropped.</summary>
internal static class LiteralSet
{
    public static void Write(LawClass law, MethodWriter method, LawShape shape, RegionSet set)
    {
        Statement[][] gains = [.. set.Regions.Select(region => Commands(shape, region))];
        if (set.Regions.Count == 1)
        {
            law.HoldState(method, gains[0]);
            Send(0);
            return;
        }

        Statement[] projection = [.. Enumerable.Range(0, shape.ProjectionRows).Select(a =>
            new Statement($"z{a}", [.. Terms(shape.ProjectionRow(set, a), shape.State)]))];
        Statement[] scores = [.. set.Regions.Index().Skip(1).Select(rival =>
            Statement.Score(
                $"{rival.Index}", [Term.Literal(rival.Item.Offset, null), .. Terms(rival.Item.Weights, shape.Products)]))];
        law.HoldState(method, [.. projection, .. scores, .. gains.SelectMany(rows => rows)]);
        law.Variable(method, "int", "region", "0");
        law.WriteChoice(method, projection, scores);
        method.Block("switch (region)", Cost.Branch + Cost.Field, () => method.OneOf(gains.Select((_, region) => (Action)(() =>
            method.Block(region == 0 ? "default:" : $"case {region}:", Cost.Branch with { Units = 0 }, () => Send(region))))));

        void Send(int region)
        {
            law.Write(method, gains[region]);
            method.Line($"return {set.Regions[region].Paths};", Cost.Literal + Cost.Arithmetic);
        }
    }

    private static Statement[] Commands(LawShape shape, TableRegion region) =>
        [.. Enumerable.Range(0, shape.Paths * shape.Inputs)
            .Select(row => Statement.Command(row, Terms(shape.GainRow(region, row), shape.State)))];

    private static IEnumerable<Term> Terms(IEnumerable<float> coefficients, IReadOnlyList<Operand> operands) =>
        coefficients.Zip(operands).Where(pair => pair.First != 0).Select(pair => Term.Literal(pair.First, pair.Second));
}
