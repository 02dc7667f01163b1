namespace Gainc.Simulation.Tests.Rig;

/// <summary>Loops as users build them, each designed once. All are behind a quick, lossy path and a slow, sound one.</summary>
internal static class RealLoops
{
    private const string Paths =
        """ "paths": [{ "name": "quick", "delay": 1, "loss": 0.2 }, { "name": "slow", "delay": 3, "loss": 0.02 }] """;

    private const string CartPoleLoop = $$"""
        "samplePeriod": 0.04, {{Paths}}, "cost": { "state": [10, 1, 50, 1], "input": 0.2 }, "initialState": [0, 0, 0, 0],
        "plant": { "time": "continuous", "B": [0, 0.9523809524, 0, -1.4285714286], "inputMin": -20, "inputMax": 20,
          "A": [[0, 1, 0, 0], [0, -0.0952380952, -1.4014285714, 0], [0, 0, 0, 1], [0, 0.1428571429, 16.8171428571, 0]],
          "noise": [0, 1e-4, 0, 1e-4], "C": [[1, 0, 0, 0], [0, 0, 1, 0]], "sensorNoise": [6.25e-6, 5.625e-5] }
        """;

    public static TestRig CartPole => field ??= TestRig.Of($$"""{ {{CartPoleLoop}} }""");

    public static TestRig FailoverCartPole => field ??= TestRig.Of($$"""{ {{CartPoleLoop}}, "routing": { "failover": true } }""");

    public static TestRig FailoverPaper => field ??= new TestRig(TestRig.TwoPaths.Problem with
    {
        Plant = TestRig.TwoPaths.Problem.Plant with { Noise = Matrix.Build.DenseDiagonal(4, 0.001) },
        Horizon = null,
        InitialState = Vector.Build.Dense(4),
        Routing = TestRig.TwoPaths.Problem.Routing with { Failover = true },
    });

    public static TestRig Motor => field ??= TestRig.Of($$"""
        { "samplePeriod": 0.02, {{Paths}}, "cost": { "state": [10, 0.01], "input": 1 }, "initialState": [0, 0],
          "plant": { "time": "continuous", "A": [[0, 1], [0, -10.0485]], "B": [0, 239.251], "noise": [0, 0.001], "C": [[1, 0]],
            "sensorNoise": 7.84e-7, "loadDrift": 1e-6, "tracked": [[1, 0]], "inputMin": -10, "inputMax": 10 } }
        """);

    public static TestRig Heaters => field ??= TestRig.Of($$"""
        { "samplePeriod": 2, {{Paths}}, "cost": { "state": [0, 10, 0, 10], "input": 0.1 }, "initialState": [0, 0, 0, 0],
          "plant": { "time": "continuous", "B": [[0.00717489, 0], [0, 0], [0, 0.00358744], [0, 0]], "noise": 1e-5,
            "A": [[-0.02343049, 0.00470852, 0.00751121, 0], [0.02564103, -0.02564103, 0, 0],
                  [0.00751121, 0, -0.02343049, 0.00470852], [0, 0, 0.02564103, -0.02564103]],
            "C": [[0, 1, 0, 0], [0, 0, 0, 1]], "sensorNoise": 0.01, "loadDrift": 0.01, "tracked": [[0, 1, 0, 0], [0, 0, 0, 1]],
            "trim": [42.73, 48.91], "inputMin": 0, "inputMax": 100 } }
        """);
}
