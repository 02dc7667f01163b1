using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Robustness;

/// <summary>One path's losses as a two-state Markov chain.</summary>
/// <param name="Loss">The long-run share of packets lost.</param>
/// <param name="LossAfterLoss">At least the loss; equal to it when losses are independent.</param>
internal readonly record struct BurstLaw(double Loss, double LossAfterLoss)
{
    public double LossAfterArrival => Loss >= 1 ? 1 : Loss * (1 - LossAfterLoss) / (1 - Loss);
}

/// <summary>
/// The loop under fixed gains while one path loses in bursts. It keeps a cost-to-go for each fate s of that path's packet,
/// L(X)_s = E[F_σ' (Σ_t p_st X_t) F_σ | s], and is stable exactly when X − L(X) ≻ 0 has a solution X ≻ 0.
/// </summary>
internal sealed class BurstyLoop
{
    private const int MostRefinements = 4;

    private readonly int _states;
    private readonly ClosedLoop _independent;
    private readonly Dynamics _lost;
    private readonly Dynamics _arrived;
    private readonly (SparseMap Lost, SparseMap Arrived)[] _means;

    public BurstyLoop(Problem problem, int path, IReadOnlyList<Matrix> gains)
    {
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(problem);
        _independent = new ClosedLoop(NetworkDynamics.Build(problem, patterns), gains);
        _lost = NetworkDynamics.Build(problem, LossLaw.WithLoss(patterns, path, 1));
        _arrived = NetworkDynamics.Build(problem, LossLaw.WithLoss(patterns, path, 0));
        _means = [.. gains.Select(gain => (_lost.MeanClosedLoop(gain), _arrived.MeanClosedLoop(gain)))];
        _states = _lost.States;
    }

    /// <summary>Whether a solution was found that proves the mean-square radius to be below a rate.</summary>
    public bool IsStable(BurstLaw law, double rate = ClosedLoop.StableBelow)
    {
        double[] Excess(double[] x) => Flat.Sum(x, -1, Period(x, law, rate));
        double[] identities = [.. Flat.Identity(_states), .. Flat.Identity(_states)];
        double[] solution = new double[identities.Length];
        double[] residual = identities;

        // A residual below 1 in norm leaves X − L(X) positive definite, so a rough solution is a proof.
        for (int refinement = 0; refinement < MostRefinements; refinement++)
        {
            double tolerance = 0.1 / Math.Sqrt(Flat.Dot(residual, residual));
            if (Krylov.Solve(v => Excess(Precondition(v, law, rate)), residual, tolerance) is not { } source)
            {
                return false;
            }

            Flat.AddScaled(solution, 1, Precondition(source, law, rate));
            double[] excess = Excess(solution);
            if (IsDefinite(excess))
            {
                return IsDefinite(solution);
            }

            residual = Flat.Sum(identities, -1, excess);
        }

        return false;
    }

    private static (double[] Lost, double[] Arrived) Split(double[] pair) => (pair[..(pair.Length / 2)], pair[(pair.Length / 2)..]);

    private static double[] Mix(double loss, double[] lost, double[] arrived) =>
        Flat.Sum(Flat.Scaled(loss, lost), 1 - loss, arrived);

    private bool IsDefinite(double[] pair)
    {
        (double[] lost, double[] arrived) = Split(pair);
        return Flat.Factor(lost, _states).Count == _states && Flat.Factor(arrived, _states).Count == _states;
    }

    private double[] Period(double[] pair, BurstLaw law, double rate)
    {
        (double[] lost, double[] arrived) = Split(pair);
        for (int k = _means.Length - 1; k >= 0; k--)
        {
            (lost, arrived) = (
                _lost.Expect(_means[k].Lost, Mix(law.LossAfterLoss, lost, arrived), 1 / rate),
                _arrived.Expect(_means[k].Arrived, Mix(law.LossAfterArrival, lost, arrived), 1 / rate));
        }

        return [.. lost, .. arrived];
    }

    /// <summary>
    /// Inverts the mean loop, in which the pair's average evolves alone and its difference fades with the chain's memory.
    /// </summary>
    private double[] Precondition(double[] pair, BurstLaw law, double rate)
    {
        (double[] lost, double[] arrived) = Split(pair);
        double[] average = Mix(law.Loss, lost, arrived);
        double[] difference = Flat.Sum(lost, -1, arrived);
        double memory = Math.Max(law.LossAfterLoss - law.LossAfterArrival, 1e-9);
        average = _independent.SolveMean(average, rate) ?? average;
        difference = _independent.SolveMean(difference, rate / memory) ?? difference;
        return [.. Flat.Sum(average, 1 - law.Loss, difference), .. Flat.Sum(average, -law.Loss, difference)];
    }
}
