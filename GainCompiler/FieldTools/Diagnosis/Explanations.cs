using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Diagnosis;

/// <summary>A plant that would have given a recording: the model with some gains and its noise changed.</summary>
/// <param name="Free">The parts whose weights were fitted. The others are as the model has them.</param>
/// <param name="Weights">
/// For each part of a residual: 1 over the sensor's gain, the input's gain, or how much of another drive acts.
/// </param>
/// <param name="Octaves">For each sensor, how many times its noise's variance is doubled against the process noise's.</param>
/// <param name="Misfit">The negative logarithm of the recording's likelihood, less a constant.</param>
internal sealed record Explanation(int[] Free, double[] Weights, int[] Octaves, double Misfit);

/// <summary>Finds by maximum likelihood the gains and the noise that explain a recording best.</summary>
internal sealed class Explanations(FitModel model, IReadOnlyList<Stretch> stretches, double priorSize)
{
    private const int MostOctaves = 32, MostRounds = 30, Sweeps = 50;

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
    /// <param name="free">The parts whose weights may differ from the model's.</param>
    /// <param name="pooled">
    /// The sensors share each block's noise level, which shows whose noise is too great. Otherwise each has its own, so that
    /// one with more noise than stated is not taken for one with the wrong scale.
    /// </param>
    public Explanation Best(int[] free, bool pooled = false)
    {
        Explanation best = FitWeights(free, new int[model.Sensors], pooled);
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
                        [.. best.Octaves.Select((octave, sensor) => octave + (sensors.Contains(sensor) ? change : 0))];

                    // A step must earn its place, or a noise that hardly shows would wander.
                    if (octaves.Max(Math.Abs) <= MostOctaves
                        && FitWeights(free, octaves, pooled) is var trial && trial.Misfit < best.Misfit - 1)
                    {
                        best = trial;
                    }
                }
            }
        }

        return best;
    }

    public Explanation FitWeights(int[] free, int[] octaves, bool pooled = false)
    {
        ResidualFilter filter = Filter(octaves);
        List<ResidualBlock> blocks = pooled ? filter.Blocks : filter.SensorBlocks;
        double[] weights = Stated;
        bool moved = free.Length > 0;
        for (int round = 0; round < MostRounds && moved; round++)
        {
            Matrix information = Information(blocks, weights);
            var before = Vector.Build.DenseOfArray(weights);
            for (int sweep = 0; sweep < (free.Length > 1 ? Sweeps : 1); sweep++)
            {
                Array.ForEach(free, part => weights[part] = BestWeight(information, weights, part, filter.Rows));
            }

            Vector change = Vector.Build.Dense(weights) - before;
            moved = change * (information * change) > 0.01;
        }

        double misfit = filter.LogSpread - (filter.Rows * weights.Take(model.Sensors).Sum(weight => Math.Log(Math.Abs(weight))))
            + blocks.Sum(block => block.Count / 2.0 * Math.Log(Level(block, weights)));
        return new Explanation(free, weights, octaves, misfit);
    }

    /// <summary>The variance of a block's residuals over what the filter expects.</summary>
    public static double Level(ResidualBlock block, double[] weights)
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

        return (Math.Max(square, 0) + (Rounding * parts) + 1e-200) / block.Count;
    }

    /// <summary>The median block's <see cref="Level"/>, corrected by the median of chi-square over n, (1 - 2 / 9n)^3.</summary>
    public double UsualLevel(int[] octaves, double[] weights) =>
        Filter(octaves).Blocks.Select(block => Level(block, weights) / Math.Pow(1 - (2.0 / (9 * block.Count)), 3)).Median();

    /// <summary>How strongly these weights, with all others at zero, show against an explanation's residuals.</summary>
    public double Strength(Explanation explanation, Func<int, double> weightOf)
    {
        var weights = Vector.Build.Dense(model.Parts, weightOf);
        return Math.Sqrt(weights * (Information(Filter(explanation.Octaves).SensorBlocks, explanation.Weights) * weights));
    }

    /// <summary>The sum of the blocks' products, each over its own level.</summary>
    private static Matrix Information(List<ResidualBlock> blocks, double[] weights)
    {
        double[] sum = new double[weights.Length * weights.Length];
        foreach (ResidualBlock block in blocks)
        {
            double level = Level(block, weights);
            for (int at = 0; at < sum.Length; at++)
            {
                sum[at] += block.Products[at] / level;
            }
        }

        return Matrix.Build.Dense(weights.Length, weights.Length, sum);
    }

    /// <summary>With all else held, the misfit is a w^2 / 2 + b w in this weight, less rows * log |w| for a sensor's.</summary>
    private double BestWeight(Matrix information, double[] weights, int part, int rows)
    {
        double a = information.At(part, part), b = 0;
        for (int other = 0; other < weights.Length; other++)
        {
            b += other == part ? 0 : information.At(part, other) * weights[other];
        }

        return !(a > 0) ? weights[part]
            : part >= model.Sensors ? -b / a
            : (-b - Math.CopySign(Math.Sqrt((b * b) + (4 * a * rows)), b)) / (2 * a);
    }
}
