using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Analysis;

/// <summary>
/// Samples that repeat for ever. L takes the second moments once round the cycle, and a rate z stands for L divided by z at every
/// sample. The mean loop's part of L is inverted by doubling, however slow its poles, which leaves a Krylov method little to do.
/// </summary>
internal sealed class JumpCycle
{
    private const int MostRefinements = 4;

    private readonly int _size, _modes;
    private readonly double _memory;
    private readonly Job _job;
    private readonly Matrix[] _means;
    private MatrixPowers? _forwardPowers, _backPowers;

    /// <param name="shares">How likely each mode is at the first sample, in the long run.</param>
    /// <param name="memory">By how much a difference between modes fades in a sample, at most.</param>
    public JumpCycle(JumpSample[] samples, double[] shares, double memory, Job job)
    {
        (Samples, _modes, _size, _memory, _job) = (samples, shares.Length, samples[0].Linear.States, memory, job);
        Shares = new double[samples.Length][];
        for (int k = 0; k < samples.Length; k++)
        {
            (Shares[k], shares) = (shares, samples[k].Shares(shares));
        }

        _means = [.. samples.Select((sample, k) => sample.Mean(Shares[k]))];
    }

    public JumpSample[] Samples { get; }

    /// <summary>How likely each mode is at each sample.</summary>
    public double[][] Shares { get; }

    private double[] Identities => [.. Enumerable.Repeat(Flat.Identity(_size), _modes).SelectMany(identity => identity)];

    /// <summary>Whether the radius is proved to be below a rate, by a P ≻ 0 with P − L'(P) ≻ 0.</summary>
    public bool IsStable(double rate = ClosedLoop.StableBelow)
    {
        if (!Powers(forward: false).Decays(-Samples.Length * Math.Log(rate)))
        {
            return false;
        }

        double[] identities = Identities, solution = new double[identities.Length], residual = identities;

        // A residual below 1 in norm leaves P − L'(P) positive definite, so a rough solution is a proof.
        for (int refinement = 0; refinement < MostRefinements; refinement++)
        {
            if (Solve(residual, rate, forward: false, 0.1 / Math.Sqrt(Flat.Dot(residual, residual))) is not { } step)
            {
                return false;
            }

            Flat.AddScaled(solution, 1, step);
            double[] excess = Flat.Sum(solution, -1, Round(solution, rate, forward: false));
            if (IsDefinite(excess))
            {
                return IsDefinite(solution);
            }

            residual = Flat.Sum(identities, -1, excess);
        }

        return false;
    }

    /// <summary>The mean-square radius, for one sample.</summary>
    public double Radius()
    {
        // Over a long cycle the growth would leave a double's range, so it is measured against the mean loop's.
        double mean = Math.Exp(2 * Powers(forward: false).LogRadius() / Samples.Length);
        double scale = Samples.Length > 1 && mean is > 1e-3 and < 1e3 ? mean : 1;
        double? root = Krylov.PerronRoot(p => Round(p, scale, forward: false), Round(Identities, scale, forward: false), 1e-9);
        bool stable = IsStable();
        if (root is > 0 and < double.PositiveInfinity && scale * Math.Pow(root.Value, 1.0 / Samples.Length) is var radius
            && stable == (radius < ClosedLoop.StableBelow))
        {
            return radius;
        }

        // Slow poles crowd the spectrum too closely for Arnoldi's method. The proof of stability still tells the two sides apart.
        (double low, double high) = stable ? (0, ClosedLoop.StableBelow) : (1, 2);
        for (; !stable && !IsStable(high); (low, high) = (high, high * high))
        {
            if (high > 1e100)
            {
                return double.PositiveInfinity;
            }
        }

        while (high - low > Math.Max(1e-10, 1e-5 * Math.Abs(1 - high)))
        {
            double middle = (low + high) / 2;
            (low, high) = IsStable(middle) ? (low, middle) : (middle, high);
        }

        return low;
    }

    /// <summary>The second moments at each sample in the long run. The loop must be stable at the rate.</summary>
    /// <param name="kick">
    /// Moments that are added at the start of each cycle. Without noise, the result is also one kick's sum over all time.
    /// </param>
    /// <returns>Null if they could not be computed.</returns>
    public double[][]? Moments(double rate = 1, double[]? kick = null, bool withNoise = true)
    {
        double[][] From(double[] first)
        {
            double[][] moments = [first, .. new double[Samples.Length][]];
            for (int k = 0; k < Samples.Length; k++)
            {
                moments[k + 1] = Samples[k].Forward(moments[k], 1 / rate, withNoise ? Shares[k] : null);
            }

            return moments;
        }

        double[] source = From(new double[_modes * _size * _size])[^1];
        return Solve(kick is null ? source : Flat.Sum(source, 1, kick), rate, forward: true) is { } steady
            ? From(steady)[..^1]
            : null;
    }

    /// <summary>The cost-to-go after each sample, closely enough for a gradient.</summary>
    public double[][]? CostsToGo(double rate)
    {
        double[][] From(double[] last)
        {
            double[][] costs = [.. new double[Samples.Length][], last];
            for (int k = Samples.Length - 1; k >= 0; k--)
            {
                costs[k] = Flat.Sum(Samples[k].StateCost(), 1, Samples[k].Back(costs[k + 1], 1 / rate));
            }

            return costs;
        }

        return Solve(From(new double[_modes * _size * _size])[0], rate, forward: false, 1e-7) is { } steady
            ? From(steady)[1..]
            : null;
    }

    /// <summary>Solves X = source + L(X), or the same with L's adjoint.</summary>
    private double[]? Solve(double[] source, double rate, bool forward, double tolerance = 1e-11)
    {
        double[] Excess(double[] x) => Flat.Sum(x, -1, Round(x, rate, forward));
        return Krylov.Solve(v => Excess(Precondition(v, rate, forward)), source, tolerance) is { } found
            ? Precondition(found, rate, forward)
            : null;
    }

    private double[] Round(double[] x, double rate, bool forward)
    {
        for (int k = 0; k < Samples.Length; k++)
        {
            _job.Step();
            x = forward ? Samples[k].Forward(x, 1 / rate) : Samples[^(k + 1)].Back(x, 1 / rate);
        }

        return x;
    }

    /// <summary>
    /// Inverts the mean loop, in which what the modes have in common evolves alone, and the rest fades with their memory.
    /// </summary>
    private double[] Precondition(double[] all, double rate, bool forward)
    {
        double[] SolveMean(double[] source, double at) =>
            Powers(forward).SolveLyapunov(source, -Samples.Length * Math.Log(at)) ?? source;
        double[] common = new double[_size * _size], result = new double[all.Length];
        for (int mode = 0; mode < _modes; mode++)
        {
            Flat.AddScaled(common, forward ? 1 : Shares[0][mode], Samples[0].Of(all, mode));
        }

        double[] solved = SolveMean(common, rate);
        for (int mode = 0; mode < _modes; mode++)
        {
            double share = forward ? Shares[0][mode] : 1;
            double[] rest = Flat.Sum(Samples[0].Of(all, mode).ToArray(), -share, common);
            Flat.Sum(_memory > 0 ? SolveMean(rest, rate / _memory) : rest, share, solved).CopyTo(Samples[0].Of(result, mode));
        }

        return result;
    }

    private MatrixPowers Powers(bool forward) => forward
        ? _forwardPowers ??= new MatrixPowers([.. _means.Reverse().Select(mean => new SparseMap(mean.Transpose()))])
        : _backPowers ??= new MatrixPowers([.. _means.Select(mean => new SparseMap(mean))]);

    private bool IsDefinite(double[] all) => all.Chunk(_size * _size).All(matrix => Flat.Factor(matrix, _size).Count == _size);
}
