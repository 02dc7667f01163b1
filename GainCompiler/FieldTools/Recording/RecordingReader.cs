using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.FieldTools.Traces;
using Gainc.FieldTools.Traces.Reading.Tables;
using Gainc.Firmware.Status;
using Gainc.Simulation.Records;
using nietras.SeparatedValues;

namespace Gainc.FieldTools.Recording;

/// <summary>
/// Reads a recording or a rig's log, also after a spreadsheet has saved it, or a kill has cut its last line short.
/// </summary>
internal sealed class RecordingReader
{
    /// <summary>Eleven hours at 50 samples a second, and about a gigabyte of memory.</summary>
    public const int MostRows = 2_000_000;

    private const int HeadLines = 120;

    private readonly string _path;
    private readonly Problem _problem;
    private readonly RunLog _log;
    private readonly CsvHead _head;
    private readonly Cells _cells;

    // The file's column for each of the log's, then for live, fault and gap, which a rig's log does not have.
    private readonly int[] _columns;

    private RecordingReader(string path, Problem problem, IReadOnlyList<string> firstLines)
    {
        (_path, _problem, _log) = (path, problem, RunLog.Of(problem));
        _head = CsvHead.Find(firstLines, new TraceRequest(null, path)) ?? throw NoSamples();
        _cells = new Cells(decimalComma: _head.Separator != ',' && _head.Rows.Any(row => row.Any(cell => cell.Contains(','))));
        List<string> names = [.. _head.Names.Select(name => name.Text)];
        string[] wanted = [.. _log.Headings];
        string[] own = [RecordingFile.LiveColumn, RecordingFile.FaultColumn, RecordingFile.GapColumn];
        _columns = [.. wanted.Concat(own).Select(name => names.IndexOf(name))];
        string? objection = _columns[0] < 0 ? "is not a recording: it has no column k. Name the file of 'gainc monitor --record'."
            : Array.FindIndex(_columns[..wanted.Length], column => column < 0) is >= 0 and int missing
                ? $"was not recorded from this problem: it has no column {Spelling.Quote(wanted[missing])}. {Remedy}"
            : names.Except(wanted).FirstOrDefault(IsLogColumn) is { } extra
                ? $"was not recorded from this problem, which has no {Spelling.Quote(extra)}. {Remedy}"
            : null;
        if (objection is not null)
        {
            throw new BadInputException($"'{path}' {objection}");
        }
    }

    private static string Remedy => "Name the problem that its bundle was made from.";

    /// <returns>A sample for every k from the first row's to the last's. Rows that the file lacks are gaps.</returns>
    public static List<RecordedSample> Load(string path, Problem problem)
    {
        using TextReader text = TextFile.Open(path, "recording");
        List<string> firstLines = [.. Lines(text).Take(HeadLines)];
        var reader = new RecordingReader(path, problem, firstLines);
        return reader.Read(firstLines.Concat(Lines(text)).Index().Skip(reader._head.FirstRowLine));
    }

    private static IEnumerable<string> Lines(TextReader text)
    {
        while (text.ReadLine() is { } line)
        {
            yield return line.Trim('\uFEFF', '\0', '\u001A');
        }
    }

    private static bool IsLogColumn(string name) => name.StartsWith("sent_", StringComparison.Ordinal)
        || (name.TrimEnd("0123456789".ToCharArray()) is "x" or "v" or "y" or "r" or "load" && char.IsAsciiDigit(name[^1]));

    private BadInputException NoSamples() => new($"'{_path}' has no samples. Record again with 'gainc monitor --record'.");

    private List<RecordedSample> Read(IEnumerable<(int Index, string Text)> lines)
    {
        List<RecordedSample> samples = [];
        RunSample unknown = Signals([.. _columns.Select(_ => double.NaN)]);
        int? cutLine = null;
        foreach ((int index, string line) in lines.Where(line => line.Text.Trim(_head.Separator, ' ') is not ("" or ['#', ..])))
        {
            if (cutLine is { } cut)
            {
                throw Wrong(cut, "it has too few cells. Only the last line of a recording can be cut short; delete this one.");
            }

            if (Parse(line, index) is not { } sample)
            {
                cutLine = index;
                continue;
            }

            long next = samples.Count > 0 ? samples[^1].K + 1 : sample.K;
            if (sample.K < next || sample.K - next + samples.Count >= MostRows)
            {
                throw Wrong(index, sample.K < next
                    ? "k does not rise, so the file is sorted another way or joins several recordings. Keep each in its own "
                        + "file, in order of k."
                    : $"a report takes at most {MostRows:N0} samples. Keep the heading and the rows that matter in a "
                        + "shorter file.");
            }

            for (; next < sample.K; next++)
            {
                samples.Add(new RecordedSample(next, unknown, Gap.Both, Live: false, Fault.None));
            }

            samples.Add(sample);
        }

        return samples.Count > 0 ? samples : throw NoSamples();
    }

    private BadInputException Wrong(int line, string cause) => new($"'{_path}', line {line + 1}: {cause}");

    /// <returns>Null if the line is cut short.</returns>
    private RecordedSample? Parse(string line, int index)
    {
        string[] row = _head.Separator == ' ' ? line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            : line.Contains('"') ? Quoted(line)
            : line.Split(_head.Separator, StringSplitOptions.TrimEntries);
        if (row.Length <= _columns.Max() || (_columns[^1] >= 0 && row[_columns[^1]].Length == 0))
        {
            return null;
        }

        double[] cells = Array.ConvertAll(_columns, column => column < 0 || Cells.IsBlank(row[column].TrimStart('-')) ? double.NaN
            : _cells.Number(row[column])
                ?? throw Wrong(index, $"{Spelling.Quote(row[column])} under {_head.Label(column)} is not a number."));
        if (!double.IsInteger(cells[0]) || Math.Abs(cells[0]) > 1e15)
        {
            throw Wrong(index, "k is not a whole number.");
        }

        // Read from the cells themselves, so that one that has been emptied by hand is a gap too.
        RunSample signals = Signals(cells);
        Gap gap = (double.IsNaN(cells[^1]) ? Gap.None : (Gap)(int)cells[^1] & Gap.Both)
            | (signals.Commands.Any(double.IsNaN) ? Gap.Controller : Gap.None) | (signals.Output.Any(
                double.IsNaN) ? Gap.Actuator : Gap.None);
        return new RecordedSample(
            (long)cells[0],
            signals,
            gap,
            Live: !gap.HasFlag(Gap.Actuator) && cells[^3] != 0,
            double.IsNaN(cells[^2]) ? Fault.None : (Fault)(int)cells[^2]);
    }

    private RunSample Signals(double[] cells)
    {
        // A recording's load is the end of the estimate, and a rig's is the truth.
        RunSample row = _log.Row(cells);
        return row with
        {
            Measured = _problem.Plant.HasEstimator ? row.Measured : row.State,
            Estimate = _columns[^1] < 0 ? row.Estimate : [.. row.Estimate, .. row.Load],
        };
    }

    private string[] Quoted(string line)
    {
        using SepReader reader = _head.ReaderOptions.FromText(line);
        return reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
    }
}
