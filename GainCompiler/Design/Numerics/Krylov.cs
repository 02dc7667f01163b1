using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Gainc.Design.Numerics;

/// <summary>Arnoldi's process, for linear maps of matrices whose own matrix would be too large to write down.</summary>
internal sealed class Krylov
{
    private const int MostVectors = 60;
    private const int MostRestarts = 8;

    // The length of anything smaller would underflow.
    private const double NegligibleStart = 1e-150;

    private readonly Func<double[], double[]> _map;
    private readonly List<double[]> _basis = [];
    private readonly List<double[]> _hessenbergColumns = [];
    private readonly double _startLength;

    private Krylov(Func<double[], double[]> map, double[] start)
    {
        _map = map;
        _startLength = Length(start);
        _basis.Add(Flat.Scaled(1 / _startLength, start));
    }

    private int Size => _hessenbergColumns.Count;

    /// <summary>The spectral radius of a map that keeps a cone, from its image of a unit inside that cone.</summary>
    /// <returns>Infinity if the map overflows, and null if the iteration does not settle.</returns>
    public static double? PerronRoot(Func<double[], double[]> map, double[] start, double tolerance)
    {
        if (Flat.Largest(start) < NegligibleStart)
        {
            return 0;
        }

        for (int restart = 0; restart <= MostRestarts; restart++)
        {
            var space = new Krylov(map, start);
            double lastRoot = double.NaN;
            while (space.Size < MostVectors)
            {
                double remainder = space.Grow();
                if (!double.IsFinite(remainder))
                {
                    return double.PositiveInfinity;
                }

                if (remainder > 0 && space.Size > 12 && space.Size % 6 != 0)
                {
                    continue;
                }

                (double root, double[] weights, double lastWeight) = space.RightmostRitzPair();

                // Far from normal, a small residual alone proves little, so the root must also have stopped moving.
                double doubt = Math.Max(remainder * lastWeight, 0.01 * Math.Abs(root - lastRoot));
                if (remainder == 0 || doubt <= tolerance * Math.Abs(root))
                {
                    return Math.Max(root, 0);
                }

                lastRoot = root;
                start = space.Size == MostVectors ? space.Combine(weights) : start;
            }
        }

        return null;
    }

    /// <summary>Solves map(x) = right by GMRES, or gives null if the residual does not fall to the tolerance.</summary>
    public static double[]? Solve(Func<double[], double[]> map, double[] right, double tolerance)
    {
        double[] solution = new double[right.Length];
        double[] residual = right;
        double goal = tolerance * Length(right);
        for (int restart = 0; restart <= MostRestarts && double.IsFinite(goal); restart++)
        {
            if (Length(residual) <= goal)
            {
                return solution;
            }

            var space = new Krylov(map, residual);
            (double[] weights, double left) = space.LeastResidual(goal);
            Flat.AddScaled(solution, 1, space.Combine(weights));
            if (!double.IsFinite(left + Flat.Largest(solution)))
            {
                return null;
            }

            if (left <= goal)
            {
                return solution;
            }

            residual = Flat.Sum(right, -1, map(solution));
        }

        return null;
    }

    private static double Length(double[] vector) => Math.Sqrt(Flat.Dot(vector, vector));

    /// <summary>Adds a vector, and returns the length of its new part: 0 once the space is invariant.</summary>
    private double Grow()
    {
        double[] next = _map(_basis[^1]);
        double[] column = new double[_basis.Count + 1];
        double before = Length(next);
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < _basis.Count; i++)
            {
                double overlap = Flat.Dot(_basis[i], next);
                column[i] += overlap;
                Flat.AddScaled(next, -overlap, _basis[i]);
            }
        }

        double after = Length(next);
        column[^1] = double.IsFinite(before) ? (after > 1e-15 * before ? after : 0) : double.NaN;
        _hessenbergColumns.Add(column);
        _basis.Add(Flat.Scaled(1 / after, next));
        return column[^1];
    }

    private double[] Combine(double[] weights)
    {
        double[] sum = new double[_basis[0].Length];
        for (int i = 0; i < weights.Length; i++)
        {
            Flat.AddScaled(sum, weights[i], _basis[i]);
        }

        return sum;
    }

    private (double Root, double[] Weights, double LastWeight) RightmostRitzPair()
    {
        if (Size == 1)
        {
            return (_hessenbergColumns[0][0], [1], 1);
        }

        Evd<double> ritz =
            Matrix.Build.Dense(Size, Size, (i, j) => i <= j + 1 ? _hessenbergColumns[j][i] : 0).Evd(Symmetricity.Asymmetric);
        int best = Enumerable.Range(0, Size).MaxBy(i => ritz.EigenValues[i].Real);

        // A complex pair keeps the real and imaginary parts of its vector in neighbouring columns.
        Matrix parts = ritz.EigenVectors.SubMatrix(0, Size, best, ritz.EigenValues[best].Imaginary > 0 ? 2 : 1);
        return (ritz.EigenValues[best].Real, parts.Column(0).ToArray(), parts.Row(Size - 1).L2Norm() / parts.FrobeniusNorm());
    }

    /// <summary>Grows the space while Givens rotations keep its least-squares problem triangular.</summary>
    private (double[] Weights, double Residual) LeastResidual(double goal)
    {
        List<(double Cos, double Sin)> rotations = [];
        double[] right = new double[MostVectors + 1];
        right[0] = _startLength;
        while (Size < MostVectors && Math.Abs(right[Size]) > goal)
        {
            Grow();
            double[] column = _hessenbergColumns[^1];
            for (int i = 0; i < Size; i++)
            {
                if (i == rotations.Count)
                {
                    double length = double.Hypot(column[i], column[i + 1]);
                    rotations.Add((column[i] / length, column[i + 1] / length));
                    (right[i], right[i + 1]) = (rotations[i].Cos * right[i], -rotations[i].Sin * right[i]);
                }

                (double cos, double sin) = rotations[i];
                (column[i], column[i + 1]) =
                    ((cos * column[i]) + (sin * column[i + 1]), (cos * column[i + 1]) - (sin * column[i]));
            }
        }

        double[] weights = right[..Size];
        for (int j = Size - 1; j >= 0; j--)
        {
            weights[j] /= _hessenbergColumns[j][j];
            Flat.AddScaled(weights.AsSpan(0, j), -weights[j], _hessenbergColumns[j]);
        }

        return (weights, Math.Abs(right[Size]));
    }
}
