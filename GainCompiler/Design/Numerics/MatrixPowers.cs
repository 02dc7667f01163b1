namespace Gainc.Design.Numerics;

/// <summary>
/// Φ, Φ², Φ⁴, … for a product Φ of matrices, each kept as a logarithm and a matrix of unit size. Squaring reaches a pole at
/// 1 − 1e-8 in 30 products, and keeps the exact zeros of a delay line that an eigenvalue routine would smear.
/// </summary>
internal sealed class MatrixPowers
{
    private const int MostSquarings = 50;

    private readonly int _size;
    private readonly List<SparseMap> _powers = [];
    private readonly List<double> _logSizes = [];
    private double[] _last;

    /// <param name="factors">Φ is the last times … times the first.</param>
    /// <param name="onFactor">Called before each is multiplied in.</param>
    public MatrixPowers(IReadOnlyList<SparseMap> factors, Action? onFactor = null)
    {
        _size = factors[0].Columns;
        _last = Flat.Identity(_size);
        double logSize = 0;
        for (int i = factors.Count - 1; i >= 0; i--)
        {
            onFactor?.Invoke();
            _last = factors[i].After(_last);
            logSize += Flat.Normalise(_last);
        }

        _powers.Add(new SparseMap(_last, _size));
        _logSizes.Add(logSize);
    }

    /// <summary>The logarithm of Φ's spectral radius.</summary>
    public double LogRadius()
    {
        int j = 0;
        while (j < MostSquarings)
        {
            double shrinkage = LogSize(j + 1) - (2 * LogSize(j));
            j++;
            if (!double.IsFinite(LogSize(j)))
            {
                return LogSize(j);
            }

            // A long chain of equal poles: further squares would lose the diagonal against the corner.
            if (j >= 2 && shrinkage < Math.Log(Flat.Negligible) / 3)
            {
                break;
            }
        }

        // log ‖Φ^k‖ ≈ k log ρ + a log k + b, and the second difference removes a and b.
        return Math.ScaleB(LogSize(j) - (2 * LogSize(j - 1)) + LogSize(j - 2), 2 - j);
    }

    /// <summary>Whether weight^k ‖Φ^k‖² dies away.</summary>
    public bool Decays(double logWeight) => Terms(logWeight) is not null;

    /// <summary>Solves X = Q + weight · Φ'XΦ by doubling, or gives null where the sum diverges.</summary>
    public double[]? SolveLyapunov(double[] q, double logWeight)
    {
        if (Terms(logWeight) is not { } terms)
        {
            return null;
        }

        double[] x = (double[])q.Clone();
        for (int j = 0; j < terms; j++)
        {
            _powers[j].AddCongruence(x, Math.Exp(LogTerm(j, logWeight)), x, _size);
        }

        return x;
    }

    private int? Terms(double logWeight)
    {
        for (int j = 0; j <= MostSquarings - 5 && LogTerm(j, logWeight) < 600; j++)
        {
            if (LogTerm(j, logWeight) < -60)
            {
                return j;
            }
        }

        return null;
    }

    private double LogTerm(int j, double logWeight) => (2 * LogSize(j)) + Math.ScaleB(logWeight, j);

    private double LogSize(int j)
    {
        while (_powers.Count <= j)
        {
            _last = _powers[^1].After(_last);
            _logSizes.Add((2 * _logSizes[^1]) + Flat.Normalise(_last));
            _powers.Add(new SparseMap(_last, _size));
        }

        return _logSizes[j];
    }
}
