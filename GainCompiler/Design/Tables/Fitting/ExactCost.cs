using Gainc.Design.Analysis;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Tables.Fitting;

/// <summary>The expected cost of a static table, from the numbers that the firmware's reader found in it.</summary>
internal static class ExactCost
{
    private const int StepsBetweenChecks = 32;

    /// <returns>Null if the design's own cost overflows.</returns>
    public static TableCost? Of(WrittenTable table, DesignResult design, LoopModel model, int period, Job job) =>
        !double.IsFinite(design.Cost) ? null
        : ScheduleDesigner.IsPapersLoop(design.Problem) ? OfGains(table.Laws[0], design, model, job)
        : OfWholeLoop(table.ToLaw(), design, period, job);

    private static double Excess(double cost, double reference) =>
        !double.IsFinite(cost) ? double.PositiveInfinity : reference > 0 ? (cost / reference) - 1 : 0;

    /// <summary>The cost-to-go covers every start at once, and serves horizons and sizes that the whole loop cannot.</summary>
    private static TableCost OfGains(WrittenLaw law, DesignResult design, LoopModel model, Job job)
    {
        Policy policy = law.ToPolicy();
        if ((policy.Cyclic ? Cyclic(model, policy, job) : Finite(model, law, policy, job)) is not { } start)
        {
            return new TableCost(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        }

        double cost = design.CostIsPerSample ? start.Offset / law.Steps : start.CostAt(model.InitialState);
        Matrix designed = design.Policy.Steps[0][0].P;
        double fromEachState =
            Enumerable.Range(0, design.Problem.Plant.States).Average(i => Excess(start.P[i, i], designed[i, i]));
        return new TableCost(cost, Excess(cost, design.Cost), fromEachState);
    }

    private static TableCost OfWholeLoop(ControlLaw law, DesignResult design, int period, Job job)
    {
        Problem problem = design.Problem;
        double cost = CostOf(law, problem), change = Excess(cost, design.Cost);
        if (design.CostIsPerSample)
        {
            return new TableCost(cost, change, change);
        }

        // Each state of the other start costs as much as the whole of the design's own run.
        Matrix p = design.Policy.Steps[0][0].P;
        double size = design.Cost > 0 ? design.Cost : 1;
        problem = problem with { InitialState = Vector.Build.Dense(problem.Plant.States, Start) };
        return new TableCost(cost, change, Excess(CostOf(law, problem), CostOf(design.Law, problem)));

        double Start(int state) => p[state, state] > 0 ? (state % 2 == 0 ? 1 : -1) * Math.Sqrt(size / p[state, state]) : 0;

        double CostOf(ControlLaw each, Problem from) =>
            new WholeLoop(new Loop(from), each, period, job.Metered("Checking the table", 100 * period)).Cost();
    }

    private static Region? Cyclic(LoopModel model, Policy policy, Job job)
    {
        Matrix[] gains = [.. policy.Steps.Select(step => step[0].K)];
        return new ClosedLoop(model.Dynamics, gains, job).IsStable()
            ? GainCost.Cyclic(model, [.. policy.Steps.Select(step => step[0].Paths)], gains, job)?[0]
            : null;
    }

    /// <summary>
    /// Works back from the end. Once P has settled within a stretch that repeats, only the offset is carried on.
    /// </summary>
    private static Region? Finite(LoopModel model, WrittenLaw law, Policy policy, Job job)
    {
        var next = new Region(0, policy.At(0)[0].K, model.TerminalWeight, 0);
        int end = law.Steps;
        foreach ((int steps, int[] sets) in law.Layout.Segments.Reverse())
        {
            int stride = sets.Length * ((StepsBetweenChecks / sets.Length) + 1);
            for (int start = end - steps; end > start;)
            {
                job.Report("Checking the table", 1 - ((double)end / law.Steps));
                int first = Math.Max(start, end - stride), stridesLeft = (first - start) / stride;
                Region earlier =
                    GainCost.Finite(model with { TerminalWeight = next.P }, end - first, step => GainAt(first + step), job);
                if (!double.IsFinite(earlier.Offset))
                {
                    return null;
                }

                double change = Flat.RelativeChange(Flat.Of(earlier.P), Flat.Of(next.P), model.States, floor: 0);
                int skipped = change * stridesLeft < 1e-9 ? stridesLeft : 0;
                next = earlier with { Offset = next.Offset + ((1 + skipped) * earlier.Offset) };
                end = first - (skipped * stride);
            }
        }

        return next;

        (int Paths, Matrix K) GainAt(int step) => (policy.At(step)[0].Paths, policy.At(step)[0].K);
    }
}
