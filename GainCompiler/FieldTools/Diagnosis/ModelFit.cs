using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.FieldTools.Recording;

namespace Gainc.FieldTools.Diagnosis;

internal enum Mismatch
{
    /// <summary>The value is how many times the model's effect the input has; negative if it is reversed.</summary>
    InputGain,

    /// <summary>The value is how many times the model's reading the sensor gives; negative if it is reversed.</summary>
    SensorGain,

    /// <summary>The value is the load, in the input's units.</summary>
    SteadyLoad,

    /// <summary>The value is the standard deviation of the sensor's noise.</summary>
    SensorNoise,

    /// <summary>The value is how many times the stated standard deviation the disturbances have.</summary>
    Disturbance,

    /// <summary>The value is the size of what no gain explains, as a share of the inputs' own effect.</summary>
    Dynamics,
}

/// <param name="Index">Of the input or the sensor.</param>
internal sealed record Finding(Mismatch Kind, int Index, double Value)
{
    /// <summary>Others that would explain the recording as well.</summary>
    public IReadOnlyList<Finding> Alternatives { get; init; } = [];
}

/// <param name="Error">Its standard error.</param>
internal sealed record GainEstimate(double Value, double Error);

/// <summary>
/// The size of a block's residuals over what the problem predicts, before and after the findings' gains are allowed for.
/// </summary>
internal sealed record ResidualSize(long Sample, double AsStated, double Corrected);

/// <summary>Whether a recording could have come from the problem's plant, and if not, what is different.</summary>
internal sealed class ModelFit
{
    /// <summary>A gain within this factor of the model's is no finding, however sure: every model is a little out.</summary>
    public const double GainTolerance = 1.2;

    /// <summary>A gain nearer to zero than this has no sign worth naming.</summary>
    public const double DeadGain = 0.05;

    // In log likelihood. Chance gives one more fitted weight so much about once in a million recordings.
    private const double Evidence = 12;

    // Two explanations closer than this cannot be told apart.
    private const double Tie = 4;

    // Of variances. Noise is a finding from about 1.4 times the stated standard deviation.
    private const double NoiseTolerance = 2;

    private readonly Loop _loop;
    private readonly FitModel _model;
    private readonly Explanations _explanations;
    private readonly List<Finding> _findings = [];

    private ModelFit(Loop loop, FitModel stated, List<Stretch> stretches)
    {
        _loop = loop;
        double[] sizes = [.. Enumerable.Range(0, stated.Sensors).Select(sensor =>
            stretches.SelectMany(stretch => stretch.Measured).Select(row => Math.Abs(row[sensor])).Where(size => size > 0)
                .DefaultIfEmpty(1).Median())];
        _model = WithSomeNoise(stated, sizes);
        double priorSize = 1e4 * Math.Max(1, sizes.Max());
        (stretches, Knocks) = Stretches.CutAtKnocks(stretches, _model, new ResidualFilter(_model, stretches, priorSize).Sizes);
        _explanations = new Explanations(_model, stretches, priorSize);
        int[] statedNoise = new int[_model.Sensors];
        List<ResidualBlock> blocks = _explanations.Filter(statedNoise).Blocks;
        JudgedSamples = _explanations.Filter(statedNoise).Rows;

        Explanation best = FindGains();

        // A reversed or dead signal is a fault of the wiring, which is to be mended first.
        if (!_findings.Exists(finding => finding.Kind != Mismatch.SteadyLoad && finding.Value < DeadGain))
        {
            FindDynamics(best, new Explanations(_model.WithAllDrives(), stretches, priorSize));
        }

        InputGains = [.. Enumerable.Range(_model.Sensors, _model.Inputs).Select(part => EstimateOf(part, best))];
        if (loop.Problem.Plant.IsDisturbed)
        {
            ResidualRatio = Math.Sqrt(_explanations.UsualLevel(statedNoise, _explanations.Stated));
            Residuals = [.. blocks.Select(block => new ResidualSize(
                block.Sample,
                Math.Sqrt(Explanations.Level(block, _explanations.Stated)),
                Math.Sqrt(Explanations.Level(block, best.Weights))))];

            // With a wrong gain the size of the noise cannot be told from the scale of the sensor, so that is to be mended first.
            if (_findings.All(finding => finding.Kind == Mismatch.SteadyLoad))
            {
                FindNoise(_explanations.Best(best.Free, pooled: true));
            }
        }
    }

    public IReadOnlyList<Finding> Findings => _findings;

    public int JudgedSamples { get; }

    /// <summary>The k of each knock or step of the load, among the samples that were looked at.</summary>
    public IReadOnlyList<long> Knocks { get; }

    /// <summary>How many times the model's effect each input has.</summary>
    public IReadOnlyList<GainEstimate> InputGains { get; }

    /// <summary>The usual size of the residuals over what the problem predicts; null if it states no noise.</summary>
    public double? ResidualRatio { get; }

    /// <summary>Empty if the problem states no noise.</summary>
    public IReadOnlyList<ResidualSize> Residuals { get; } = [];

    /// <returns>Null if the loop was never closed for long enough.</returns>
    public static ModelFit? Of(Problem problem, IEnumerable<RecordedSample> samples)
    {
        var loop = new Loop(problem);
        var model = new FitModel(loop.A, loop.B, loop.C, loop.Noise, loop.SensorNoise);
        if (problem.Plant.LoadDrift is { } drift)
        {
            Matrix held = Matrix.Build.DenseIdentity(model.Inputs), a = model.A.DiagonalStack(held);
            a.SetSubMatrix(0, model.States, model.B);
            model = new FitModel(
                a, model.B.Stack(0 * held), model.C.Append(Matrix.Build.Dense(model.Sensors, model.Inputs)),
                model.ProcessNoise.DiagonalStack(drift), model.SensorNoise);
        }

        return Stretches.Of(samples, loop, model) is { Count: > 0 } stretches ? new ModelFit(loop, model, stretches) : null;
    }

    /// <summary>
    /// A filter needs some noise. Where the problem states none, a little stands in, and the search raises it if need be.
    /// </summary>
    private static FitModel WithSomeNoise(FitModel model, double[] sizes)
    {
        Vector floor = Vector.Build.Dense(
            model.Sensors, i => model.SensorNoise[i, i] > 0 ? 1e-9 * model.SensorNoise[i, i] : Math.Pow(1e-4 * sizes[i], 2));
        Matrix least = Matrix.Build.DenseOfDiagonalVector(floor);
        return model with
        {
            SensorNoise = model.SensorNoise + least,
            ProcessNoise = model.ProcessNoise.Exists(entry => entry != 0)
                ? model.ProcessNoise
                : model.C.Transpose() * least * model.C,
        };
    }

    /// <summary>
    /// Frees one weight after another, each time the one that explains most, for as long as that is more than chance.
    /// </summary>
    private Explanation FindGains()
    {
        // One sensor's gain cannot be told from the input's, and an estimate of the load takes up a steady one.
        int first = _model.Sensors > 1 ? 0 : 1, end = _model.Parts - (_loop.Problem.Plant.LoadDrift is null ? 0 : _model.Inputs);
        Dictionary<int, Finding[]> alternatives = [];
        Explanation best = _explanations.Best([]);
        while (Enumerable.Range(first, end - first).Except(best.Free).Select(part => _explanations.Best([.. best.Free, part]))
            .OrderBy(trial => trial.Misfit).ToArray() is [var better, .. var others] && better.Misfit < best.Misfit - Evidence)
        {
            alternatives[better.Free[^1]] = [.. others.Where(other => other.Misfit < better.Misfit + Tie)
                .Select(other => FindingOf(other.Free[^1], other)).Where(Matters)];
            best = better;
        }

        _findings.AddRange(best.Free.Select(part => FindingOf(part, best) with { Alternatives = alternatives[part] })
            .Where(Matters));
        return best;
    }

    private static bool Matters(Finding finding) =>
        finding.Kind == Mismatch.SteadyLoad || finding.Value is > GainTolerance or < 1 / GainTolerance;

    private Finding FindingOf(int part, Explanation explanation) =>
        part < _model.Sensors ? new Finding(Mismatch.SensorGain, part, 1 / explanation.Weights[part])
        : part < _model.Sensors + _model.Inputs
            ? new Finding(Mismatch.InputGain, part - _model.Sensors, explanation.Weights[part])
        : new Finding(Mismatch.SteadyLoad, part - _model.Sensors - _model.Inputs, explanation.Weights[part]);

    /// <summary>
    /// Lets each input be driven by the measurements and by the output's change as well. If that explains what no gain does, and
    /// acts with more than the tolerance's share of the inputs' own effect, the model's dynamics are wrong.
    /// </summary>
    private void FindDynamics(Explanation best, Explanations wider)
    {
        int[] added = [.. Enumerable.Range(_model.Parts, _model.WithAllDrives().Parts - _model.Parts)];
        Explanation fitted = wider.FitWeights([.. best.Free, .. added], best.Octaves);
        double share = wider.Strength(fitted, part => part >= _model.Parts ? fitted.Weights[part] : 0)
            / wider.Strength(fitted, part => part >= _model.Sensors && part < _model.Sensors + _model.Inputs ? 1 : 0);

        // By chance each further weight gains a half on average, and seldom much more than one.
        double gain = best.Misfit - fitted.Misfit;
        if (gain > Evidence + (1.5 * added.Length) && share > GainTolerance - 1 && double.IsFinite(share))
        {
            _findings.Add(new Finding(Mismatch.Dynamics, 0, share));
        }
    }

    private GainEstimate EstimateOf(int part, Explanation best)
    {
        Explanation fitted = best.Free.Contains(part) ? best : _explanations.Best([.. best.Free, part]);
        return new GainEstimate(fitted.Weights[part], 1 / _explanations.Strength(fitted, other => other == part ? 1 : 0));
    }

    private void FindNoise(Explanation best)
    {
        // The level of n residuals has a standard error of sqrt(2 / n), and a median's is a quarter more.
        double chance = 1 + (5 * Math.Sqrt(2.0 / (JudgedSamples * _model.Sensors)));
        double stated = _explanations.UsualLevel(new int[_model.Sensors], best.Weights);
        if (stated < Math.Max(chance, (1 + NoiseTolerance) / 2))
        {
            return;
        }

        double level = _explanations.UsualLevel(best.Octaves, best.Weights);
        (Finding Finding, double Factor)[] sources =
        [
            .. best.Octaves.Select((octave, sensor) => (
                new Finding(Mismatch.SensorNoise, sensor, Math.Sqrt(
                    Math.ScaleB(level, octave) * _model.SensorNoise[sensor, sensor])),
                Math.ScaleB(level, octave))),
            (new Finding(Mismatch.Disturbance, 0, Math.Sqrt(level)), level),
        ];
        double least = Math.Min(NoiseTolerance, sources.Max(source => source.Factor));
        _findings.AddRange(sources.Where(source => source.Factor >= least).Select(source => source.Finding));
    }
}
