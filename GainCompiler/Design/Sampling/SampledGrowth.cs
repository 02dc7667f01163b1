using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Sampling;

/// <summary>
/// Estimates the mean-square radius of any design, far from the set point, where noise and offsets no longer count. Rare runs
/// carry the mean square and plain Monte Carlo misses them, so at each sample the runs are scaled back to one size and drawn
/// again in proportion to their growth.
/// </summary>
internal sealed class SampledGrowth
{
    /// <summary>A shorter horizon ends before a growth rate shows.</summary>
    public const int LeastHorizon = 60;

    private const int Runs = 256;
    private const int MostSamples = 160;
    private const double FarAway = 1e40;
    private const double DecisiveLogGrowth = 2.5;

    private readonly int _samples;
    private readonly SampleProgram _program;
    private readonly Policy _policy;
    private readonly Matrix _size;

    /// <param name="loop">The loop to run it on, if not its own.</param>
    public SampledGrowth(DesignResult design, Loop? loop = null)
    {
        ControlLaw law = (design with { RampSamples = 0, Fallbacks = [], Detection = null }).Law;
        (_program, _policy) = (new SampleProgram(loop ?? new Loop(design.Problem), law), design.Policy);
        Matrix p = _policy.Steps[0][0].P;
        _size = p + Matrix.Build.DenseDiagonal(p.RowCount, Math.Max(1e-9 * p.Diagonal().Maximum(), 1e-100));

        // The last gains of a finite horizon let the plant go.
        _samples = _policy.Cyclic ? MostSamples : Math.Min(MostSamples, _policy.Steps.Count * 2 / 3);
    }

    /// <summary>The growth of the mean square in one sample. The seed is fixed.</summary>
    /// <param name="losses">In place of the loop's own.</param>
    public double Radius(LossProcess? losses = null) => Follow(losses ?? _program.Loop.Losses, double.PositiveInfinity);

    /// <summary>Whether that is below 1, which usually shows much sooner.</summary>
    public bool IsStable(LossProcess? losses = null) => Follow(losses ?? _program.Loop.Losses, DecisiveLogGrowth) < 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Follow(LossProcess losses, double enoughLogGrowth)
    {
        var random = new SeededRandom(1);
        SampledLaw law = new PolicyEvaluator(_policy).Evaluate;
        ScalarStepper[] Population() => [.. Enumerable.Range(0, Runs).Select(_ => new ScalarStepper(
            _program, Enumerable.Range(0, _program.Loop.Problem.Plant.States).Select(_ => FarAway * random.NextNormal())))];
        (ScalarStepper[] runs, ScalarStepper[] drawn) = (Population(), Population());
        double[] sizes = new double[Runs];
        (int k, int warmUp, double logGrowth) = (0, _samples / 4, 0);
        for (; k < _samples && Math.Abs(logGrowth) < enoughLogGrowth; k++)
        {
            for (int run = 0; run < Runs; run++)
            {
                runs[run].Advance(law, losses.Draw(runs[run].Arrived, random.NextDouble()), noise: null);
                sizes[run] = Size(runs[run]) / (FarAway * FarAway);
            }

            double growth = sizes.Average();
            if (!(growth > 0 && double.IsFinite(growth)))
            {
                return growth <= 0 ? 0 : double.PositiveInfinity;
            }

            // Systematic resampling: evenly spaced marks along the running sum of the sizes.
            (int parent, double reached, double shift) = (0, sizes[0], random.NextDouble());
            for (int run = 0; run < Runs; run++)
            {
                while (reached <= (run + shift) * growth && parent < Runs - 1)
                {
                    reached += sizes[++parent];
                }

                drawn[run].CopyFrom(runs[parent], 1 / Math.Sqrt(sizes[parent]));
            }

            (runs, drawn) = (drawn, runs);
            logGrowth += k >= warmUp ? Math.Log(growth) : 0;
        }

        return Math.Exp(logGrowth / (k - warmUp));
    }

    /// <summary>The cost-to-go of the true state, and of the state that the controller believes in.</summary>
    private double Size(ScalarStepper run) => Flat.Quadratic(_size, run[_program.Blocks.State])
        + (_program.Blocks.Prediction.Length > 0 ? Flat.Quadratic(_size, run.LawState) : 0);
}
