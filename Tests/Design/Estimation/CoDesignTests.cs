using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tests.Model;

namespace Gainc.Design.Tests.Estimation;

[TestClass]
public sealed class CoDesignTests
{
    private const string Wire = "[{'name': 'wire', 'delay': 1, 'loss': 0}]";

    // Computed with NumPy.
    [TestMethod]
    [DataRow("two of four", 625.232, 0.80289)]
    [DataRow("noisy", 392.838, 0.80005)]
    [DataRow("cart-pole", 0.245867, 0.90377)]
    public void Sensors_HaveTheReferenceCostAndRadius(string name, double cost, double radius)
    {
        DesignResult design = (name switch
        {
            "two of four" => Sensed.TwoOfFour,
            "noisy" => Sensed.NoisyPaper.WithPlant(plant => plant with { SensorNoise = 10 * plant.Noise }),
            _ => Sensed.CartPole(Sensed.PositionAndAngle),
        }).Designed();

        Assert.AreEqual(cost, design.Cost, 3e-6 * cost);
        Assert.AreEqual(radius, design.MeanSquareRadius!.Value, 1e-5);
    }

    [TestMethod]
    [DataRow(2, 222.8)]
    [DataRow(2.5, 246.6)]
    [DataRow(4, 275.6)]
    [DataRow(10, 291.9)]
    public void Bursts_PapersPlant_HaveTheReferenceCost(double burst, double cost) =>
        Assert.AreEqual(cost, Sensed.NoisyPaper.WithBurst(burst).Designed().Cost, 0.1);

    [TestMethod]
    [DataRow(null, false)]
    [DataRow(null, true)]
    [DataRow(60, false)]
    [DataRow(60, true)]
    public void Bursts_HoweverLong_AreNoWorseThanLeavingThePathOut(int? horizon, bool sensors)
    {
        Problem problem = (sensors ? Sensed.TwoOfFour : Loops.PaperForEver) with { Horizon = horizon };

        Assert.IsLessThanOrEqualTo(1.000001 * problem.Following(0b10).Designed().Cost, problem.WithBurst(300).Designed().Cost);
    }

    [TestMethod]
    public void Bursts_TooLongForTheOnlyPath_AreRefusedWithTheReason() => Assert.Contains(
        "goes on with probability 0.9",
        Assert.ThrowsExactly<NoDesignException>(() => Loops.ShortOnly().WithBurst(10).Designed()).Message);

    [TestMethod]
    [DataRow("schedule")]
    [DataRow("bursts")]
    public void Design_IsALocalMinimumOfTheExactCost(string kind)
    {
        Problem problem = kind == "bursts" ? Sensed.TwoOfFour.WithBurst(3) : Sensed.TwoOfFour.Following(0b01, 0b10);
        DesignResult design = problem.Designed();

        Loops.ForSeeds(8, seed =>
        {
            var random = new SeededRandom(seed);
            Matrix Moved(Matrix gain) =>
                gain.PointwiseMultiply(1 + (0.01 * Loops.Normal(random, gain.RowCount, gain.ColumnCount)));
            DesignResult moved = design with
            {
                Estimator = design.Estimator! with { Gain = Moved(design.Estimator.Gain) },
                Policy = design.Policy with
                {
                    Steps = [.. design.Policy.Steps.Select(step => new[] { step[0] with { K = Moved(step[0].K) } })],
                },
            };
            Assert.IsGreaterThan(design.Cost, WholeLoop.Of(moved, problem.Schedule().Count, Job.Silent).Cost());
        });
    }

    [TestMethod]
    public void AppliedEffort_TwoPerfectPaths_CostWhatOneDoesAndShareTheCommand()
    {
        DesignResult one = Sensed.CartPole(paths: Wire).Designed();

        DesignResult two =
            Sensed.CartPole(cost: "'applied': 0.2", paths: "[{'name': 'a', 'delay': 1, 'loss': 0}, {'name': 'b', 'delay': 1, "
                + "'loss': 0}]").Designed();

        Assert.AreEqual(one.Cost, two.Cost, 1e-7 * one.Cost);
        Textbook.AssertClose(one.Gains()[0].SubMatrix(0, 1, 0, 4) / 2, two.Gains()[0].SubMatrix(1, 1, 0, 4), 1e-6);
    }

    [TestMethod]
    [DataRow("", 0.0422527345)]
    [DataRow(", 'cross': [0.3, 0, -1, 0.1]", 0.0358452710)]
    public void AppliedEffort_LossyPaths_HasTheReferenceCost(string cross, double cost) =>
        Assert.AreEqual(cost, Sensed.CartPole(cost: $"'applied': 0.2{cross}").Designed().Cost, 1e-8);

    [TestMethod]
    [DataRow("")]
    [DataRow(Sensed.PositionAndAngle)]
    public void DeadTime_OfWholeSamples_CostsWhatLongerPathsDo(string sensors)
    {
        Problem longer = Sensed.CartPole(sensors, paths: Sensed.TwoPaths.Replace("3,", "5,").Replace("1,", "3,"));

        Assert.AreEqual(longer.Designed().Cost, Sensed.CartPole($"'deadTime': '80 ms', {sensors}").Designed().Cost, 1e-6);
    }

    [TestMethod]
    public void DeadTime_BetweenSamples_MovesThePlantAsTheContinuousOneMoves()
    {
        // dx/dt = −x + v(t − 1.25 s), sampled each second, under one pulse of v.
        const string Lagging = "'time': 'continuous', 'A': -1, 'B': 1, 'deadTime': 1.25";
        var loop = new Loop(new Problems.Draft { Period = "1", Plant = Lagging }.Read());

        double[] response = [.. Enumerable.Range(0, 4).Select(k => (loop.A.Power(k) * loop.B)[0, 0])];

        double[] expected = [0, 1 - Math.Exp(-0.75), (1 - Math.Exp(-1)) * Math.Exp(-0.75), (1 - Math.Exp(-1)) * Math.Exp(-1.75)];
        Assert.IsLessThan(1e-14, expected.Zip(response, (a, b) => Math.Abs(a - b)).Max());
    }

    [TestMethod]
    public void FirstEstimate_AgreesWithTheSensorsAndTakesThePlantToStandStill()
    {
        Problems.Draft.AssertRows([[1, 0], [0, 0], [0, 1], [0, 0]], Sensed.CartPole(
            Sensed.PositionAndAngle).Designed().Estimator!.Start, 1e-9);
        Problems.Draft.AssertRows([[1, 0], [1, 0], [0, 1], [0, 1], [0, 0], [0, 0]], Sensed.Example(
            "heaters").Designed().Estimator!.Start, 1e-9);
    }

    [TestMethod]
    public void Sensors_WithNoPlantNoise_AreRefusedWithANoiseThatWorks()
    {
        Problem problem = Sensed.CartPole($"'inputMin': -20, 'inputMax': 20, {Sensed.PositionAndAngle}");

        Problem quiet = problem.WithPlant(plant => plant with { Noise = 0 * plant.Noise });
        string message = Assert.ThrowsExactly<BadInputException>(() => quiet.Designed()).Message;

        double[] suggested =
            System.Text.Json.JsonSerializer.Deserialize<double[]>(message[message.IndexOf('[')..(message.IndexOf(']') + 1)])!;
        Assert.AreEqual(Math.Pow(0.2 * 0.04 * 0.952, 2), suggested[1], 3e-6);
        Assert.IsLessThan(1, problem.WithPlant(
            plant => plant with { Noise = Sensed.Diagonal(suggested) }).Designed().MeanSquareRadius!.Value);
    }

    [TestMethod]
    [DataRow("'C': ['x3'],", "No sensor sees the sampled plant's mode at 1 (mostly 'x1')")]
    [DataRow("'tracked': ['x2'],", "'x2' is at its set point")]
    [DataRow("'tracked': [[1, 0, 0, 0], [1, 0, 1, 0]],", "'x1' and 'r2' are tied to each other")]
    public void WhatNoDesignCanDo_IsRefusedByName(string plant, string reason) =>
        Assert.Contains(reason, Assert.ThrowsExactly<NoDesignException>(() => Sensed.CartPole(plant).Designed()).Message);

    [TestMethod]
    public void UnseenMode_OverAFiniteHorizon_IsOnlyAWarning() =>
        Assert.Contains("No sensor sees", Sensed.CartPole("'C': ['x3'],", more: "'horizon': 50,").Designed().Warnings[0]);

    [TestMethod]
    public void Load_OnMoreInputsThanSensorsTellApart_IsRefusedUntilOneHasNoDrift()
    {
        Problem problem = Sensed.Example("heaters").WithPlant(plant => plant with
        {
            C = plant.C!.SubMatrix(0, 1, 0, 4),
            SensorNoise = Sensed.Diagonal(0.01),
            Tracked = null,
        });

        Assert.Contains("load cannot be estimated", Assert.ThrowsExactly<NoDesignException>(() => problem.Designed()).Message);
        Assert.IsLessThan(0.999, problem.WithPlant(
            plant => plant with { LoadDrift = Sensed.Diagonal(0.01, 0) }).Designed().MeanSquareRadius!.Value);
    }

    [TestMethod]
    public void References_BeyondTheInputs_AreRefusedWithWhatTheyWouldTake()
    {
        // At 14 and 40 K the first heater would have to give (0.0835 · 14 − 0.0335 · 40) W, which is −5.34% of its 3.2 W.
        Problem problem =
            Sensed.Example("heaters").WithPlant(plant => plant with { ReferenceMax = Vector.Build.Dense([30.0, 40]) });

        Assert.Contains("at 14, 40 takes -5.34", Assert.ThrowsExactly<NoDesignException>(() => problem.Designed()).Message);
    }

    [TestMethod]
    [DataRow("", true)]
    [DataRow("'trim': 3,", true)]
    [DataRow("'trim': 4.2,", false)]
    public void SetPoint_ThatNeedsAnotherTrim_IsWarnedOfWithTheValue(string trim, bool warns)
    {
        const string Speed = "'time': 'continuous', 'A': -10.04853923, 'B': 239.25093404, 'setPoint': 100";
        Problem problem = new Problems.Draft { Plant = trim + Speed }.Read();

        Assert.AreEqual(warns, problem.Designed().Warnings.Any(
            warning => warning.Contains("trim of 4.2,", StringComparison.Ordinal)));
    }
}
