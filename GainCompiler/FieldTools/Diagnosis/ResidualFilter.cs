using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Diagnosis;

/// <summary>z(k+1) = A z + B v + w, y = C z + n. A drifting load is one more state.</summary>
internal sealed record FitModel(Matrix A, Matrix B, Matrix C, Matrix ProcessNoise, Matrix SensorNoise)
{
    public int States => A.RowCount;

    public int Inputs => B.ColumnCount;

    public int Sensors => C.RowCount;

    /// <summary>
    /// A residual is a sum of parts: one from each sensor, one from each input, then one from a unit load on each input.
    /// </summary>
    public int Parts => Sensors + (2 * Inputs);
}

/// <summary>Samples that follow each other with nothing missing, as deviations from the set point and the trim.</summary>
internal sealed record Stretch(long FirstSample, double[][] Measured, double[][] Output)
{
    public int Length => Measured.Length;
}

/// <summary>The residuals of a few samples, in units of their predicted spread.</summary>
/// <param name="Products">
/// The sum of part i times part j, so that the residuals' square is w' Products w for any weights w.
/// </param>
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
    private readonly Matrix _sensorRoot, _processRoot;
    private Matrix _errorRoot;
    private bool _steady;

    /// <param name="model">With sensor noise of full rank.</param>
    /// <param name="stretches">Each starts with nothing known of the state.</param>
    /// <param name="priorSize">Far above any state.</param>
    public ResidualFilter(FitModel model, IEnumerable<Stretch> stretches, double priorSize)
    {
        _model = model;
        (_a, _b, _c) = (model.A.ToRowMajorArray(), model.B.ToRowMajorArray(), model.C.ToRowMajorArray());
        (_sensorRoot, _processRoot) = (Root(model.SensorNoise), Root(model.ProcessNoise));
        _errorRoot = priorSize * Matrix.Build.DenseIdentity(model.States);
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

    /// <summary>A square F with F F' equal to the covariance, which may be singular.</summary>
    private static Matrix Root(Matrix covariance)
    {
        List<double[]> columns = Flat.Factor(Flat.Of(covariance), covariance.RowCount);
        return Matrix.Build.Dense(
            covariance.RowCount, covariance.RowCount, (row, column) => column < columns.Count ? columns[column][row] : 0);
    }

    /// <summary>The square, lower triangular T with T T' = F F', by Givens rotations of F's columns.</summary>
    private static Matrix LowerRoot(Matrix factor)
    {
        (int rows, double[] entries) = (factor.RowCount, factor.ToColumnMajorArray());
        for (int pivot = 0; pivot < rows; pivot++)
        {
            for (int other = pivot + 1; other < factor.ColumnCount; other++)
            {
                Span<double> kept = entries.AsSpan(pivot * rows, rows), emptied = entries.AsSpan(other * rows, rows);
                double length = double.Hypot(kept[pivot], emptied[pivot]);
                (double cosine, double sine) = (kept[pivot] / length, emptied[pivot] / length);
                for (int row = pivot; row < rows && length > 0; row++)
                {
                    (kept[row], emptied[row]) =
                        ((cosine * kept[row]) + (sine * emptied[row]), (cosine * emptied[row]) - (sine * kept[row]));
                }
            }
        }

        return Matrix.Build.Dense(rows, rows, entries[..(rows * rows)]);
    }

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

    /// <summary>
    /// The gain depends only on how far into a stretch the row is, so all stretches share one Riccati recursion.
    /// </summary>
    private Step StepAt(int row)
    {
        while (!_steady && _steps.Count <= row)
        {
            // S = C P C' + V,  L = P C' / S,  P <- A (P - L S L') A' + W. The first P is so much larger than V that only their
            // square
            // roots keep enough digits: [V^½, C P^½; 0, P^½] is rotated into [S^½, 0; L S^½, (P - L S L')^½].
            (int states, int sensors) = (_model.States, _model.Sensors);
            Matrix before = _sensorRoot.DiagonalStack(_errorRoot);
            before.SetSubMatrix(0, sensors, _model.C * _errorRoot);
            Matrix after = LowerRoot(before), spreadRoot = after.SubMatrix(0, sensors, 0, sensors);
            Matrix whitening = spreadRoot.Inverse();
            Matrix next = LowerRoot((_model.A * after.SubMatrix(sensors, states, sensors, states)).Append(_processRoot));
            _steady = next.RowNorms(2).Zip(_errorRoot.RowNorms(2))
                .All(pair => Math.Abs(pair.First - pair.Second) <= Converged * pair.First);
            _errorRoot = next;
            _steps.Add(new Step(
                (after.SubMatrix(sensors, states, 0, sensors) * whitening).ToRowMajorArray(),
                whitening.ToRowMajorArray(),
                spreadRoot.Diagonal().Sum(entry => Math.Log(Math.Abs(entry)))));
        }

        return _steps[Math.Min(row, _steps.Count - 1)];
    }

    private sealed record Step(double[] Gain, double[] Whitening, double LogSpread);
}
