namespace Gainc.Design.Problems;

/// <summary>The sampled plant, x(k+1) = A x(k) + B v(k) + w(k) but for its dead time, about its operating point.</summary>
internal sealed record Plant
{
    public required Matrix A { get; init; }

    public required Matrix B { get; init; }

    /// <summary>W, the covariance of w.</summary>
    public required Matrix Noise { get; init; }

    public required Vector SetPoint { get; init; }

    public required Vector Trim { get; init; }

    /// <summary>The least output of the actuator, trim included; minus infinity where there is no limit.</summary>
    public required Vector InputMin { get; init; }

    /// <summary>The greatest output of the actuator, trim included; infinity where there is no limit.</summary>
    public required Vector InputMax { get; init; }

    public required IReadOnlyList<Signal> StateSignals { get; init; }

    public required IReadOnlyList<Signal> InputSignals { get; init; }

    public DeadTime DeadTime { get; init; } = DeadTime.None;

    /// <summary>The sensors measure y = C x + n. Null when they measure the whole state.</summary>
    public Matrix? C { get; init; }

    /// <summary>V, the covariance of n. Null when it is zero.</summary>
    public Matrix? SensorNoise { get; init; }

    /// <summary>The covariance of a sample's change in the load that adds to the inputs. Null when no load is rejected.</summary>
    public Matrix? LoadDrift { get; init; }

    /// <summary>H, whose outputs H x follow a reference. Null when there is none.</summary>
    public Matrix? Tracked { get; init; }

    /// <summary>These four include the set point. Null is no limit at all, and so is an infinite entry.</summary>
    public Vector? ReferenceMin { get; init; }

    public Vector? ReferenceMax { get; init; }

    public Vector? StateMin { get; init; }

    public Vector? StateMax { get; init; }

    public int States => A.RowCount;

    public int Inputs => B.ColumnCount;

    /// <summary>The states, and after them the past inputs that the dead time holds.</summary>
    public int ModelStates => States + (Inputs * DeadTime.Slots);

    public int Sensors => C?.RowCount ?? States;

    /// <summary>What the sensors read at the set point.</summary>
    public Vector SensorSetPoint => C?.Multiply(SetPoint) ?? SetPoint;

    public int References => Tracked?.RowCount ?? 0;

    /// <summary>A sensor that measures just one state has that state's name and unit.</summary>
    public IReadOnlyList<Signal> SensorSignals => C is null ? StateSignals : SignalsOf(C, "y");

    public IReadOnlyList<Signal> TrackedSignals => Tracked is null ? [] : SignalsOf(Tracked, "r");

    public bool HasNoise => Noise.Exists(entry => entry != 0);

    /// <summary>Something random keeps the plant from coming to rest.</summary>
    public bool IsDisturbed => HasNoise || SensorNoise is not null || LoadDrift is not null;

    /// <summary>The controller cannot simply read the state that it needs.</summary>
    public bool HasEstimator => C is not null || SensorNoise is not null || LoadDrift is not null || DeadTime.Slots > 0;

    /// <summary>The actuator holds a steady input besides the commands.</summary>
    public bool HasBias => LoadDrift is not null || Tracked is not null;

    public bool HasInputLimits => InputMin.Exists(double.IsFinite) || InputMax.Exists(double.IsFinite);

    /// <summary>A plant with no noise, no limits and its operating point at zero.</summary>
    public static Plant FromDiscrete(Matrix a, Matrix b) => new()
    {
        A = a,
        B = b,
        Noise = Matrix.Build.Dense(a.RowCount, a.RowCount),
        SetPoint = Vector.Build.Dense(a.RowCount),
        Trim = Vector.Build.Dense(b.ColumnCount),
        InputMin = Vector.Build.Dense(b.ColumnCount, double.NegativeInfinity),
        InputMax = Vector.Build.Dense(b.ColumnCount, double.PositiveInfinity),
        StateSignals = [.. Enumerable.Range(1, a.RowCount).Select(i => new Signal($"x{i}"))],
        InputSignals = [.. Enumerable.Range(1, b.ColumnCount).Select(i => new Signal($"v{i}"))],
    };

    /// <summary>The plant whose one input is stronger or weaker by a factor.</summary>
    public Plant WithInputGain(int input, double factor)
    {
        Matrix scale = Matrix.Build.DenseDiagonal(Inputs, Inputs, i => i == input ? factor : 1);
        return this with { B = B * scale, DeadTime = DeadTime with { Late = DeadTime.Late?.Multiply(scale) } };
    }

    private Signal[] SignalsOf(Matrix rows, string letter) =>
    [
        .. rows.EnumerateRows().Select((row, i) =>
            row.L1Norm() == 1 && row.Maximum() == 1 ? StateSignals[row.MaximumIndex()] : new Signal($"{letter}{i + 1}")),
    ];
}

/// <summary>How a state or an input is labelled in reports.</summary>
internal sealed record Signal(string Name, string Unit = "");
