namespace Gainc.FieldTools.Diagnosis;

/// <summary>z(k+1) = A z + B v + w, y = C z + n. A drifting load is one more state.</summary>
internal sealed record FitModel(Matrix A, Matrix B, Matrix C, Matrix ProcessNoise, Matrix SensorNoise)
{
    public int States => A.RowCount;

    public int Inputs => B.ColumnCount;

    public int Sensors => C.RowCount;

    /// <summary>A residual is a sum of parts: one from each sensor, one from each input, then one from a unit load on each input.</summary>
    public int Parts => Sensors + (2 * Inputs);
}

/// <summary>Samples that follow each other with nothing missing, as deviations from the set point and the trim.</summary>
internal sealed record Stretch(long FirstSample, double[][] Measured, double[][] Output)
{
    public int Length => Measured.Length;
}

/// <summary>The residuals of a few samples, in units of their predicted spread.</summary>
/// <param name="Products">The sum of part i times part j, so that the residuals' square is w' Products w for any weights w.</param>
internal sealed record ResidualBlock(long Sample, int Rows, double[] Products);

/// <summary>
/// The Kalman estimator of a model, run over a recording. Unlike the controller's it knows the outputs that were applied, so lost
/// packets add nothing to its residuals, and if the model is right they are white with a known spread.
/// </summary>
internal sealed class ResidualFilter
{
    /// <summary>Each block has its own noise level in the fit, so a knock or a step of the load spoils only its own.</summary>
    private const int BlockRows = 20;

    private const double Converged = 1e-5;

    private readonly FitModel _model;
    private readonly double[] _a, _b, _c;
    private readonly List<Step> _steps = [];
    private Matrix _error;
    private bool _steady;

    /// <param name="model">With sensor noise of full rank.</param>
    /// <param name="stretches">Each starts with nothing known of the state.</param>
    /// <param name="priorVariance">Far above the square of any state.</param>
    public ResidualFilter(FitModel model, IEnumerable<Stretch> stretches, double priorVariance)
    {
        _model = model;
        (_a, _b, _c) = (model.A.ToRowMajorArray(), model.B.ToRowMajorArray(), model.C.ToRowMajorArray());
        _error = priorVariance * Matrix.Build.DenseIdentity(model.States);
        foreach (Stretch stretch in stretches)
        {
            Run(stretch);
        }
    }

    public List<ResidualBlock> Blocks { get; } = [];

    /// <summary>The sum over the blocks' rows of half the logarithm of the determinant of the residuals' covariance.</summary>
    public double LogSpread { get; private set; }

    /// <summary>The rows at the start of a stretch that only find the state.</summary>
    public static int SettlingRows(FitModel model) => (model.States + model.Sensors - 1) / model.Sensors;

    private static void AddProduct(double[] matrix, ReadOnlySpan<double> vector, double factor, Span<double> sum)
    {
        for (int row = 0, at = 0; row < sum.Length; row++)
        {
            double product = 0;
            foreach (double value in vector)
            {
                product += matrix[at++] * value;
            }

            sum[row] += factor * product;
        }
    }

    private void Run(Stretch stretch)
    {
        (int states, int sensors, int inputs, int parts) = (_model.States, _model.Sensors, _model.Inputs, _model.Parts);
        int first = SettlingRows(_model), blocks = Math.Max(1, (stretch.Length - first) / BlockRows);
        double[][] estimates = [.. Enumerable.Range(0, parts).Select(_ => new double[states])];
        double[] residual = new double[sensors], whitened = new double[parts * sensors], next = new double[states];
        double[] products = new double[parts * parts];
        for (int row = 0, block = 1, blockStart = first; row < stretch.Length; row++)
        {
            Step step = StepAt(row);
            Array.Clear(whitened);
            for (int part = 0; part < parts; part++)
            {
                // e = y - C z;  z <- A (z + L e) + B v, with only this part's share of y and v.
                double[] estimate = estimates[part];
                Array.Clear(residual);
                Array.Clear(next);
                if (part < sensors)
                {
                    residual[part] = stretch.Measured[row][part];
                }
                else
                {
                    int input = (part - sensors) % inputs;
                    double drive = part < sensors + inputs ? stretch.Output[row][input] : 1;
                    for (int state = 0; state < states; state++)
                    {
                        next[state] = drive * _b[(state * inputs) + input];
                    }
                }

                AddProduct(_c, estimate, -1, residual);
                AddProduct(step.Whitening, residual, 1, whitened.AsSpan(part * sensors, sensors));
                AddProduct(step.Gain, residual, 1, estimate);
                AddProduct(_a, estimate, 1, next);
                (estimates[part], next) = (next, estimate);
            }

            if (row < first)
            {
                continue;
            }

            LogSpread += step.LogSpread;
            for (int part = 0; part < parts; part++)
            {
                AddProduct(whitened, whitened.AsSpan(part * sensors, sensors), 1, products.AsSpan(part * parts, parts));
            }

            if (row + 1 == first + ((stretch.Length - first) * block / blocks))
            {
                Blocks.Add(new ResidualBlock(stretch.FirstSample + blockStart, row + 1 - blockStart, products));
                (products, blockStart, block) = (new double[parts * parts], row + 1, block + 1);
            }
        }
    }

    /// <summary>The gain depends only on how far into a stretch the row is, so all stretches share one Riccati recursion.</summary>
    private Step StepAt(int row)
    {
        while (!_steady && _steps.Count <= row)
        {
            // S = C P C' + V,  L = P C' / S,  P <- A (J P J' + L V L') A' + W with J = I - L C: a form that stays positive in rounding.
            Matrix c = _model.C, spread = (c * _error * c.Transpose()) + _model.SensorNoise;
            spread = ((spread + spread.Transpose()) / 2) + Matrix.Build.DenseOfDiagonalVector(1e-10 * spread.Diagonal());
            Matrix root = spread.Cholesky().Factor, whitening = root.Inverse();
            Matrix gain = _error * c.Transpose() * whitening.TransposeThisAndMultiply(whitening);
            Matrix kept = Matrix.Build.DenseIdentity(_model.States) - (gain * c);
            Matrix corrected = (kept * _error * kept.Transpose()) + (gain * _model.SensorNoise * gain.Transpose());
            Matrix error = (_model.A * corrected * _model.A.Transpose()) + _model.ProcessNoise;
            _steady = error.Diagonal().Zip(_error.Diagonal()).All(pair => Math.Abs(pair.First - pair.Second) <= Converged * pair.First);
            _error = (error + error.Transpose()) / 2;
            _steps.Add(new Step(gain.ToRowMajorArray(), whitening.ToRowMajorArray(), root.Diagonal().Sum(Math.Log)));
        }

        return _steps[Math.Min(row, _steps.Count - 1)];
    }

    private sealed record Step(double[] Gain, double[] Whitening, double LogSpread);
}
