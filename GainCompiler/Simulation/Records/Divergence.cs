using Gainc.Design.Problems;

namespace Gainc.Simulation.Records;

/// <summary>
/// The one rule by which a run has diverged, in a simulation, in the rig and in a report. It reads the cost, which weighs the
/// states' units as the user does. A step of the load or the reference starts a new stretch, which is judged on its own.
/// </summary>
internal static class Divergence
{
    /// <summary>A stretch is judged in this many equal parts.</summary>
    public const int Parts = 8;

    // A hundredfold in the states.
    private const double CostGrowth = 1e4;
    private const double NearlyAlways = 0.9;

    /// <param name="problem">Gives the delays.</param>
    /// <param name="samples">The length of the run.</param>
    /// <param name="steps">The samples at which the load or the reference steps.</param>
    /// <returns>
    /// For each stretch that is long enough to tell growth from a transient, where its parts start and the last ends.
    /// </returns>
    public static List<int[]> Stretches(Problem problem, int samples, IEnumerable<int> steps)
    {
        int shortest = 32 + (4 * problem.Paths.Max(path => path.Delay)), first = 0;
        List<int> ends = [.. steps, samples];
        ends.Sort();
        List<int[]> stretches = [];
        foreach (int end in ends)
        {
            if (end <= samples && end - first >= shortest)
            {
                int[] borders = new int[Parts + 1];
                for (int part = 0; part <= Parts; part++)
                {
                    borders[part] = first + (int)((long)(end - first) * part / Parts);
                }

                stretches.Add(borders);
            }

            first = end;
        }

        return stretches;
    }

    /// <summary>Past the range of float32, in which the boards compute.</summary>
    public static bool Overflowed(double cost) => !(cost < float.MaxValue);

    /// <summary>Takes the stretches in order. A run that has diverged stays so until it ends one below where it got to.</summary>
    /// <param name="divergedTo">What the last call returned; null at first.</param>
    /// <param name="costs">The mean cost of a sample in each part of a stretch.</param>
    /// <param name="saturatedShare">The share of its last quarter in which an input limit bound.</param>
    /// <returns>The cost of a sample to which the run has diverged, or null if it has not.</returns>
    public static double? Judge(double? divergedTo, ReadOnlySpan<double> costs, double saturatedShare) =>
        Grew(costs, saturatedShare) ? costs[^1] : costs[^1] >= divergedTo ? divergedTo : null;

    private static bool Grew(ReadOnlySpan<double> costs, double saturatedShare)
    {
        double first = costs[0] + costs[1], second = costs[2] + costs[3], third = costs[4] + costs[5], last = costs[6] + costs[7];

        // Under random losses a plant runs away in fits and starts, so the last part need not be the costliest.
        // A stable plant that a safe output has moved far away does neither.
        bool stillGrowing = costs[7] > 2 * costs[6] || (second > 4 * first && third > 4 * second && last > 4 * third);

        // A pendulum that has fallen goes nowhere fast, but its output never leaves the limits again.
        bool lostAtFullOutput = saturatedShare >= NearlyAlways && last > 4 * first;
        return lostAtFullOutput || (stillGrowing && first > 0 && 2 * costs[7] > CostGrowth * first);
    }
}
