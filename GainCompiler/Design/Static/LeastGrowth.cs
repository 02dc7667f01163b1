using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>
/// With free commands and no stage cost, the recursion from P = I gives the least E‖x(k)‖² that any controller reaches.
/// Either that falls below ‖x(0)‖² for every start, or it grows at the least rate there is.
/// </summary>
internal static class LeastGrowth
{
    // Past this growth of the mean square, no design could be computed in double precision even if one existed.
    private static readonly double LogHopeless = Math.Log(1e60);

    /// <summary>Whether the schedule can be stabilised, or null if that is still open after about so many samples.</summary>
    public static bool? Verdict(LoopModel model, IReadOnlyList<int> schedule, int samples, Job job) =>
        Follow(model, schedule, samples, job).Verdict;

    /// <summary>The verdict, or else a guess from the growth over the last third of the samples.</summary>
    public static bool Guess(LoopModel model, IReadOnlyList<int> schedule, int samples, Job job)
    {
        (bool? verdict, double lateLogGrowth) = Follow(model, schedule, samples, job);
        return verdict ?? lateLogGrowth < 0;
    }

    private static (bool? Verdict, double LateLogGrowth) Follow(LoopModel model, IReadOnlyList<int> schedule, int samples, Job job)
    {
        int n = model.States;
        int periods = 6 + (samples / schedule.Count);
        LoopModel free = model with { StateWeight = 0 * model.StateWeight, InputWeight = 0 * model.InputWeight };
        (double[] shape, double[] gain) = (Flat.Identity(n), new double[n * model.Commands]);
        (double logSize, double lateLogGrowth) = (0, 0);
        for (int period = 0; period < periods; period++)
        {
            (double[] shapeBefore, double[] gainBefore, double logGrowth) = (shape, gain, 0);
            for (int k = schedule.Count - 1; k >= 0; k--)
            {
                job.Step();
                Region step = Backup.Step(free, schedule[k], Flat.ToMatrix(shape, n), 0);
                double growth = Flat.Largest(Flat.Of(step.P));
                logGrowth += Math.Log(growth);
                if (growth == 0 || (k == 0 && logSize + logGrowth < -Math.Log(2 * n)))
                {
                    return (true, 0);
                }

                // Once a controller has brought the state to rest, only rounding is left, and that is not semidefinite.
                if (!(step.P.Diagonal().Minimum() >= -1e-6 * growth))
                {
                    return (null, double.NegativeInfinity);
                }

                (shape, gain) = (Flat.Scaled(1 / growth, Flat.Of(step.P)), schedule[k] == 0 ? gain : Flat.Of(step.K));
            }

            logSize += logGrowth;
            lateLogGrowth += 3 * period >= 2 * periods ? logGrowth : 0;

            // A weakly reached mode also grows steadily for a while, but its gain grows with it.
            bool settled = Flat.Largest(Flat.Sum(shape, -1, shapeBefore)) <= 1e-9
                && Flat.Largest(Flat.Sum(gain, -1, gainBefore)) <= 1e-6 * Flat.Largest(gain);
            if (logSize > LogHopeless || (settled && Math.Abs(logGrowth) > 1e-6))
            {
                return (logGrowth < 0, logGrowth);
            }
        }

        return (null, lateLogGrowth);
    }
}
