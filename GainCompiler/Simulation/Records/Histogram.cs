namespace Gainc.Simulation.Records;

/// <summary>Counts in equal bins. Bin i starts at Start + i × BinWidth.</summary>
internal sealed record Histogram(double Start, double BinWidth, IReadOnlyList<long> Counts)
{
    private const int Bins = 48;

    public long Total => Counts.Sum();

    /// <summary>Bins the finite values between their least and their greatest.</summary>
    public static Histogram Of(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        if (finite.Length == 0)
        {
            return new Histogram(0, 1, []);
        }

        double least = finite.Min();
        double width = Math.Max((finite.Max() - least) / Bins, Math.Max(1e-5 * Math.Abs(least), 1e-12));
        long[] counts = new long[Bins];
        foreach (double value in finite)
        {
            counts[Math.Min((int)((value - least) / width), Bins - 1)]++;
        }

        return new Histogram(least, width, counts);
    }

    /// <summary>The end of the bin by which that fraction of the values has been counted.</summary>
    public double Percentile(double fraction) =>
        Design.Numerics.Percentile.OfCounts(Counts.Select((count, bin) => (Start + ((bin + 1) * BinWidth), count)), fraction)
            ?? Start;
}
