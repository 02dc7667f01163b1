using Gainc.Design.Problems;

namespace Gainc.Design.Tests.Problems;

/// <summary>A small valid problem file, a part on each line, for tests to vary. Single quotes keep the cases readable.</summary>
internal sealed record Draft
{
    public string Period { get; init; } = "0.05";

    public string Plant { get; init; } = "'time': 'discrete', 'A': [[1, 2], [3, 4]], 'B': [5, 6]";

    public string Paths { get; init; } = "[{'name': 'near', 'delay': 1, 'loss': 0.25}, {'name': 'far', 'delay': 2, 'loss': 0.1}]";

    public string Cost { get; init; } = "'state': 1, 'input': 1";

    public string More { get; init; } = "";

    public string Text => $$"""
        {
          'samplePeriod': {{Period}},
          'plant': { {{Plant}} },
          'paths': {{Paths}},
          'cost': { {{Cost}} },
          {{More}}
        }
        """.Replace('\'', '"').ReplaceLineEndings("\n");

    public static void AssertRows(double[][] expected, Matrix actual, double tolerance = 0)
    {
        Matrix wanted = Matrix.Build.DenseOfRowArrays(expected);
        Assert.AreEqual((wanted.RowCount, wanted.ColumnCount), (actual.RowCount, actual.ColumnCount));
        foreach ((int row, int column, double entry) in wanted.EnumerateIndexed())
        {
            Assert.AreEqual(entry, actual[row, column], tolerance * Math.Abs(entry), $"Entry ({row + 1}, {column + 1})");
        }
    }

    public static string RefusalOf(string text) =>
        Assert.ThrowsExactly<BadInputException>(() => ProblemFile.Parse(text, "p.json")).Message;

    public Problem Read() => ProblemFile.Parse(Text, "p.json");

    public string Refusal() => RefusalOf(Text);

    public string With(string old, string replacement)
    {
        Assert.Contains(old.Replace('\'', '"'), Text);
        return Text.Replace(old.Replace('\'', '"'), replacement.Replace('\'', '"'), StringComparison.Ordinal);
    }
}
