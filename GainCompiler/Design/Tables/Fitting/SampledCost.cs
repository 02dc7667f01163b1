using Gainc.Design.Model;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables.Fitting;

/// <summary>Measures dynamic tables through the firmware's reader, against the design on the same losses and noise.</summary>
internal sealed class SampledCost
{
    /// <summary>Beyond this, the design's own states would overflow the firmware's numbers.</summary>
    private const double LargestCost = 1e36;

    /// <summary>A share of a disturbance's cost, below which a loop counts as being at rest.</summary>
    private const double RestingShare = 1e-6;

    private readonly LoopSampler _sampler;
    private readonly bool _perSample;
    private readonly double _price;
    private readonly (SamplingPlan Plan, LoopSample Design) _own;
    private readonly (SamplingPlan Plan, LoopSample Design)[] _elsewhere;

    private SampledCost(DesignResult design, Scenarios scenarios, int samples, int seed, Job job)
    {
        (_sampler, _perSample, _price) = (scenarios.Sampler, design.CostIsPerSample, scenarios.Price);
        _own = Reference(scenarios.Own(Math.Clamp(samples / scenarios.OwnLength, 16, 4000), seed));
        _elsewhere =
            [.. scenarios.Elsewhere(Math.Clamp(samples / 8 / scenarios.ElsewhereLength, 16, 1000), seed).Select(Reference)];

        (SamplingPlan, LoopSample) Reference(SamplingPlan plan) => (plan, _sampler.Run(plan, job.Quiet));
    }

    public bool DesignDiverges => !(_own.Design.MeanCost + _elsewhere.Sum(runs => runs.Design.MeanCost) < LargestCost);

    /// <summary>Runs for a table's stated cost. Its seed is not one that the table was fitted or chosen with.</summary>
    public static SampledCost ForStating(DesignResult design, Scenarios scenarios, Job job) =>
        new(design, scenarios, scenarios.Affordable(4e8, least: 5_000, most: 400_000), seed: 2, job);

    /// <summary>Fewer runs, for choosing among tables.</summary>
    public static SampledCost ForChoosing(DesignResult design, Scenarios scenarios, Job job) =>
        new(design, scenarios, scenarios.Affordable(1e8, least: 2_000, most: 100_000), seed: 3, job);

    /// <summary>
    /// The loop under the table's own numbers. The firmware's reader chooses the paths and commands, so no policy is needed.
    /// </summary>
    public static LoopSample Run(LoopSampler sampler, WrittenTable table, SamplingPlan plan, Job job) =>
        sampler.Run(() => ThroughReader(table), plan, job.Quiet, table.Frame.Widen([new Policy([], Cyclic: true)]));

    /// <summary>One figure to rank tables by, which leans against those whose cost scatters.</summary>
    public double Loss(WrittenTable table, Job job)
    {
        TableCost cost = Of(table, job);
        double loss =
            cost.Change + cost.ChangeError + (Scenarios.ElsewhereWeight * (cost.ChangeElsewhere + cost.ChangeElsewhereError));
        return double.IsNaN(loss) ? double.PositiveInfinity : loss;
    }

    public TableCost Of(WrittenTable table, Job job)
    {
        LoopSample own = Run(_sampler, table, _own.Plan, job);

        // Without noise a loop may come to rest in the warm-up. What is left of its cost is then no measure of anything.
        double leastCost = Math.Max(_price, _perSample ? RestingShare * _elsewhere[0].Design.MeanCost : 0);
        (double change, double error) = Excess(own, _own.Design, leastCost);
        (double Mean, double Error)[] sizes =
            [.. _elsewhere.Select(runs => Excess(Run(_sampler, table, runs.Plan, job), runs.Design, _price))];
        (double changeElsewhere, double errorElsewhere) = sizes
            .MaxBy(excess => double.IsFinite(excess.Mean + excess.Error) ? excess.Mean - excess.Error : double.PositiveInfinity);
        int divisor = _perSample ? own.CountedSamples : 1;
        return new TableCost(own.MeanCost / divisor, change, changeElsewhere)
        {
            Runs = _own.Plan.Runs,
            StandardError = own.StandardError / divisor,
            ChangeError = error,
            ChangeElsewhereError = errorElsewhere,
            CertainChangeAtLarge = sizes[0].Mean - (TableCost.Chance * sizes[0].Error),
        };
    }

    private static (double Mean, double Error) Excess(LoopSample table, LoopSample design, double leastCost)
    {
        double scale = design.MeanCost + leastCost > 0 ? 1 / Math.Max(design.MeanCost, leastCost) : 0;
        double[] excess = [.. table.RunCosts.Zip(design.RunCosts, (ofTable, ofDesign) => scale * (ofTable - ofDesign))];
        return (excess.Average(), LoopSample.ErrorOfMean(excess));
    }

    private static SampledLaw ThroughReader(WrittenTable table)
    {
        ControlTable law = table.Laws[0].CreateGains();
        float[] x = new float[table.Header.AugmentedStates], u = new float[table.Header.Paths * table.Header.Inputs];
        return (sample, state, commands) =>
        {
            for (int i = 0; i < x.Length; i++)
            {
                x[i] = (float)state[i];
            }

            int paths = law.Evaluate(sample, x, u);
            for (int i = 0; i < u.Length; i++)
            {
                commands[i] = u[i];
            }

            return paths;
        };
    }
}
