using System.Globalization;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Hosting;

namespace Gainc.Simulation.Records;

/// <summary>A run's log in CSV: a row for each sample, in which every number reads back exactly.</summary>
/// <param name="States">The plant's, as the user gave them.</param>
/// <param name="Inputs">The plant's.</param>
/// <param name="Paths">Their names.</param>
internal sealed record RunLog(int States, int Inputs, IReadOnlyList<string> Paths)
{
    /// <summary>How many columns of y there are. This and the other counts are 0 for a loop that has none.</summary>
    public int Measurements { get; init; }

    public int Loads { get; init; }

    public int References { get; init; }

    public int Biases { get; init; }

    public int Estimates { get; init; }

    public bool HasAlive { get; init; }

    // A path's name never starts a cell, so a spreadsheet cannot take it for a formula.
    public IEnumerable<string> Headings =>
    [
        "k",
        .. Numbered("x", States),
        .. Paths.SelectMany(path => (string[])[$"sent_{path}", .. Numbered($"u_{path}_", Inputs), $"arrived_{path}"]),
        .. Numbered("v", Inputs),
        .. Numbered("y", Measurements),
        .. Numbered("load", Loads),
        .. Numbered("r", References),
        .. Numbered("bias", Biases),
        .. Numbered("estimate", Estimates),
        .. Paths.Where(_ => HasAlive).Select(path => $"alive_{path}"),
    ];

    public static RunLog Of(Problem problem)
    {
        Plant plant = problem.Plant;
        return new(plant.States, plant.Inputs, [.. problem.Paths.Select(path => path.Name)])
        {
            Measurements = plant.HasEstimator ? plant.Sensors : 0,
            Loads = plant.LoadDrift is null ? 0 : plant.Inputs,
            References = plant.References,
            Biases = plant.HasBias ? plant.Inputs : 0,
            Estimates = plant.HasEstimator ? plant.States : 0,
            HasAlive = problem.Routing.Failover,
        };
    }

    /// <summary>NaN, which stands for a value that is not known, leaves its cell empty.</summary>
    public static string Line(IEnumerable<double> cells) => string.Join(',', cells.Select(value =>
        double.IsNaN(value) ? "" : value == 0 ? "0" : value.ToString("R", CultureInfo.InvariantCulture)));

    /// <summary>A row's values, in the order of the headings.</summary>
    public double[] Cells(long k, RunSample row) =>
    [
        k,
        .. row.State,
        .. Paths.SelectMany((_, path) =>
            (double[])[Bit(row.Sent, path), .. row.Commands.AsSpan(path * Inputs, Inputs), Bit(row.Arrived, path)]),
        .. row.Output,
        .. First(row.Measured, Measurements),
        .. First(row.Load, Loads),
        .. First(row.Reference, References),
        .. First(row.Bias, Biases),
        .. First(row.Estimate, Estimates),
        .. Paths.Where(_ => HasAlive).Select((_, path) => row.Alive is { } alive ? Bit(alive, path) : double.NaN),
    ];

    public void Write(string file, IReadOnlyList<RunSample> rows) => AtomicFile.Write(file, stream =>
    {
        using var csv = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        csv.WriteLine(string.Join(',', Headings.Select(OutgoingCsv.Quote)));
        foreach ((int k, RunSample row) in rows.Index())
        {
            csv.WriteLine(Line(Cells(k, row)));
        }
    });

    private static double Bit(int paths, int path) => LossLaw.Has(paths, path) ? 1 : 0;

    private static IEnumerable<double> First(double[] values, int count) =>
        values.Concat(Enumerable.Repeat(double.NaN, count)).Take(count);

    private static IEnumerable<string> Numbered(string prefix, int count) =>
        Enumerable.Range(1, count).Select(i => $"{prefix}{i}");
}
