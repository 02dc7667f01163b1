using Gainc.Design.Problems;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>What a trace says about its path.</summary>
/// <param name="Trace">The measurements.</param>
/// <param name="Losses">Of the packets that never arrived.</param>
/// <param name="Runs">Their bursts and outages.</param>
/// <param name="Delays">Null for a trace of loss only.</param>
internal sealed record PathFit(Trace Trace, LossStatistics Losses, LossRuns Runs, DelayDistribution? Delays)
{
    /// <summary>Set when there is a problem to fit.</summary>
    public DeadlineChoice? Choice { get; init; }

    public string Name => Trace.Name;

    public static PathFit Of(Trace trace)
    {
        bool[] arrived = trace.Arrived();
        DelayDistribution? delays = trace.HasDelays ? new DelayDistribution(trace) : null;
        return new PathFit(trace, new LossStatistics(arrived), new LossRuns(arrived), delays);
    }

    /// <summary>
    /// Failover carries the loop through an outage, so it is no part of the loss, unless there is no other path.
    /// </summary>
    public int OutagePacketsLeftOut(Problem problem) => problem.Paths.Count > 1 ? Runs.Outages.Sum() : 0;
}

/// <param name="Path">With the chosen delay, and the loss and burst to design for.</param>
/// <param name="BudgetMillis">What the delay leaves to the network.</param>
/// <param name="Misses">Of the packets that were lost or late, less any outages that are left to failover.</param>
/// <param name="Curve">The costs of the deadlines around the chosen one.</param>
internal sealed record DeadlineChoice(
    NetworkPath Path, float BudgetMillis, LossStatistics Misses, IReadOnlyList<DeadlineCost> Curve);

/// <param name="First">A path's name.</param>
/// <param name="Second">Another's.</param>
/// <param name="Basis">How their packets were paired, as a phrase.</param>
/// <param name="Sent">Between packets sent together.</param>
/// <param name="Due">Between packets due together; null without a problem.</param>
internal sealed record PairFit(string First, string Second, string Basis, LossCorrelation Sent, LossCorrelation? Due);

/// <param name="Problem">With the chosen delays, and their losses and bursts.</param>
/// <param name="Cost">Its designed cost.</param>
/// <param name="CostAtHighLoss">That of a design for the upper end of every loss's interval; infinite if there is none.</param>
/// <param name="CostIsPerSample">The costs are averages a sample, not totals.</param>
/// <param name="Check">Null where it could not be made.</param>
internal sealed record FittedProblem(
    Problem Problem, double Cost, double CostAtHighLoss, bool CostIsPerSample, HeldOutCheck? Check);
