using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.FieldTools.Recording;
using static MathNet.Numerics.Statistics.ArrayStatistics;

namespace Gainc.FieldTools.Diagnosis;

/// <summary>Picks the parts of a recording from which a model can be judged.</summary>
internal static class Stretches
{
    private const int LongestRows = 500, LeastJudgedRows = 8, MostRows = 20_000;

    // Multiplications in one pass of a filter. It bounds the time that a large plant's report takes.
    private const double MostWork = 1e7;

    private const double FloatResolution = 6e-8;

    // A knock's residual is about five standard deviations, and three times what the outputs have done.
    private const double KnockSquare = 50, KnockOverOutputs = 9;

    /// <summary>
    /// Samples in which the loop was closed: while it is open, a hand or a switched-off driver may be moving the plant. Of a long
    /// recording, half are those in which the output moved most, which show gains, and half are evenly spread, which show noise.
    /// </summary>
    public static List<Stretch> Of(IEnumerable<RecordedSample> samples, Loop loop, FitModel model)
    {
        double[] trim = loop.Problem.Plant.Trim.ToArray();
        List<Stretch> all = [];
        List<RecordedSample> run = [];
        foreach (RecordedSample sample in samples)
        {
            bool usable = sample.IsWhole
                && sample.Signals.Measured.Index().All(y => IsResolved(y.Item, loop.SensorNoise[y.Index, y.Index]));
            if (!usable || run.Count == LongestRows)
            {
                EndRun();
            }

            if (usable)
            {
                run.Add(sample);
            }
        }

        EndRun();
        double rows = Math.Clamp(MostWork / (model.Parts * Math.Pow(model.States + model.Sensors, 2)), 4 * LongestRows, MostRows);
        int half = (int)(all.Count * rows / 2 / Math.Max(1, all.Sum(stretch => stretch.Length)));
        return 2 * half >= all.Count ? all :
        [
            .. all.OrderByDescending(stretch => trim.Select(
                (_, input) => Variance(stretch.Output.Select(row => row[input]).ToArray())).Sum())
                .Take(half).Union(Enumerable.Range(0, half).Select(i => all[(int)((long)i * all.Count / half)]))
                .OrderBy(stretch => stretch.FirstSample),
        ];

        void EndRun()
        {
            if (run.Count >= ResidualFilter.SettlingRows(model) + LeastJudgedRows)
            {
                all.Add(new Stretch(
                    run[0].K,
                    [.. run.Select(row => row.Signals.Measured)],
                    [.. run.Select(row => row.Signals.Output.Zip(trim, (output, level) => output - level).ToArray())]));
            }

            run.Clear();
        }
    }

    /// <summary>
    /// Starts afresh after each knock or step of the load, whose recovery could pass for a wrong gain. A wrong model shows only
    /// once the outputs have moved; a knock is a large residual that comes first.
    /// </summary>
    /// <param name="sizes">From <see cref="ResidualFilter.Sizes"/>.</param>
    public static (List<Stretch> Pieces, List<long> Knocks) CutAtKnocks(
        List<Stretch> stretches, FitModel model, Dictionary<long, (double Residual, double OfOutputs)> sizes)
    {
        double large = sizes.Values.Select(size => size.Residual).Median() * (1 + (KnockSquare / model.Sensors));
        List<Stretch> pieces = [];
        List<long> knocks = [];
        foreach (Stretch stretch in stretches)
        {
            for (int row = 0, first = 0; row <= stretch.Length; row++)
            {
                (double residual, double ofOutputs) = sizes.GetValueOrDefault(stretch.FirstSample + row);
                bool knock = residual > Math.Max(large, KnockOverOutputs * ofOutputs)
                    && sizes.GetValueOrDefault(stretch.FirstSample + row - 1).Residual <= large;
                if (knock || row == stretch.Length)
                {
                    // The sample before a knock may already hold its beginning.
                    Range kept = first..Math.Max(first, knock ? row - 1 : row);
                    pieces.Add(new Stretch(stretch.FirstSample + first, stretch.Measured[kept], stretch.Output[kept]));
                    knocks.AddRange(knock ? [stretch.FirstSample + row] : []);
                    first = row;
                }
            }
        }

        pieces.RemoveAll(piece => piece.Length < ResidualFilter.SettlingRows(model) + LeastJudgedRows);
        return (pieces.Count > 0 ? pieces : stretches, knocks);
    }

    // A plant that has run far away is measured more coarsely by float32 than by its sensor.
    private static bool IsResolved(double measured, double variance) =>
        Math.Abs(measured) < 1e12 && (variance == 0 || FloatResolution * Math.Abs(measured) < Math.Sqrt(variance));
}
