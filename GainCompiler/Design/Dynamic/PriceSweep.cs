using System.Globalization;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Trades control cost against packets by giving every path one price, in place of the problem's. Every price is simulated on
/// the same losses and noise.
/// </summary>
internal sealed class PriceSweep
{
    private static readonly double[] RoundFactors = [1, 2, 5];

    private readonly Problem _problem;
    private readonly RoutingSetting _free;
    private readonly SamplingPlan _plan;

    /// <exception cref="BadInputException">Nothing keeps the loop busy, so there is nothing to trade.</exception>
    public PriceSweep(Problem problem, Job job, long seed = 1)
    {
        Problem dynamic = problem with { Routing = problem.Routing as DynamicRouting ?? new(problem.Paths.Count, Regions: 8) };
        _problem = WithPrice(dynamic with { Routing = dynamic.Routing with { Failover = problem.Routing.Failover } }, 0);
        DesignResult everyPath = ScheduleDesigner.Design(_problem, [problem.AllPaths], job.Quiet);
        LeastControlCost = everyPath.Cost / (problem.Horizon ?? 1);
        if (!problem.Plant.IsDisturbed && (problem.Horizon is null || problem.InitialState.All(entry => entry == 0)))
        {
            throw new BadInputException(
                "Without noise this loop comes to rest, so its cost a sample does not depend on its packets. "
                + "Set plant.noise, or give a finite horizon and an initialState other than zero.");
        }

        if (!(LeastControlCost > 0 && double.IsFinite(LeastControlCost)))
        {
            throw new BadInputException(
                $"With free packets on every path this loop costs {LeastControlCost:G4} a sample, so no price can be set against it. "
                + "Run 'gainc design' on it and attend to its weights and warnings first.");
        }

        Problem searched = ScheduleDesigner.IsPapersLoop(problem)
            ? _problem
            : SearchProblem.Of(_problem, new CoDesign(_problem, job).Find([problem.AllPaths]));
        _free = new RoutingSetting(searched, job);
        _plan = SamplingPlan.Measuring(_problem, everyPath.MeanSquareRadius ?? 1) with { Seed = seed };
    }

    /// <summary>A sample, with free packets on every path. Prices that matter are of about this size.</summary>
    public double LeastControlCost { get; }

    /// <summary>Zero, then round numbers from where packets are nearly free to where they dominate the cost.</summary>
    public double[] UsefulPrices()
    {
        int decade = (int)Math.Floor(Math.Log10(LeastControlCost));
        IEnumerable<double> round = Enumerable.Range(decade - 2, 4)
            .SelectMany(power => RoundFactors.Select(factor => double.Parse($"{factor}e{power}", CultureInfo.InvariantCulture)));
        return [0, .. round.Where(price => price >= LeastControlCost / 100 && price < 10 * LeastControlCost)];
    }

    public PricedDesign At(double price, Job job)
    {
        DesignResult design = DynamicDesigner.Design(WithPrice(_problem, price), job);
        LoopSample run = new LoopSampler(design).Run(_plan, job);
        return new PricedDesign(
            price,
            design,
            run.PacketsPerSample,
            run.ControlCostPerSample,
            run.ControlCostPerSampleError,
            run.PacketsPerSampleError);
    }

    /// <summary>The designs come back without their policies, which together could fill the memory.</summary>
    /// <param name="packetsBesides">What the nodes send besides a design's commands, in a sample.</param>
    public PricedDesign[] At(IReadOnlyList<double> prices, Func<DesignResult, double> packetsBesides, Job job)
    {
        var points = new PricedDesign[prices.Count];
        int done = 0;
        Parallel.For(0, prices.Count, new ParallelOptions { MaxDegreeOfParallelism = Math.Min(4, Environment.ProcessorCount) }, i =>
        {
            PricedDesign point = At(prices[i], job.Quiet);
            points[i] = point with
            {
                Design = point.Design with { Policy = new Policy([], Cyclic: false) },
                PacketsOnAir = point.PacketsPerSample + packetsBesides(point.Design),
            };
            job.Report("Sweeping the price", (double)Interlocked.Increment(ref done) / prices.Count);
        });
        return points;
    }

    /// <summary>The short schedules that no other beats on both packets and cost, from the fewest packets.</summary>
    public List<SchedulePoint> Schedules(Job job)
    {
        int? horizon = _free.Problem.Horizon;
        var search = new ScheduleSearch(_free, horizon);
        List<SchedulePoint> front = [];
        foreach (IGrouping<double, int[]> sameRate in ScheduleSearch.Short(_free, _free.Choices, horizon ?? int.MaxValue)
            .GroupBy(schedule => schedule.Average(RoutingSetting.Count)).OrderByDescending(group => group.Key))
        {
            if (search.BestOf([.. sameRate], job) is { } best && ExactCost(best, job) is var cost && double.IsFinite(cost))
            {
                IReadOnlyList<int> schedule = best.Schedule;
                double packets = Enumerable.Range(0, horizon ?? schedule.Count)
                    .Average(k => RoutingSetting.Count(schedule[k % schedule.Count]));
                front.Add(new SchedulePoint(schedule, _free.Describe(schedule), packets, cost / (horizon ?? 1)));
            }
        }

        bool IsBeaten(SchedulePoint point) =>
            front.Exists(other => other.PacketsPerSample <= point.PacketsPerSample && other.ControlCost < point.ControlCost);
        return [.. front.Where(point => !IsBeaten(point)).OrderBy(point => point.PacketsPerSample)];
    }

    /// <summary>On the whole loop, where the search only stood in for it.</summary>
    private double ExactCost(BestSchedule best, Job job)
    {
        try
        {
            return (ScheduleDesigner.IsPapersLoop(_problem) ? best.Design : ScheduleDesigner.Solve(_problem, best.Schedule, job)).Cost;
        }
        catch (GaincException refusal) when (refusal is NoDesignException or CheckFailedException)
        {
            return double.PositiveInfinity;
        }
    }

    private static Problem WithPrice(Problem problem, double price) =>
        problem with { Paths = [.. problem.Paths.Select(path => path with { Price = price })] };
}
