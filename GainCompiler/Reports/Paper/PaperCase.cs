using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Robustness;
using Gainc.Design.Support;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using MathNet.Numerics.RootFinding;

namespace Gainc.Reports.Paper;

/// <summary>
/// One row of the table in Di Girolamo, D'Innocenzo and Di Benedetto (2015), designed and simulated from the paper's data.
/// </summary>
/// <param name="Name">The paths used.</param>
/// <param name="Printed">The paper's "averaged cost", which it gives only roughly.</param>
/// <param name="Design">The static design.</param>
/// <param name="Simulated">Its runs.</param>
/// <param name="HeavyTailed">Computed from the gains, so it holds at any number of runs.</param>
internal sealed record PaperCase(string Name, double Printed, DesignResult Design, SimulationResult Simulated, bool HeavyTailed)
{
    public const int Horizon = 300;
    public const double ShortPathLoss = 0.25;
    private static readonly NetworkPath Short = new("short", 1, ShortPathLoss), Long = new("long", 5, 0);

    public double ExpectedPerSample => Design.Cost / Horizon;

    /// <summary>The paper prints one or two digits after a "∼", so a quarter either way counts as agreement.</summary>
    public bool Agrees => Math.Abs(ExpectedPerSample / Printed - 1) <= 0.25;

    /// <summary>The short path, the long path and both, in the paper's order.</summary>
    public static PaperCase[] All(int runs, long seed, Job job)
    {
        return [Run("short", 900, Short), Run("long", 250, Long), Run("both", 100, Short, Long)];

        PaperCase Run(string name, double printed, params NetworkPath[] paths)
        {
            DesignResult design = Designer.DesignLean(Example(paths), job);
            var plan = new SimulationPlan(runs, Horizon) { Seed = seed };
            SimulationResult simulated = MonteCarlo.Run(BatchProgram.Of(design), plan, job);
            return new PaperCase(name, printed, design, simulated, HeavyTail.Of(design, job) == true);
        }
    }

    /// <summary>The loss at which the short path alone would cost that much a sample.</summary>
    public static double ShortPathLossCosting(double costPerSample, Job job) => Bisection.FindRoot(
        loss => (Designer.DesignLean(Example(Short with { Loss = loss }), job).Cost / Horizon) - costPerSample,
        lowerBound: ShortPathLoss, upperBound: 0.5, accuracy: 1e-3);

    /// <summary>The paper counts in samples and gives no period, so the one here is arbitrary.</summary>
    private static Problem Example(params NetworkPath[] paths) => new()
    {
        Name = "paper",
        SamplePeriodSeconds = 1,
        Plant = Plant.FromDiscrete(
            Matrix.Build.DenseOfRowArrays(
                [1.1062, -1.0535, 0.7944, -0.4543],
                [0.0202, -0.0654, 0.9697, -0.6888],
                [0.1131, -0.5755, 1.7434, -0.7174],
                [0.0745, -0.2565, 0.2999, 0.7252]),
            Matrix.Build.Dense(4, 1, [-0.1880, 0.0182, 0.1223, 0.2066])),
        Paths = paths,
        StateWeight = Matrix.Build.DenseIdentity(4),
        TerminalWeight = Matrix.Build.DenseIdentity(4),
        InputWeight = Matrix.Build.DenseIdentity(1),
        Horizon = Horizon,
        InitialState = Vector.Build.Dense(4, 1),
        Routing = new StaticRouting([(1 << paths.Length) - 1]),
    };
}
