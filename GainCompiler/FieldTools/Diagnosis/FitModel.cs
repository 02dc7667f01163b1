namespace Gainc.FieldTools.Diagnosis;

/// <summary>z(k+1) = A z + B v + w, y = C z + n. A drifting load is one more state.</summary>
internal sealed record FitModel(Matrix A, Matrix B, Matrix C, Matrix ProcessNoise, Matrix SensorNoise)
{
    public int States => A.RowCount;

    public int Inputs => B.ColumnCount;

    public int Sensors => C.RowCount;

    /// <summary>
    /// How many of <see cref="Stretch.Drive"/>'s signals may act on each input: at first the output and a load.
    /// </summary>
    public int Drives { get; init; } = 2;

    /// <summary>A residual is a sum of parts: one from each sensor, then for each drive one from each input.</summary>
    public int Parts => Sensors + (Drives * Inputs);

    /// <summary>With every drive, which can stand in for an error in the dead time, a stiffness or a damping.</summary>
    public FitModel WithAllDrives() => this with { Drives = 3 + (2 * Sensors) };
}

/// <summary>Samples that follow each other with nothing missing, as deviations from the set point and the trim.</summary>
internal sealed record Stretch(long FirstSample, double[][] Measured, double[][] Output)
{
    public int Length => Measured.Length;

    /// <summary>The output, a unit load, the output's last change, then each sensor's value and its last change.</summary>
    public double Drive(int drive, int input, int row)
    {
        int before = Math.Max(0, row - 1);
        return drive switch
        {
            0 => Output[row][input],
            1 => 1,
            2 => Output[row][input] - Output[before][input],
            _ when drive % 2 == 1 => Measured[row][(drive - 3) / 2],
            _ => Measured[row][(drive - 3) / 2] - Measured[before][(drive - 3) / 2],
        };
    }
}
