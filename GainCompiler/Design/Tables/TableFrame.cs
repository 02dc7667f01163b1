using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables;

/// <summary>What a table holds for one living set, apart from its gains.</summary>
internal sealed record LawFrame(int Alive, int BiasPath, float[] Delivery, SparseRows? EstimatorGain, SparseRows? FirstEstimate);

/// <summary>All that a table holds apart from its gains, in float32.</summary>
internal sealed record TableFrame(
    TableHeader Header, float[] BiasThreshold, PlantModel? Model, SteadyState? SteadyState, IReadOnlyList<LawFrame> Laws)
{
    /// <summary>Whether there is nothing here that version 1 cannot hold.</summary>
    public bool IsPlain => !(Header.HasEstimator || Header.HasBias || Header.HasStateLimits || Header.HasFailover);

    /// <exception cref="BadInputException">A number is beyond the firmware's range.</exception>
    public static TableFrame Round(Problem problem, ControlLaw law)
    {
        TableHeader header = HeaderOf(problem, law);
        int states = header.ModelStates;
        PlantModel? model = law.Laws[0].Estimator is { } estimator
            ? new(header, Sparse(estimator.A, states, states), Sparse(estimator.B, states), Sparse(-estimator.C, columns: states))
            : null;
        SteadyState? steady = law.Tracking is { } tracking
            ? new(Sparse(tracking.Outputs), Sparse(tracking.State), Sparse(tracking.Input))
            : null;
        IEnumerable<double> thresholds = law.Laws[0].BiasTrigger?.Thresholds
            ?? Enumerable.Repeat(double.PositiveInfinity, header.HasBias ? header.Inputs : 0);
        return new TableFrame(header, Round(thresholds, "A bias"), model, steady, [.. law.Laws.Select(Round)]);
    }

    /// <summary>A frame of the design's shape, for estimates. It is made even of a design that no table could hold.</summary>
    public static TableFrame Sketch(DesignResult design)
    {
        Plant plant = design.Problem.Plant;
        Vector states = Vector.Build.Dense(plant.States), inputs = Vector.Build.Dense(plant.Inputs);
        plant = plant with
        {
            SetPoint = states,
            Trim = inputs,
            InputMin = inputs,
            InputMax = inputs,
            StateMin = null,
            StateMax = null,
            ReferenceMin = null,
            ReferenceMax = null,
        };
        return Round(design.Problem with { SamplePeriodSeconds = 1, Plant = plant }, design.Law);
    }

    public static TableFrame Of(Compensator read) => new(
        read.Header,
        read.BiasThreshold,
        (read.Laws[0].Estimator as TableEstimator)?.Model,
        read.SteadyState,
        [.. read.Laws.Select(law =>
            new LawFrame(law.Alive, law.BiasPath, law.Delivery, (law.Estimator as TableEstimator)?.Gain, law.FirstEstimate))]);

    /// <summary>The loop that a table for this problem must name. The law adds only its ramp and its thresholds.</summary>
    public static TableHeader HeaderOf(Problem problem, ControlLaw? law = null)
    {
        Plant plant = problem.Plant;
        int limited =
            plant.StateMin?.Exists(double.IsFinite) == true || plant.StateMax?.Exists(double.IsFinite) == true ? plant.States : 0;
        return new TableHeader(
            0,
            PeriodMicros(problem),
            problem.Horizon ?? 0,
            [.. problem.Paths.Select(path => path.Delay)],
            Round(plant.SetPoint, "plant.setPoint"),
            Round(plant.Trim, "plant.trim"),
            Round(plant.InputMin, "An input limit"),
            Round(plant.InputMax, "An input limit"))
        {
            SensorSetPoint = Round(plant.C?.Multiply(plant.SetPoint) ?? plant.SetPoint, "A sensor's value at plant.setPoint"),
            HasEstimator = plant.HasEstimator,
            DeadTimeStates = plant.ModelStates - plant.States,
            HasLoad = plant.LoadDrift is not null,
            ReferenceDefault = Round(plant.Tracked?.Multiply(plant.SetPoint).ToArray() ?? [], "A reference"),
            ReferenceMin = Limits(plant.ReferenceMin, plant.References, double.NegativeInfinity),
            ReferenceMax = Limits(plant.ReferenceMax, plant.References, double.PositiveInfinity),
            RampSamples = law?.RampSamples ?? 0,
            StateMin = Limits(plant.StateMin, limited, double.NegativeInfinity),
            StateMax = Limits(plant.StateMax, limited, double.PositiveInfinity),
            Beat = law?.Detection?.Beat ?? 0,
            SilentLimit = law?.Detection?.SilentLimit ?? [],
            MissingLimit = law?.Detection?.MissingLimit ?? [],
        };

        static float[] Limits(Vector? limits, int count, double none) =>
            Round(Enumerable.Range(0, count).Select(i => limits?[i] ?? none), "A limit");
    }

    /// <summary>The sample period as the nodes count it.</summary>
    public static int PeriodMicros(Problem problem)
    {
        double micros = Math.Round(problem.SamplePeriodSeconds * 1e6);
        return micros is >= 1 and <= int.MaxValue
            ? (int)micros
            : throw new BadInputException(
                $"The firmware cannot keep a samplePeriod of {problem.SamplePeriodSeconds} s. "
                + "Choose one from 0.000001 to 2147 s.");
    }

    public static BadInputException Overflow(string what) => new(
        $"{what} is too large for the firmware's float32 numbers, which end at 3.4e38. "
        + "Choose units and weights that bring the states, inputs and costs nearer to 1.");

    /// <summary>The frame of a table that holds just one of these laws, on which that law is fitted and checked.</summary>
    public TableFrame Alone(int law) => this with { Laws = [Laws[law] with { Alive = Header.AllPaths }] };

    /// <summary>These numbers in double precision, with a policy for each law.</summary>
    public ControlLaw Widen(IEnumerable<Policy> policies)
    {
        (int states, int estimated, int references) = (Header.ModelStates, Header.EstimatedStates, Header.References);
        return new ControlLaw([.. Laws.Zip(policies, WidenLaw)])
        {
            Tracking = SteadyState is { } steady
                ? new Tracking(Dense(steady.Outputs, states), Dense(steady.State, references), Dense(steady.Input, references))
                : null,
            RampSamples = Header.RampSamples,
            Detection = Header.HasFailover ? new Detection(Header.Beat, Header.SilentLimit, Header.MissingLimit) : null,
        };

        PathSetLaw WidenLaw(LawFrame law, Policy policy) =>
            new(law.Alive, policy, Model is null ? null : WidenEstimator(Model, law), Doubles(law.Delivery))
            {
                BiasTrigger = Header.HasBias ? new BiasTrigger(Doubles(BiasThreshold), law.BiasPath) : null,
            };

        // The load stays as it is, and enters the plant as an input does.
        Estimator WidenEstimator(PlantModel model, LawFrame law)
        {
            Matrix a = Matrix.Build.DenseIdentity(estimated), ab = Dense(model.AB, states + Header.Inputs);
            Matrix b = ab.SubMatrix(0, states, states, Header.Inputs);
            a.SetSubMatrix(0, 0, ab.SubMatrix(0, states, 0, estimated));
            return new Estimator(
                a,
                Flat.Padded(b, estimated, Header.Inputs),
                -Dense(model.MinusC, estimated),
                Dense(law.EstimatorGain!, Header.Sensors),
                Dense(law.FirstEstimate!, Header.Sensors));
        }

        static double[] Doubles(float[] values) => Array.ConvertAll(values, value => (double)value);
    }

    private static LawFrame Round(PathSetLaw law) => new(
        law.Alive,
        law.BiasTrigger?.Path ?? int.TrailingZeroCount(law.Alive),
        Round(law.Delivery, "A path's delivery"),
        law.Estimator is null ? null : Sparse(law.Estimator.Gain),
        law.Estimator is null ? null : Sparse(law.Estimator.Start));

    private static float[] Round(IEnumerable<double> values, string name) =>
        [.. values.Select(value => float.IsFinite((float)value) == double.IsFinite(value) ? (float)value : throw Overflow(name))];

    /// <summary>The matrix, or its first rows and columns.</summary>
    private static SparseRows Sparse(Matrix matrix, int? rows = null, int? columns = null)
    {
        Matrix part = matrix.SubMatrix(0, rows ?? matrix.RowCount, 0, columns ?? matrix.ColumnCount);
        return new SparseRows(
            part.RowCount, part.ColumnCount, Round(part.ToRowMajorArray(), "A number of the controller's model"));
    }

    private static Matrix Dense(SparseRows sparse, int columns)
    {
        Matrix matrix = Matrix.Build.Dense(sparse.RowEnds.Length, columns);
        for (int row = 0, at = 0; row < matrix.RowCount; row++)
        {
            for (; at < sparse.RowEnds[row]; at++)
            {
                matrix[row, sparse.Columns[at]] += sparse.Entries[at];
            }
        }

        return matrix;
    }
}
