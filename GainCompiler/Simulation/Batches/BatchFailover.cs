using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Sampling;

namespace Gainc.Simulation.Batches;

/// <summary>
/// Which law each run of a batch follows. Every run has the firmware's own judge of the paths, so this goes lane by lane.
/// </summary>
/// <param name="program">One whose law has a <see cref="Detection"/>.</param>
/// <param name="reports">Decides which of the actuator's reports get back to the controller.</param>
internal sealed class BatchFailover(SampleProgram program, LossDraws reports)
{
    private readonly ControlLaw _law = program.Law!;
    private readonly PathWatch[] _watches =
        [.. Enumerable.Range(0, LaneBank.Lanes).Select(_ => new PathWatch(program.Law!.Detection!, program.Delays))];

    private readonly int[] _alive = new int[LaneBank.Lanes], _inUse = new int[LaneBank.Lanes];

    /// <summary>For each law, the runs that follow it in this sample.</summary>
    public RunSet[] RunsByLaw { get; } = new RunSet[program.Law!.Laws.Count];

    public void Start(long seed, long batch, long totalRuns)
    {
        reports.Start(seed, batch, totalRuns);
        Array.ForEach(_watches, watch => watch.Reset());
        Array.Fill(_alive, _law.Laws[0].Alive);
        Array.Clear(_inUse);
        Array.Clear(RunsByLaw);
        RunsByLaw[0] = RunSet.All;
    }

    /// <summary>Call before the law.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Believe(int sample)
    {
        reports.Draw(sample);
        for (int lane = 0; lane < _watches.Length; lane++)
        {
            if (_watches[lane].Believe(PathsOf(reports.Arrived, lane)) is var alive && alive != _alive[lane])
            {
                RunsByLaw[_inUse[lane]][lane >> 6] ^= 1UL << lane;
                (_alive[lane], _inUse[lane]) = (alive, _law.Choose(alive, _inUse[lane]));
                RunsByLaw[_inUse[lane]][lane >> 6] ^= 1UL << lane;
            }
        }
    }

    /// <summary>Call after the law, with a set of runs for each path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(RunSet[] sent, RunSet[] arrived)
    {
        for (int lane = 0; lane < _watches.Length; lane++)
        {
            _watches[lane].Pass(PathsOf(sent, lane), PathsOf(arrived, lane));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PathsOf(RunSet[] runsByPath, int lane)
    {
        int paths = 0;
        for (int path = 0; path < runsByPath.Length; path++)
        {
            paths |= (int)((runsByPath[path][lane >> 6] >> lane) & 1) << path;
        }

        return paths;
    }
}
