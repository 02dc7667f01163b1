using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Links;
using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Ensembles;

/// <summary>What to simulate. Every run starts from the problem's initial state.</summary>
/// <param name="Runs">At least 1.</param>
/// <param name="Samples">The length of a run, warm-up included. The terminal cost counts only if this is the horizon.</param>
internal sealed record SimulationPlan(int Runs, int Samples)
{
    public const int MaxRuns = 1_000_000_000;
    public const int MaxSamples = 1_000_000_000;

    private const int PilotRuns = 256;
    private const int FirstTrial = 125;
    private const int LastTrial = 64_000;

    public long Seed { get; init; } = 1;

    /// <summary>The first samples, which the figures for one sample leave out.</summary>
    public int WarmUp { get; init; }

    public Replay? Replay { get; init; }

    public Scenario Scenario { get; init; } = Scenario.None;

    public IReadOnlyList<Blackout> Blackouts { get; init; } = [];

    /// <summary>An infinite horizon's initial state was seen to matter for longer than the plan allows for.</summary>
    public bool CutsTransient { get; init; }

    /// <summary>
    /// Checks what the user chose, and chooses the rest. For an infinite horizon a short pilot finds how long the start matters.
    /// </summary>
    /// <exception cref="BadInputException">A length is out of range.</exception>
    public static SimulationPlan For(BatchProgram program, int runs, int? samples, int? warmUp, Job job)
    {
        Problem problem = program.Problem;
        if (samples > problem.Horizon)
        {
            throw new BadInputException($"--samples {samples} is past the horizon of {problem.Horizon}, where the design ends. "
                + "Ask for fewer samples, or set \"horizon\": \"infinite\".");
        }

        bool perSample = problem.CostIsPerSample;
        int? transient = problem.Horizon is null ? Transient(program, perSample, job) : 0;
        int settled = transient ?? LastTrial;
        int length = samples ?? problem.Horizon
            ?? (perSample ? (int)Math.Min(MaxSamples, (warmUp ?? settled) + Math.Max(1000L, 2 * settled)) : 2 * settled);
        if (warmUp >= length)
        {
            throw new BadInputException(
                $"--warm-up {warmUp} leaves none of a run's {length} samples. Lower it, or raise --samples.");
        }

        int leftOut = warmUp ?? (perSample ? Math.Min(settled, length / 2) : 0);
        return new SimulationPlan(runs, length)
        {
            WarmUp = leftOut,
            CutsTransient = transient is null || (problem.Horizon is null && (perSample ? leftOut : length) < settled / 2),
        };
    }

    /// <summary>Doubles a length until doubling no longer changes the cost. The user's seed plays no part.</summary>
    /// <returns>Null if that never happens.</returns>
    private static int? Transient(BatchProgram program, bool perSample, Job job)
    {
        SimulationResult shorter = Pilot(FirstTrial);
        for (int length = FirstTrial; length <= LastTrial; length *= 2)
        {
            SimulationResult longer = Pilot(2 * length);
            double tolerance = perSample
                ? (0.02 * longer.Cost.Mean) + (3 * double.Hypot(shorter.Cost.StandardError, longer.Cost.StandardError))
                : 1e-4 * longer.Cost.Mean;
            if (longer.Diverged > 0 || Math.Abs(longer.Cost.Mean - shorter.Cost.Mean) <= tolerance)
            {
                return length;
            }

            shorter = longer;
        }

        return null;

        SimulationResult Pilot(int length) =>
            MonteCarlo.Run(program, new SimulationPlan(PilotRuns, length) { Seed = 0, WarmUp = length / 2 }, job.Quiet);
    }
}
