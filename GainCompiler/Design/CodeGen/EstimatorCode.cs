using Gainc.Firmware.Tables;

namespace Gainc.Design.CodeGen;

/// <summary>
/// Writes the steps of <see cref="TableEstimator"/> as straight-line code, with the same sums in the same order.
/// </summary>
internal static class EstimatorCode
{
    private const string Estimate = "estimate", Innovation = "innovation";

    public static MethodWriter Correct(PlantModel model, SparseRows gain)
    {
        var method =
            new MethodWriter("public void Correct(float[] measured, float[] estimate, float[] innovation)", sharesFields: false);
        Statement[] innovations =
            Sums(Innovation, row => Term.Literal(1, new Element("measured", row)), Product(model.MinusC, Estimate));
        Statement[] corrections =
            [.. Sums(Estimate, row => Term.Literal(1, new Element(Estimate, row)), Product(gain, Innovation))
                .Where(sum => sum.Terms.Count > 1)];
        Write(method, innovations);
        Write(method, corrections);
        return method;
    }

    public static MethodWriter Predict(PlantModel model)
    {
        var method = new MethodWriter("public void Predict(float[] estimate, float[] input)", sharesFields: false);
        Statement[] sums = Sums(Estimate, _ => Term.Zero, [.. Product(model.A, Estimate).Zip(Product(model.B, "input"), Join)]);

        // The sums overwrite the estimate, so all that they need of it is read first.
        foreach (Element entry in sums.SelectMany(sum => sum.Terms).Select(term => term.Operand).OfType<Element>().Distinct())
        {
            method.Hold(entry);
        }

        Write(method, sums);
        return method;

        static Term[] Join(Term[] first, Term[] second) => [.. first, .. second];
    }

    private static void Write(MethodWriter method, Statement[] sums)
    {
        method.Hold<Element>(sums);
        Array.ForEach(sums, method.Write);
    }

    private static Statement[] Sums(string array, Func<int, Term> first, Term[][] rows) =>
        [.. rows.Select((terms, row) => new Statement($"{array}[{row}]", [first(row), .. terms]))];

    /// <summary>The terms of each row of the matrix times an array.</summary>
    private static Term[][] Product(SparseRows matrix, string array) =>
    [
        .. matrix.RowEnds.Prepend(0).Zip(matrix.RowEnds, (start, end) => Enumerable.Range(start, end - start)
            .Select(at => Term.Literal(matrix.Entries[at], new Element(array, matrix.Columns[at]))).ToArray()),
    ];
}
