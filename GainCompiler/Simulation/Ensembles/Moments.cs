using System.Runtime.CompilerServices;

namespace Gainc.Simulation.Ensembles;

/// <summary>A mean and a spread that can be merged without cancellation (Chan, Golub and LeVeque).</summary>
/// <param name="Count">How many values.</param>
/// <param name="Mean">Not finite if any value was not.</param>
/// <param name="Squares">The sum of the squared distances from the mean.</param>
internal readonly record struct Moments(long Count, double Mean, double Squares)
{
    /// <summary>Of the mean. One value has none, so it is NaN.</summary>
    public double StandardError => Math.Sqrt(Squares / (Count - 1) / Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments Of(ReadOnlySpan<double> values)
    {
        // Measured from the first value, equal values have no spread at all.
        double shift = 0, squares = 0;
        foreach (double value in values)
        {
            shift += value - values[0];
        }

        double mean = values[0] + (shift / values.Length);
        foreach (double value in values)
        {
            squares += (value - mean) * (value - mean);
        }

        return new Moments(values.Length, mean, squares);
    }

    public Moments Plus(Moments other)
    {
        long count = Count + other.Count;
        double gap = other.Mean - Mean, share = (double)other.Count / count;
        return new Moments(count, Mean + (gap * share), Squares + other.Squares + (gap * gap * Count * share));
    }
}
