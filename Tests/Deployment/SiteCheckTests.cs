using Gainc.Deployment.Checking;
using Gainc.Deployment.Sites;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Simulation.Rig;
using static Gainc.Deployment.Tests.Rigs;

namespace Gainc.Deployment.Tests;

/// <summary>
/// What the bundle states of a site's loop, against figures worked out elsewhere and against the firmware on simulated pins.
/// </summary>
[TestClass]
public class SiteCheckTests
{
    private const string Encoders = """
        { "encoder": { "a": 32, "b": 33 }, "scale": 0.004, "reverse": true, "zero": "command" },
        { "as5600": { "sda": 21, "scl": 22 }, "zero": "start", "offset": 3.14159265, "wrap": true, "noise": 3 }
        """;

    private const string FurutaSensors = """
        { "pin": 36, "scale": 0.0015, "offset": -3.072, "average": 16 },
        { "pin": 39, "scale": 0.0015, "offset": -3.072, "average": 16 }
        """;

    private const string Speed = """{ "encoder": { "a": 32, "b": 33 }, "countsPerTurn": 48, "speed": true, "filter": "10 ms" }""";
    private const string FurutaRates = """, { "derivativeOf": "arm" }, { "derivativeOf": "pendulum" }""";
    private const string Ideal = """{ "driver": "ideal", "range": [-1e6, 1e6] }""";

    private static readonly Problem Furuta = Load("furuta");

    [TestMethod]
    public void Furuta_WithDerivedRatesIsUnstableAndItsCureWorks()
    {
        SiteLoop loop = Check(Furuta, Wire(Furuta, FurutaSensors + FurutaRates));
        Assert.AreEqual(1.147, loop.Radius!.Value, 0.0005);
        Assert.IsNull(loop.Cost);

        // A step of 0.0015 rad has a variance of 0.0015² / 12.
        const string Keys = "\"C\": [\"arm\", \"pendulum\"], \"sensorNoise\": [1.88e-07, 1.88e-07]";
        Assert.Contains($"{Keys}, and \"noise\"", loop.Instability!);
        Problem cured = Load("furuta", $"{Keys}, \"noise\": [0, 0, 1e-4, 1e-4]");
        Assert.IsNull(Check(cured, Wire(cured, FurutaSensors)).Instability);
    }

    [TestMethod]
    public void CartPole_WithRatesByDifferencesCostsWhatTheTheoryGives()
    {
        Problem unlimited = WithoutLimits(CartPole);
        string sensors = """
            { "driver": "a", "noise": 0.0025 }, { "derivativeOf": 1, "filter": "20 ms" },
            { "driver": "b", "noise": 0.0075 }, { "derivativeOf": 3 }
            """;
        SiteLoop loop = Check(unlimited, Wire(unlimited, sensors, Ideal));
        Assert.AreEqual(8.18, loop.Cost!.Value, 0.005);
        Assert.AreEqual(CostMethod.Exact, loop.Cost.Method);
        Assert.Contains("\"C\": [\"position\", \"angle\"], \"sensorNoise\": [6.25e-06, 5.62e-05].", loop.Warnings.Single());
    }

    [TestMethod]
    public void Estimator_WithTheSensorsThatItWasDesignedForCostsWhatItsDesignDoes()
    {
        // The site gives no noise, so the problem's stands for it, rounding included.
        string sensors = """{ "pin": 36, "scale": 0.001, "offset": -2.048 }, { "pin": 39, "scale": 0.0015, "offset": -3.072 }""";
        SiteLoop loop = Check(SensedCartPole, Wire(SensedCartPole, sensors, Ideal));
        Assert.AreEqual(0.24587, loop.Cost!.Value, 0.00001);
        Assert.IsEmpty(loop.Warnings.Concat(loop.Notes));
    }

    [TestMethod]
    public void SlowFilter_IsNamedAsTheCause()
    {
        SiteLoop loop = Check(CartPole, Wire(CartPole, ManualSensors().Replace("\"20 ms\"", "20")));
        Assert.Contains("Or shorten each \"filter\"", loop.Instability!);
    }

    [TestMethod]
    public void OutputThatCannotPushBack_IsUnstableOnSimulatedPins()
    {
        SiteLoop loop = Check(CartPole, Wire(CartPole, ManualSensors(), """{ "pin": 25, "range": [0, 20] }"""));
        Assert.IsLessThan(1, loop.Radius!.Value);
        Assert.Contains("on simulated pins it ran away", loop.Instability!);
        Assert.StartsWith("The loop takes 'force' outside its output's range, 0 to 20", loop.Warnings.Single());
    }

    [TestMethod]
    public void NarrowSensor_IsWarnedOfAndRehearsed()
    {
        string sensors = """{ "driver": "a", "range": [-0.005, 0.005] }, { "pin": 39, "scale": 0.0015, "offset": -3.072 }""";
        SiteLoop loop = Check(SensedCartPole, Wire(SensedCartPole, sensors));
        Assert.StartsWith("The loop takes 'position' outside its sensor's range, -0.005 to 0.005", loop.Warnings[0]);
        Assert.IsNotNull(loop.Instability);
    }

    [TestMethod]
    public void DeadBand_IsRehearsedAndCostsMore()
    {
        SiteCost Cost(string keys) =>
            Check(CartPole, Wire(CartPole, ManualSensors(), $$"""{ "pin": 25, "range": [-20, 20], {{keys}} }""")).Cost!;
        (SiteCost plain, SiteCost banded) = (Cost("\"stiction\": 1"), Cost("\"stiction\": 1, \"deadBand\": 1"));
        Assert.AreEqual((CostMethod.Exact, CostMethod.Rehearsed), (plain.Method, banded.Method));
        Assert.IsGreaterThan(plain.Value + (4 * banded.StandardError!.Value), banded.Value);
    }

    [TestMethod]
    public void ProblemWithNoNoise_GetsATotalAndTheNoisesCost()
    {
        Problem quiet = CartPole with { Plant = CartPole.Plant with { Noise = CartPole.Plant.Noise * 0 } };
        string exact = string.Join(", ", Enumerable.Repeat("""{ "driver": "exact" }""", 4));
        SiteLoop loop = Check(quiet, Wire(quiet, exact, Ideal));
        Assert.AreEqual(Designer.Design(quiet, Job.Silent).Cost, loop.Cost!.Value, 1e-4);
        Assert.AreEqual(0, loop.NoiseCost!.Value, 1e-12);
        Assert.Contains("no noise but rounding on 'position'", loop.Notes.Single());
    }

    [TestMethod]
    public void ProblemWithNoNoise_IsWarnedOfANoisySite()
    {
        // The manual's site with 5 counts of noise was found to cost 18 times its prediction.
        Problem quiet = CartPole with { Plant = CartPole.Plant with { Noise = CartPole.Plant.Noise * 0 } };
        string warning = Check(quiet, Wire(quiet, ManualSensors("\"noise\": 5"))).Warnings.Single();
        Assert.MatchesRegex(@"costs 18\.\d+ times what the design states, in a run of 300 samples", warning);
    }

    [TestMethod]
    [DataRow("ADCs")]
    [DataRow("encoders and an estimator")]
    [DataRow("a speed")]
    [DataRow("one radio")]
    public void Rehearsal_CostsWhatTheCheckStates(string rig)
    {
        (Problem problem, string sensors, string output) = rig switch
        {
            "ADCs" =>
                (CartPole, ManualSensors("\"noise\": 3"), """{ "pin": 25, "directionPin": 26, "range": [0, 22], "stiction": 2 }"""),
            "encoders and an estimator" =>
                (SensedCartPole, Encoders, """{ "pin": 25, "range": [-20, 20], "duty": [0.9, 0.1] }"""),
            "a speed" => (Load("motor-speed"), Speed, Motor),
            _ => (CartPole with { Routing = new DynamicRouting(MaxPaths: 1, Regions: 4) }, ManualSensors("\"noise\": 1"), Motor),
        };
        problem = problem with { InitialState = problem.InitialState * 0 };
        Site site = Wire(problem, sensors, output);
        DesignResult design = Designer.Design(problem, Job.Silent);
        WrittenTable table = TableOf(design);
        SiteCost stated = new SiteCheck(site, design, table, Job.Silent).Run().Cost!;
        Assert.AreEqual(rig == "one radio" ? CostMethod.Measured : CostMethod.Exact, stated.Method);

        const int Samples = 20_000;
        RigPlan plan = new RigPlan(problem, Rehearsal.LayoutOf(site, problem), Samples).OnPins(site);
        RigResult run = RigRunner.Run(plan, table, Job.Silent);
        Assert.IsNull(run.Failure);
        Assert.AreEqual(1, run.Cost / Samples / stated.Value, 0.1);
        Assert.IsGreaterThan(0.2, Math.Abs((stated.Value / design.Cost) - 1), "The site must matter, or this shows nothing.");
    }

    private static Problem WithoutLimits(Problem problem) => problem with
    {
        Plant = problem.Plant with
        {
            InputMin = Vector.Build.Dense(1, double.NegativeInfinity),
            InputMax = Vector.Build.Dense(1, double.PositiveInfinity),
        },
    };

    private static WrittenTable TableOf(DesignResult design) =>
        TableCompiler.Compile(design, TableBudget.Default, Job.Silent).Table;

    private static SiteLoop Check(Problem problem, Site site)
    {
        DesignResult design = Designer.Design(problem, Job.Silent);
        return new SiteCheck(site, design, TableOf(design), Job.Silent).Run();
    }
}
