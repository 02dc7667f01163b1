using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Diagnosis;

/// <summary>The residuals of a few samples, in units of their predicted spread.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Products">The sum of part i times part j, so that their square is w' Products w for any weights w.</param>
internal sealed record ResidualBlock(long Sample, int Count, double[] Products);

/// <summary>
/// The Kalman estimator of a model, run over a recording. Unlike the controller's it knows the outputs that were applied, so lost
/// packets add nothing to its residuals, and if the model is right they are white with a known spread.
/// </summary>
internal sealed class ResidualFilter
{
    /// <summary>Each block has its own noise level in the fit, so a disturbed moment spoils only its own.</summary>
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

    /// <summary>Each holds the residuals of all the sensors.</summary>
    public List<ResidualBlock> Blocks { get; } = [];

    /// <summary>The same blocks, split by sensor.</summary>
    public List<ResidualBlock> SensorBlocks { get; } = [];

    public int Rows { get; private set; }

    /// <summary>By sample, the square of the stated model's residual, and of the part of it that the outputs make.</summary>
    public Dictionary<long, (double Residual, double OfOutputs)> Sizes { get; } = [];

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
        double[][] products = NoProducts();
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
                    (int kind, int input) = Math.DivRem(part - sensors, inputs);
                    double drive = stretch.Drive(kind, input, row);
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
            Rows++;
            Sizes[stretch.FirstSample + row] =
                (Square(whitened, 0, sensors + inputs), Square(whitened, sensors, sensors + inputs));
            for (int sensor = 0; sensor < sensors; sensor++)
            {
                for (int i = 0, at = 0; i < parts; i++)
                {
                    for (int j = 0; j < parts; j++)
                    {
                        products[sensor][at++] += whitened[(i * sensors) + sensor] * whitened[(j * sensors) + sensor];
                    }
                }
            }

            if (row + 1 == first + ((stretch.Length - first) * block / blocks))
            {
                Keep(stretch.FirstSample + blockStart, row + 1 - blockStart, products);
                (products, blockStart, block) = (NoProducts(), row + 1, block + 1);
            }
        }
    }

    private double Square(double[] whitened, int firstPart, int endPart)
    {
        double square = 0;
        for (int sensor = 0; sensor < _model.Sensors; sensor++)
        {
            double sum = 0;
            for (int part = firstPart; part < endPart; part++)
            {
                sum += whitened[(part * _model.Sensors) + sensor];
            }

            square += sum * sum;
        }

        return square;
    }

    private double[][] NoProducts() =>
        [.. Enumerable.Range(0, _model.Sensors).Select(_ => new double[_model.Parts * _model.Parts])];

    private void Keep(long sample, int rows, double[][] products)
    {
        SensorBlocks.AddRange(products.Select(own => new ResidualBlock(sample, rows, own)));
        Blocks.Add(new ResidualBlock(
            sample, rows * products.Length, [.. products[0].Select((_, at) => products.Sum(own => own[at]))]));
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
