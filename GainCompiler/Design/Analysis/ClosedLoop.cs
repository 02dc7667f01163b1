using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;
using MathNet.Numerics.RootFinding;

namespace Gainc.Design.Analysis;

/// <summary>
/// The loop under a repeating cycle of gains, seen through L(X) = E[F_σ' X F_σ] over one period. L is the mean loop's map L̄
/// plus the scatter N that losses add. L̄ is inverted by doubling, however slow its poles, and N has low rank, so a Krylov
/// method on N (1 − L̄)⁻¹ ends in a few steps. A rate z stands for L divided by z at every sample. Not for several threads.
/// </summary>
internal sealed class ClosedLoop
{
    /// <summary>A radius above this cannot be told from 1.</summary>
    public const double StableBelow = 1 - 1e-11;

    // Over a period this long, growth can pass the range of a double, and one mode usually outlives all others.
    private const int LongPeriod = 200;
    private const int MostPeriodsFollowed = 6;
    private const int StepsBetweenScalings = 8;
    private const double Vanished = 1e-200;

    private readonly Job _job;
    private readonly Dynamics _dynamics;
    private readonly SparseMap[] _means;

    public ClosedLoop(Dynamics dynamics, IReadOnlyList<Matrix> gains, Job? job = null)
    {
        (_dynamics, _job) = (dynamics, job ?? Job.Silent);
        _means = new SparseMap[gains.Count];
        for (int k = 0; k < _means.Length; k++)
        {
            _job.Step();
            _means[k] = dynamics.MeanClosedLoop(gains[k]);
        }
    }

    private MatrixPowers MeanPowers => field ??= new MatrixPowers(_means, _job.Step);

    /// <summary>A radius with enough digits to show which side of 1 it is on.</summary>
    public static string Format(double radius) => radius switch
    {
        <= 0.999 => $"{radius:g4}",
        < 1.001 => $"{radius:0.0##########}",
        _ => $"{radius:g5}",
    };

    public bool IsStable() => LongPeriodRadius() is { } radius ? radius < StableBelow : ScatterGain(StableBelow) < 1;

    /// <summary>The mean-square radius, for one sample: the rate at which the gain round the scatter is 1.</summary>
    public double Radius()
    {
        if (LongPeriodRadius() is { } radius)
        {
            return radius;
        }

        double meanRadius = Math.Exp(2 * MeanPowers.LogRadius() / _means.Length);
        if (!_dynamics.IsRandom || !double.IsFinite(meanRadius))
        {
            return double.IsNaN(meanRadius) ? double.PositiveInfinity : meanRadius;
        }

        // The gain falls like 1 / (z − meanRadius), so it is nearly a straight line between logarithms.
        Dictionary<double, double> known = [];
        double LogGain(double logGap) => known.TryGetValue(logGap, out double logGain)
            ? logGain
            : known[logGap] = Math.Clamp(Math.Log(ScatterGain(meanRadius + Math.Exp(logGap))), -100, 100);

        double near = Math.Log(meanRadius < StableBelow ? 1 - meanRadius : meanRadius / 8);
        double direction = LogGain(near) > 0 ? 1 : -1;
        for (double stride = 1; Math.Abs(near) < 700; stride *= 2)
        {
            double closest = Math.Log(1e-11 * Math.Max(meanRadius, 1e-3));
            double far = Math.Max(near + (direction * stride), closest);
            if (LogGain(far) * direction <= 0)
            {
                return meanRadius + Math.Exp(Brent.FindRoot(LogGain, Math.Min(near, far), Math.Max(near, far), 1e-9, 200));
            }

            if (far == closest && direction < 0)
            {
                return meanRadius;
            }

            near = far;
        }

        return double.PositiveInfinity;
    }

    /// <summary>Solves X = Q + L(X) at a rate above the radius. Null if that fails.</summary>
    public double[]? Solve(double[] q, double rate = 1)
    {
        if (!MeanPowers.Decays(LogWeight(rate)))
        {
            return null;
        }

        double[]? source = _dynamics.IsRandom ? Krylov.Solve(v => Flat.Sum(v, -1, RoundScatter(v, rate)), q, 1e-12) : q;
        return source is null ? null : SolveMean(source, rate);
    }

    /// <summary>Solves X = Q + L̄(X), or gives null if the mean loop is not stable at that rate.</summary>
    public double[]? SolveMean(double[] q, double rate = 1) => MeanPowers.SolveLyapunov(q, LogWeight(rate));

    /// <summary>
    /// Power iteration in logarithms. Null if the period is short, or the growth of successive periods differs.
    /// </summary>
    private double? LongPeriodRadius()
    {
        double[] shape = _means.Length < LongPeriod ? [] : Flat.Identity(_dynamics.States);
        double lastLogGrowth = double.NaN;
        for (int period = 0; period < MostPeriodsFollowed && shape.Length > 0; period++)
        {
            double logGrowth = 0;
            for (int k = _means.Length - 1; k >= 0; k--)
            {
                _job.Step();
                shape = _dynamics.Expect(_means[k], shape);
                logGrowth += k % StepsBetweenScalings == 0 ? Flat.Normalise(shape) : 0;
                if (!double.IsFinite(logGrowth))
                {
                    return double.IsNegativeInfinity(logGrowth) ? 0 : double.PositiveInfinity;
                }
            }

            if (Math.Abs(logGrowth - lastLogGrowth) <= 1e-9 * Math.Abs(logGrowth))
            {
                return Math.Exp(logGrowth / _means.Length);
            }

            lastLogGrowth = logGrowth;
        }

        return null;
    }

    private double LogWeight(double rate) => -_means.Length * Math.Log(rate);

    private double ScatterGain(double rate)
    {
        if (!MeanPowers.Decays(LogWeight(rate)))
        {
            return double.PositiveInfinity;
        }

        if (!_dynamics.IsRandom)
        {
            return 0;
        }

        return Krylov.PerronRoot(v => RoundScatter(v, rate), RoundScatter(Flat.Identity(_dynamics.States), rate), 1e-10)
            ?? throw new CheckFailedException(
                "The mean-square radius did not settle, so stability is not verified. Scale the states to similar sizes.");
    }

    /// <summary>
    /// N (1 − L̄)⁻¹ v. The scatter is carried apart from the mean, since a difference would lose it to rounding.
    /// </summary>
    private double[] RoundScatter(double[] v, double rate)
    {
        double[] mean = SolveMean(v, rate)!;
        double[]? scatter = null;
        double vanished = Vanished * Flat.Largest(v);
        for (int k = _means.Length - 1; k >= 0; k--)
        {
            _job.Step();
            scatter = scatter is null ? new double[v.Length] : _dynamics.Expect(_means[k], scatter, 1 / rate);
            _dynamics.AddScatter(mean, 1 / rate, scatter, _dynamics.States);
            mean = k > 0 ? _means[k].Congruence(mean, 1 / rate) : mean;

            // The rest of the period would be worked in subnormal numbers, which are slow and add nothing.
            if (k % LongPeriod == LongPeriod - 1 && Flat.Largest(mean) + Flat.Largest(scatter) < vanished)
            {
                return new double[v.Length];
            }
        }

        return scatter!;
    }
}
