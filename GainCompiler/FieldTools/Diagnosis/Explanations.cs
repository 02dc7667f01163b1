using MathNet.Numerics.Statistics;

namespace Gainc.FieldTools.Diagnosis;

/// <summary>A plant that would have given a recording: the model with some gains and its noise changed.</summary>
/// <param name="Free">The parts whose weights were fitted. The others are as the model has them.</param>
/// <param name="Weights">For each part of a residual: 1 over the sensor's gain, the input's gain, or the steady load.</param>
/// <param name="Octaves">For each sensor, how many times its noise's variance is doubled against the process noise's.</param>
/// <param name="Misfit">The negative logarithm of the recording's likelihood, less a constant.</param>
internal sealed record Explanation(int[] Free, double[] Weights, int[] Octaves, double Misfit);

/// <summary>Finds by maximum likelihood the gains and the noise that explain a recording best.</summary>
internal sealed class Explanations(FitModel model, IReadOnlyList<Stretch> stretches, double priorSize)
{
    private const int MostOctaves = 32, MostSweeps = 40;

    // Measurements come in float32, so a smaller residual than this share of its parts is rounding.
    private const double Rounding = 1e-13;

    private readonly Dictionary<string, ResidualFilter> _filters = [];

    /// <summary>The weights of the model as it stands.</summary>
    public double[] Stated => [.. Enumerable.Range(0, model.Parts).Select(part => part < model.Sensors + model.Inputs ? 1.0 : 0)];

    public ResidualFilter Filter(int[] octaves)
    {
        string key = string.Join(',', octaves);
        if (!_filters.TryGetValue(key, out ResidualFilter? filter))
        {
            Matrix noise = model.SensorNoise.MapIndexed((i, j, value) => value * Math.Pow(2, (octaves[i] + octaves[j]) / 2.0));
            _filters[key] = filter = new ResidualFilter(model with { SensorNoise = noise }, stretches, priorSize);
        }

        return filter;
    }

    /// <summary>Fits the free weights, and with them the sensors' noise by a search in ever smaller steps.</summary>
    public Explanation Best(int[] free)
    {
        Explanation best = FitWeights(free, new int[model.Sensors]);
        int[] all = [.. Enumerable.Range(0, model.Sensors)];
        int[][] moves = [all, .. all.Select(sensor => new[] { sensor })];
        foreach (int stride in (int[])[8, 3, 1])
        {
            for (Explanation? before = null; before != best;)
            {
                before = best;
                foreach ((int[] sensors, int change) in moves.SelectMany(move => new[] { (move, stride), (move, -stride) }))
                {
                    int[] octaves =
                        [.. best.Octaves.Select((octave, sensor) => sensors.Contains(sensor) ? octave + change : octave)];

                    // A step must earn its place, or a noise that hardly shows would wander.
                    if (octaves.Max(Math.Abs) <= MostOctaves && FitWeights(free, octaves) is var trial
                        && trial.Misfit < best.Misfit - 1)
                    {
                        best = trial;
                    }
                }
            }
        }

        return best;
    }

    /// <summary>The variance of a block's residuals over what the filter expects.</summary>
    public double Level(ResidualBlock block, double[] weights)
    {
        double square = 0, parts = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            parts += weights[i] * weights[i] * block.Products[(i * weights.Length) + i];
            for (int j = 0; j < weights.Length; j++)
            {
                square += weights[i] * weights[j] * block.Products[(i * weights.Length) + j];
            }
        }

        return (Math.Max(square, 0) + (Rounding * parts) + 1e-200) / (block.Rows * model.Sensors);
    }

    /// <summary>The median block's <see cref="Level"/>, corrected by the median of chi-square over n, (1 - 2 / 9n)^3.</summary>
    public double UsualLevel(int[] octaves, double[] weights) => Filter(octaves).Blocks
        .Select(block => Level(block, weights) / Math.Pow(1 - (2.0 / (9 * block.Rows * model.Sensors)), 3)).Median();

    /// <summary>Of one weight, with the others held.</summary>
    public double StandardError(Explanation explanation, int part) =>
        1 / Math.Sqrt(Information(Filter(explanation.Octaves), explanation.Weights, part)[part]);

    /// <summary>A row of the blocks' products, each block weighted by 1 over its own level.</summary>
    private double[] Information(ResidualFilter filter, double[] weights, int part)
    {
        double[] row = new double[weights.Length];
        foreach (ResidualBlock block in filter.Blocks)
        {
            double level = Level(block, weights);
            for (int other = 0; other < row.Length; other++)
            {
                row[other] += block.Products[(part * row.Length) + other] / level;
            }
        }

        return row;
    }

    private Explanation FitWeights(int[] free, int[] octaves)
    {
        ResidualFilter filter = Filter(octaves);
        int rows = filter.Blocks.Sum(block => block.Rows);
        double[] weights = Stated;
        bool moved = true;
        for (int sweep = 0; sweep < MostSweeps && moved; sweep++)
        {
            moved = false;
            foreach (int part in free)
            {
                // With the levels held, the misfit is a w^2 / 2 + b w in this weight, less rows * log |w| for a sensor's.
                double[] row = Information(filter, weights, part);
                double a = row[part], b = row.Zip(weights, (product, weight) => product * weight).Sum() - (a * weights[part]);
                double weight = !(a > 0) ? weights[part]
                    : part >= model.Sensors ? -b / a
                    : (-b - Math.CopySign(Math.Sqrt((b * b) + (4 * a * rows)), b)) / (2 * a);
                moved |= Math.Abs(weight - weights[part]) * Math.Sqrt(a) > 0.05;
                weights[part] = weight;
            }
        }

        double misfit = filter.LogSpread - (rows * weights.Take(model.Sensors).Sum(weight => Math.Log(Math.Abs(weight))))
            + filter.Blocks.Sum(block => block.Rows * model.Sensors / 2.0 * Math.Log(Level(block, weights)));
        return new Explanation(free, weights, octaves, misfit);
    }
}
