using Gainc.Design.Problems;

namespace Gainc.FieldTools.Traces;

/// <summary>The part of a deadline that is not the network's to use.</summary>
/// <param name="StepMillis">From the sampling instant until the controller's packets leave.</param>
/// <param name="ClockUncertaintyMillis">Replaces each trace's own figure, if given.</param>
internal sealed record TimeAllowance(double StepMillis = 0, double? ClockUncertaintyMillis = null)
{
    public double UncertaintyOf(Trace trace) => ClockUncertaintyMillis ?? trace.ClockUncertaintyMillis;

    /// <summary>
    /// The longest measured delay that is sure to be in time. As precise as the delays, so that one on the limit meets it.
    /// </summary>
    public float BudgetMillis(Trace trace, Problem problem, int delay) =>
        (float)((1e3 * delay * problem.SamplePeriodSeconds) - StepMillis - UncertaintyOf(trace));

    /// <summary>Whether each packet would have met a deadline of so many samples.</summary>
    public bool[] InTime(Trace trace, Problem problem, int delay) => trace.ArrivedWithin(BudgetMillis(trace, problem, delay));
}
