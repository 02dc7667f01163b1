using Gainc.Design.Model;
using Gainc.Design.Numerics;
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

    private readonly Dynamics _dynamics;
    private readonly SparseMap[] _means;
    private readonly MatrixPowers _meanPowers;

    public ClosedLoop(Dynamics dynamics, IReadOnlyList<Matrix> gains)
    {
        _dynamics = dynamics;
        _means = [.. gains.Select(dynamics.MeanClosedLoop)];
        _meanPowers = new MatrixPowers(_means);
    }

    /// <summary>A radius with enough digits to show which side of 1 it is on.</summary>
    public static string Format(double radius) => radius switch
    {
        <= 0.999 => $"{radius:g4}",
        < 1.001 => $"{radius:0.0##########}",
        _ => $"{radius:g5}",
    };

    public bool IsStable() => ScatterGain(StableBelow) < 1;

    /// <summary>The mean-square radius, for one sample: the rate at which the gain round the scatter is 1.</summary>
    public double Radius()
    {
        double meanRadius = Math.Exp(2 * _meanPowers.LogRadius() / _means.Length);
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
        if (!_meanPowers.Decays(LogWeight(rate)))
        {
            return null;
        }

        double[]? source = _dynamics.IsRandom ? Krylov.Solve(v => Flat.Sum(v, -1, RoundScatter(v, rate)), q, 1e-12) : q;
        return source is null ? null : SolveMean(source, rate);
    }

    /// <summary>Solves X = Q + L̄(X), or gives null if the mean loop is not stable at that rate.</summary>
    public double[]? SolveMean(double[] q, double rate = 1) => _meanPowers.SolveLyapunov(q, LogWeight(rate));

    private double LogWeight(double rate) => -_means.Length * Math.Log(rate);

    private double ScatterGain(double rate)
    {
        if (!_meanPowers.Decays(LogWeight(rate)))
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

    /// <summary>N (1 − L̄)⁻¹ v. The scatter is carried apart from the mean, since a difference would lose it to rounding.</summary>
    private double[] RoundScatter(double[] v, double rate)
    {
        double[] mean = SolveMean(v, rate)!;
        double[]? scatter = null;
        for (int k = _means.Length - 1; k >= 0; k--)
        {
            scatter = scatter is null ? new double[v.Length] : _dynamics.Expect(_means[k], scatter, 1 / rate);
            _dynamics.AddScatter(mean, 1 / rate, scatter, _dynamics.States);
            mean = k > 0 ? _means[k].Congruence(mean, 1 / rate) : mean;
        }

        return scatter!;
    }
}
