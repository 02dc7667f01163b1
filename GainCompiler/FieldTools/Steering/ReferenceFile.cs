using System.Text.RegularExpressions;
using Gainc.Design;
using Gainc.Design.Text;
using Gainc.FieldTools.Traces;
using Gainc.FieldTools.Traces.Reading.Tables;
using Gainc.Firmware.Tables;
using nietras.SeparatedValues;

namespace Gainc.FieldTools.Steering;

/// <param name="Seconds">From when the command starts.</param>
/// <param name="Values">One for each tracked output, in the plant's own units.</param>
internal sealed record ReferencePoint(double Seconds, double[] Values);

/// <summary>A table of times and the reference's values at them. All of it is checked before the plant is moved.</summary>
internal static partial class ReferenceFile
{
    private const double LongestSeconds = 1e9;

    public static List<ReferencePoint> Load(string path, TableHeader table)
    {
        string[] lines = TextFile.ReadAll(path, "reference's file").ReplaceLineEndings("\n").Split('\n');
        CsvHead head = CsvHead.Find(lines, new TraceRequest(null, path)) ?? throw Empty();
        var cells = new Cells(decimalComma: head.Separator != ',' && head.Rows.Any(row => row.Any(cell => cell.Contains(','))));
        if (Array.FindIndex(head.Names, name => TimeHeading().IsMatch(name.Text)) is > 0 and int column)
        {
            throw new BadInputException($"'{path}' has its times under {head.Label(column)}. Make that the first column.");
        }

        List<ReferencePoint> points = [];
        foreach ((int index, string line) in lines.Index().Where(line => !line.Item.TrimStart().StartsWith('#')))
        {
            // A line above the table is a title, unless it begins as a row does.
            string[] row = Split(line, head);
            if (row.Length == 0 || (index < head.FirstRowLine && cells.Number(row[0]) is null))
            {
                continue;
            }

            string place = $"'{path}', line {index + 1}";
            double[] numbers = [.. row.Select(cell => cells.Number(cell) ?? throw new BadInputException(
                $"{place}: {Spelling.Quote(cell)} is not a number. Each row is a time in seconds, then a value for each "
                    + "tracked output."))];
            var point = new ReferencePoint(numbers[0] * (head.Units[0] ?? 1), numbers[1..]);
            if (point.Seconds < (points.Count > 0 ? points[^1].Seconds : 0) || point.Seconds > LongestSeconds)
            {
                throw new BadInputException(
                    $"{place}: the time {row[0]} is out of order. Times count from the start of the command, "
                    + "and never go back; give a time twice for a step.");
            }

            LoopRemote.Checked(table, point.Values, $"{place}: the reference");
            points.Add(point);
        }

        return points.Count > 0 ? points : throw Empty();

        BadInputException Empty() =>
            new($"'{path}' has no rows. Each row is a time in seconds, then a value for each tracked output, as in '2.5,1'.");
    }

    [GeneratedRegex(@"^(time|seconds)\s*([(\[].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeHeading();

    private static string[] Split(string line, CsvHead head)
    {
        using SepReader reader = head.ReaderOptions.FromText(line);
        string[] row = reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
        return head.Separator == ' '
            ? [.. row.Where(cell => cell.Length > 0)]
            : row[..(Array.FindLastIndex(row, cell => cell.Length > 0) + 1)];
    }
}
