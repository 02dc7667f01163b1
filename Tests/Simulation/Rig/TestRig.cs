using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;

namespace Gainc.Simulation.Tests.Rig;

/// <summary>A problem designed once, to be run many ways.</summary>
internal sealed class TestRig
{
    public TestRig(Problem problem)
        : this(Designer.DesignLean(problem, Job.Silent))
    {
    }

    public TestRig(DesignResult design) => (Design, Table) = (design, TableWriter.Write(design));

    public static TestRig TwoPaths { get; } = Example("two-paths");

    /// <summary>A stable plant away from the origin, whose noise keeps the commands from dying away.</summary>
    public static TestRig Heater { get; } = Of("""
        { "samplePeriod": 0.02, "initialState": [2, -1], "cost": { "state": [3, 1], "input": 0.1 },
          "plant": { "time": "discrete", "A": [[0.9, 0.2], [0, 0.8]], "B": [0, 0.5], "noise": [[0.04, 0.02], [0.02, 0.01]], "setPoint": [20, 5], "trim": 3 },
          "paths": [{ "name": "short", "delay": 1, "loss": 0.25 }, { "name": "long", "delay": 5, "loss": 0 }] }
        """);

    public DesignResult Design { get; }

    public WrittenTable Table { get; }

    public Problem Problem => Design.Problem;

    public static TestRig Example(string name) => new(ProblemFile.Load(Repository.Example(name)));

    public static TestRig Of(string json) => new(ProblemFile.Parse(json, "test"));

    public static bool Has(int mask, int path) => (mask & (1 << path)) != 0;

    public RigPlan Plan(int samples, params string[] faults) => Plan(RigLayout.Inside(Problem), samples, faults);

    public RigPlan Plan(RigLayout layout, int samples, params string[] faults) =>
        new(Problem, layout, samples)
        {
            VirtualTime = true,
            Faults = [.. faults.Select(fault => RigFault.Parse(fault, Problem, layout, samples))],
        };

    public RigResult Run(RigPlan plan) => RigRunner.Run(plan, Table, Job.Silent);

    /// <summary>The trim plus the logged commands that the log says were applied at k.</summary>
    public double[] SumDue(IReadOnlyList<RunSample> rows, int k)
    {
        int inputs = Problem.Plant.Inputs;
        double[] sum = Problem.Plant.Trim.ToArray();
        foreach ((int path, NetworkPath link) in Problem.Paths.Index().Where(path => Has(rows[k].Arrived, path.Index)))
        {
            Assert.IsTrue(Has(rows[k - link.Delay].Sent, path), $"Path {path} delivered at {k} what was never sent.");
            for (int i = 0; i < inputs; i++)
            {
                sum[i] += rows[k - link.Delay].Commands[(path * inputs) + i];
            }
        }

        return sum;
    }
}
