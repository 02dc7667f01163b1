using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Text;

namespace Gainc.Design.Estimation;

/// <summary>What an estimator follows: z = [x; load], with z(k+1) = A z + B v + noise and y = C z + n.</summary>
internal sealed class EstimatorModel
{
    // A rest that the sensors see less well than this is not guessed from the first measurement.
    private const double LeastVisibility = 0.1;

    private readonly Matrix _start;

    public EstimatorModel(Loop loop)
    {
        Plant plant = loop.Problem.Plant;
        int states = plant.ModelStates, size = states + (plant.LoadDrift is null ? 0 : plant.Inputs);
        A = Flat.Padded(loop.A, size, size);
        (B, C, Noise) = (Flat.Padded(loop.B, size, plant.Inputs), Flat.Padded(loop.C, plant.Sensors, size), Flat.Padded(
            loop.Noise, size, size));
        SensorNoise = loop.SensorNoise;
        if (plant.LoadDrift is { } drift)
        {
            // A load that does not drift is taken to be absent.
            Matrix drifting = Matrix.Build.DenseOfColumnArrays(Flat.Factor(Flat.Of(drift), plant.Inputs));
            A.SetSubMatrix(0, states, loop.B);
            bool all = drifting.ColumnCount == plant.Inputs;
            A.SetSubMatrix(states, states, all ? Matrix.Build.DenseIdentity(plant.Inputs) : drifting * drifting.PseudoInverse());
            Noise.SetSubMatrix(states, states, drift);
        }

        _start = Flat.Padded(StartOf(plant), size, plant.Sensors);
    }

    public Matrix A { get; }

    public Matrix B { get; }

    public Matrix C { get; }

    public Matrix Noise { get; }

    public Matrix SensorNoise { get; }

    /// <summary>Refuses sensors for which no estimator can be designed.</summary>
    /// <returns>Over a finite horizon, which always has a design, the reason as a warning.</returns>
    public static IReadOnlyList<string> Check(Problem problem)
    {
        Plant plant = problem.Plant;
        if ((plant.C ?? plant.SensorNoise) is not null && !plant.HasNoise)
        {
            throw new BadInputException(NoNoise(plant));
        }

        Matrix sensors = plant.C ?? Matrix.Build.DenseIdentity(plant.States);
        string? unseen = HiddenModes.Unseen(plant.A, sensors) is [var mode, ..]
            ? $"No sensor sees {NoDesign.Describe(plant, mode)}, which {(mode.Marginal ? "never dies away" : "is unstable")}. "
                + "Check plant.C, add a sensor, or remove that state from the plant."
            : null;
        if (unseen is not null)
        {
            return problem.Horizon is null ? throw new NoDesignException($"No stabilising design exists. {unseen}") : [unseen];
        }

        return plant.LoadDrift is not null && new EstimatorModel(new Loop(problem)) is var model
            && HiddenModes.Unseen(model.A, model.C).Count > 0
            ? throw new NoDesignException(
                $"The load cannot be estimated: some steady load on the {Readable.Count(plant.Inputs, "input")} leaves every sensor at "
                + "rest. Add a sensor that it moves, or give plant.loadDrift a zero for the inputs that need no load rejected.")
            : [];
    }

    public Estimator With(Matrix gain) => new(A, B, C, gain, _start);

    /// <summary>L = E C' (C E C' + V)⁻¹, for an error of covariance E before the measurement.</summary>
    public Matrix GainFor(Matrix error) =>
        error.TransposeAndMultiply(C) * Subspaces.InverseOfCovariance(Innovation(error), ridge: 1e-13);

    public Matrix Innovation(Matrix error) => (C * error).TransposeAndMultiply(C) + SensorNoise;

    /// <summary>The next sample's error, without what lost packets add. This form holds for any gain.</summary>
    public Matrix NextError(Matrix error, Matrix gain)
    {
        Matrix passed = A * gain, kept = A - (passed * C);
        return (kept * error).TransposeAndMultiply(kept) + (passed * SensorNoise).TransposeAndMultiply(passed) + Noise;
    }

    /// <summary>
    /// The first estimate agrees with the first measurement, so nothing is corrected at once. What is not measured is guessed
    /// from
    /// the plant standing still: a rate is zero, and a heater is as warm as its thermometer.
    /// </summary>
    private static Matrix StartOf(Plant plant)
    {
        if (plant.C is not { } c)
        {
            return Matrix.Build.DenseIdentity(plant.States);
        }

        Matrix scale = Matrix.Build.DenseOfDiagonalVector(1 / c.RowNorms(2)), sensors = scale * c, rests = Tracking.Rests(plant);
        Matrix states = rests.SubMatrix(0, plant.States, 0, rests.ColumnCount);
        Matrix onRests = states * Subspaces.Inverse(states, 1e-10);
        Matrix atRest = onRests * Subspaces.Inverse(sensors * onRests, LeastVisibility);
        Matrix unexplained = Matrix.Build.DenseIdentity(c.RowCount) - (sensors * atRest);
        Matrix start = (atRest + (Subspaces.Inverse(sensors, 1e-10) * unexplained)) * scale;
        start.CoerceZero(1e-9 * Flat.Largest(Flat.Of(start)));
        return start;
    }

    /// <summary>Suggests a disturbance that enters as the input does, at a hundredth of the input's range.</summary>
    private static string NoNoise(Plant plant)
    {
        Vector range = ((plant.InputMax - plant.InputMin) / 2).Map(half => double.IsFinite(half) ? half : 1);
        Vector variances = (plant.B * Matrix.Build.DenseOfDiagonalVector(range / 100)).RowNorms(2).PointwisePower(2);
        return "The sensors need an estimator, and with no plant.noise there is none to design: it would trust the model for "
            + "ever and ignore the sensors. Give plant.noise, the variance of what disturbs each state in one sample, "
            + "model error included. "
            + $"An unknown push of 1% of {(plant.HasInputLimits ? "the input's range" : "one unit of input")} would be "
            + $"\"noise\": [{string.Join(", ", variances.Select(variance => FormattableString.Invariant($"{variance:g2}")))}]. "
            + "Raise it to follow the sensors more closely, and lower it to pass less of their noise.";
    }
}
