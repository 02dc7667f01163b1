using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>The optimal time-indexed gains for a schedule (Theorem 1).</summary>
internal static class FiniteHorizon
{
    private const long MostBytesKept = 256L << 20;

    /// <summary>A cost too large for a double shows as an infinite offset.</summary>
    public static Policy Solve(LoopModel model, IReadOnlyList<int> schedule, int horizon, Job job)
    {
        long bytes = (long)horizon * sizeof(double) * model.States * (model.States + model.Commands);
        int blockLength = bytes <= MostBytesKept ? horizon : (int)Math.Sqrt(horizon);
        return new Policy(new ScheduleSteps(model, schedule, horizon, blockLength, job), Cyclic: false);
    }
}
