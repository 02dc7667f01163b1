using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.Simulation.Records;

/// <summary>What one run's rows say of the plant. The rig's answer and the report both take it from here.</summary>
internal sealed class RunOutcome
{
    /// <param name="problem">Gives the weights and the limits.</param>
    /// <param name="rows">From k = 0.</param>
    /// <param name="steps">The samples at which the load steps. The rows show where the reference does.</param>
    /// <param name="finalState">The state after the last row, if it is known.</param>
    public RunOutcome(Problem problem, IReadOnlyList<RunSample> rows, IEnumerable<int> steps, double[]? finalState = null)
    {
        Cost = new RunCost(problem, rows, finalState);
        LimitPassed = rows.Select((row, k) => Passed(problem.Plant, row.State, k)).FirstOrDefault(passed => passed is not null);
        bool[] saturated = Saturation(problem, rows);
        double[] costs = Cost.Samples;
        IEnumerable<int> referenceSteps =
            Enumerable.Range(0, rows.Count).Skip(1).Where(k => !rows[k].Reference.SequenceEqual(rows[k - 1].Reference));
        SaturatedSamples = saturated.Count(limited => limited);
        double? divergedTo = null;
        foreach (int[] borders in Divergence.Stretches(problem, rows.Count, steps.Concat(referenceSteps)))
        {
            divergedTo = Divergence.Judge(
                divergedTo,
                [.. borders.Zip(borders.Skip(1), (first, end) => costs[first..end].Average())],
                saturated[borders[^3]..borders[^1]].Average(limited => limited ? 1.0 : 0));
        }

        Diverged = divergedTo is not null || costs.Any(Divergence.Overflowed);
    }

    public bool Diverged { get; }

    public RunCost Cost { get; }

    /// <summary>When and how the plant first left its state limits, in a sentence; null if it never did.</summary>
    public RunEvent? LimitPassed { get; }

    public int SaturatedSamples { get; }

    private static RunEvent? Passed(Plant plant, double[] state, int k)
    {
        for (int i = 0; i < state.Length && (plant.StateMin ?? plant.StateMax) is not null; i++)
        {
            double value = state[i] + plant.SetPoint[i];
            if (value < plant.StateMin?[i] || value > plant.StateMax?[i])
            {
                string limit = value < plant.StateMin?[i]
                    ? $"below its plant.stateMin of {Readable.Number(plant.StateMin![i])}"
                    : $"above its plant.stateMax of {Readable.Number(plant.StateMax![i])}";
                return new RunEvent(k,
                    $"The plant left its limits at sample {k:N0}: {Spelling.Quote(plant.StateSignals[i].Name)} was "
                    + $"{Readable.Number(value)}, {limit}.");
            }
        }

        return null;
    }

    /// <summary>
    /// Judged by what was asked for: an output that merely rests on a limit, as a pump that is off does, is not saturated.
    /// </summary>
    private static bool[] Saturation(Problem problem, IReadOnlyList<RunSample> rows)
    {
        Plant plant = problem.Plant;
        bool[] saturated = new bool[rows.Count];
        for (int k = 0, biasSentAt = -1; k < rows.Count && plant.HasInputLimits; k++)
        {
            double[] wanted = plant.Trim.ToArray();
            foreach ((int path, NetworkPath link) in problem.Paths.Index())
            {
                for (int input = 0; input < plant.Inputs && k >= link.Delay && LossLaw.Has(rows[k].Arrived, path); input++)
                {
                    wanted[input] += rows[k - link.Delay].Commands[(path * plant.Inputs) + input];
                    biasSentAt = Math.Max(biasSentAt, k - link.Delay);
                }
            }

            for (int input = 0; input < plant.Inputs; input++)
            {
                wanted[input] += biasSentAt < 0 ? 0 : rows[biasSentAt].Bias.ElementAtOrDefault(input);
                saturated[k] |= wanted[input] < plant.InputMin[input] || wanted[input] > plant.InputMax[input];
            }
        }

        return saturated;
    }
}
