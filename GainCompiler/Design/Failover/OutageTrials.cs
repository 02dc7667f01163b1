using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Failover;

/// <summary>Simulates a design with and without outages. Every rule of detection meets the same losses and noise.</summary>
internal sealed class OutageTrials
{
    private const int NormalSamples = 60_000, NormalRunLength = 1500;
    private const int Outages = 64, OutageRunLength = 200;

    // A sample of about this many multiplications gets the full trials, and larger loops get shorter ones.
    private const double FullTrialWork = 1000;

    private readonly DesignResult _design;
    private readonly SamplingPlan _normal, _outage;
    private readonly Job _job;

    /// <param name="thoroughness">Multiplies the number of runs.</param>
    public OutageTrials(DesignResult design, Job job, double thoroughness = 1)
    {
        (_design, _job) = (design with { Problem = Disturbed(design), RampSamples = 0 }, job.Quiet);
        double states = design.Policy.Steps[0][0].P.RowCount;
        double work = states * states * (1 + (design.Policy.MaxRegions / 8.0));
        double share = thoroughness * Math.Clamp(FullTrialWork / work, 0.125, 1);
        SamplingPlan Plan(int samples, int length)
        {
            int kept = Math.Min(length, design.Problem.Horizon ?? length);
            return new SamplingPlan(Math.Max(8, (int)(share * samples / Math.Max(kept, 20))), kept)
            {
                WarmUp = Math.Min(kept, OutageRunLength) / 4,
                Start = _ => Vector.Build.Dense(design.Problem.Plant.States),
            };
        }

        (_normal, _outage) = (Plan(NormalSamples, NormalRunLength), Plan(Outages * OutageRunLength, OutageRunLength));
    }

    /// <summary>While every path works.</summary>
    /// <param name="detection">Null for a controller that never doubts a path.</param>
    public LoopSample Normal(Detection? detection) => new LoopSampler(_design with { Detection = detection }).Run(_normal, _job);

    /// <summary>The total cost of a stretch in which some paths die, stay dead and return.</summary>
    public double Outage(Detection detection, int dead)
    {
        SamplingPlan plan = _outage with { Dark = sample => sample >= _outage.WarmUp && sample < 3 * _outage.WarmUp ? dead : 0 };
        return new LoopSampler(_design with { Detection = detection }).Run(plan, _job).MeanCost;
    }

    /// <summary>
    /// A loop at rest would show nothing, so one without noise gets some: as costly in each state as in any other, and in all as
    /// costly as a packet on every path.
    /// </summary>
    private static Problem Disturbed(DesignResult design)
    {
        (Problem problem, Plant plant, Matrix p) = (design.Problem, design.Problem.Plant, design.Policy.Steps[0][0].P);
        double each = (problem.Price(problem.AllPaths) is > 0 and var price ? price : 1) / plant.States;
        Matrix noise = Matrix.Build.DenseDiagonal(plant.States, plant.States, i => p[i, i] > 0 ? each / p[i, i] : 0);
        return plant.IsDisturbed ? problem : problem with { Plant = plant with { Noise = noise } };
    }
}
