namespace Gainc.Design.Problems;

/// <summary>The sampled plant, x(k+1) = A x(k) + B v(k) + w(k), about its operating point.</summary>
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

    public int States => A.RowCount;

    public int Inputs => B.ColumnCount;

    public bool HasNoise => Noise.Exists(entry => entry != 0);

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
}

/// <summary>How a state or an input is labelled in reports.</summary>
internal sealed record Signal(string Name, string Unit = "");
