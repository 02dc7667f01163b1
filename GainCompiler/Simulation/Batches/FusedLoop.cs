using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Gainc.Design.Problems;

namespace Gainc.Simulation.Batches;

/// <summary>A small static loop compiled to one method that keeps the state in registers from sample to sample.</summary>
/// <remarks>
/// Storing rows takes a <see cref="LaneBank"/> about as long as computing them. This does the same sums in the same order
/// without the stores, so a batch gives the same bits with it or without it. Batches on any thread share one.
/// </remarks>
internal sealed class FusedLoop
{
    // Past this many rows the registers overflow, and the method only takes longer to compile.
    private const int MaxRows = 40;

    private readonly FusedLoopWriter.Method _run;
    private readonly float[][] _weights;
    private readonly int _lanes;

    /// <param name="plant">One that <see cref="Suits"/> the law.</param>
    /// <param name="law">The gains.</param>
    /// <param name="replayed">Traces may lose packets on paths that the problem calls lossless.</param>
    /// <param name="wide">Use 512-bit vectors instead of the runtime's own.</param>
    public FusedLoop(BatchPlant plant, BatchLaw law, bool replayed, bool wide)
    {
        _lanes = wide ? Vector512<float>.Count : Vector<float>.Count;
        Problem problem = plant.Problem;
        int states = plant.Layout.States, gains = plant.Layout.Commands * states, lossyPaths = 0;
        for (int path = 0; path < problem.Paths.Count; path++)
        {
            lossyPaths |= replayed || problem.JointLoss is not null || problem.Paths[path].Loss > 0 ? 1 << path : 0;
        }

        bool[] used = new bool[gains];
        _weights = new float[law.Steps.Length][];
        for (int step = 0; step < _weights.Length; step++)
        {
            BatchRegion region = law.Steps[step].Regions[0];
            BatchRegion? before = step > 0 ? law.Steps[step - 1].Regions[0] : null;
            _weights[step] = region.Gain == before?.Gain && region.Paths == before.Paths ? _weights[step - 1] : Weights(region);
        }

        _run = new FusedLoopWriter(plant, wide).Write(used, lossyPaths);

        float[] Weights(BatchRegion region)
        {
            float[] weights = new float[gains + plant.Prices.Length];
            for (int command = 0; command < region.Gain.Length; command++)
            {
                foreach (Term term in region.Gain[command])
                {
                    weights[(command * states) + term.Row] = term.Weight;
                    used[(command * states) + term.Row] = true;
                }
            }

            for (int path = 0; path < plant.Prices.Length; path++)
            {
                weights[gains + path] = ((region.Paths >> path) & 1) * plant.Prices[path];
            }

            return weights;
        }
    }

    /// <summary>With noise or regions the time goes elsewhere, and limits need counting.</summary>
    public static bool Suits(BatchPlant plant, BatchLaw law) => plant.NoiseSources == 0 && plant.Limits.Length == 0
        && plant.Rows.Outputs <= MaxRows && Array.TrueForAll(law.Steps, step => step.Regions.Length == 1);

    /// <summary>One step's K, row by row, and then the price paid on each path.</summary>
    public float[] WeightsAt(int step) => _weights[step];

    /// <param name="bank">Its state, output and cost rows move on.</param>
    /// <param name="weights">For each sample, from <see cref="WeightsAt"/>.</param>
    /// <param name="arrived">For each sample, a set for each path.</param>
    /// <param name="samples">At least 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(LaneBank bank, float[][] weights, RunSet[] arrived, int samples)
    {
        for (int lane = 0; lane < LaneBank.Lanes; lane += _lanes)
        {
            _run(bank, lane, weights, arrived, samples);
        }
    }
}
