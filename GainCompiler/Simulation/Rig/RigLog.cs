using System.Globalization;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Records;

namespace Gainc.Simulation.Rig;

/// <summary>The rig's log: a CSV row for each sample, every cell a number that reads back exactly.</summary>
internal static class RigLog
{
    public static void Write(string file, Problem problem, IReadOnlyList<RunSample> rows) => AtomicFile.Write(file, stream =>
    {
        using var csv = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        int inputs = problem.Plant.Inputs;

        // A path's name never starts a cell, so a spreadsheet cannot take it for a formula.
        string[] headings =
        [
            "k",
            .. Numbered("x", problem.Plant.States),
            .. problem.Paths.SelectMany(
                path => (string[])[$"sent_{path.Name}", .. Numbered($"u_{path.Name}_", inputs), $"arrived_{path.Name}"]),
            .. Numbered("v", inputs),
        ];
        csv.WriteLine(string.Join(',', headings.Select(OutgoingCsv.Quote)));
        foreach ((int k, RunSample row) in rows.Index())
        {
            csv.Write(k.ToString(CultureInfo.InvariantCulture));
            Add(row.State);
            for (int path = 0; path < problem.Paths.Count; path++)
            {
                Add([LossLaw.Has(row.Sent, path) ? 1 : 0, .. row.Commands.AsSpan(path * inputs, inputs),
                    LossLaw.Has(row.Arrived, path) ? 1 : 0]);
            }

            Add(row.Output);
            csv.WriteLine();
        }

        void Add(ReadOnlySpan<double> values)
        {
            foreach (double value in values)
            {
                csv.Write(',');
                csv.Write(value == 0 ? "0" : value.ToString("R", CultureInfo.InvariantCulture));
            }
        }
    });

    private static IEnumerable<string> Numbered(string prefix, int count) => Enumerable.Range(1, count).Select(i => $"{prefix}{i}");
}
