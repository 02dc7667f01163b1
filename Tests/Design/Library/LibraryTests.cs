using System.Reflection;
using System.Text.RegularExpressions;

namespace Gainc.Design.Tests.Library;

[TestClass]
public sealed class LibraryTests
{
    private static readonly GeneralModel Scalar = new()
    {
        Transitions = [new(1, new[,] { { 2.0 } })],
        InputMatrices = [new[,] { { 1.0 } }],
        StateWeight = new[,] { { 1.0 } },
        InputWeight = new[,] { { 1.0 } },
    };

    [TestMethod]
    public void Export_WritesEveryStepWithItsGain()
    {
        using var folder = new ScratchFolder();
        GainDesigner.FromFile(Repository.Example("two-paths")).Export(folder.PathOf("design.json"));
        using var written = System.Text.Json.JsonDocument.Parse(File.ReadAllText(folder.PathOf("design.json")));
        System.Text.Json.JsonElement steps = written.RootElement.GetProperty("steps");
        Assert.AreEqual(300, steps.GetArrayLength());

        // From NumPy.
        Assert.AreEqual(-41.856536, steps[0][0].GetProperty("K")[0][0].GetDouble(), 1e-6);
    }

    [TestMethod]
    public void Example_ProblemFile_Runs()
    {
        string problemPath = Repository.Example("two-paths");

        LoopDesign design = GainDesigner.FromFile(problemPath);
        double cost = design.Cost; // 36,586.41
        double[,] gain = design.RegionsAt(0)[0].K; // u = K x

        Assert.AreEqual(36_586.41, cost, 0.005);
        Assert.AreEqual(-41.856536482538694, gain[0, 0], 1e-8);
        Assert.AreEqual(cost, GainDesigner.FromJson(File.ReadAllText(problemPath)).Cost);
        Assert.ThrowsExactly<ArgumentOutOfRangeException>(() => design.RegionsAt(300));
    }

    [TestMethod]
    public void Example_GeneralModel_Runs()
    {
        LoopDesign design = GainDesigner.FromModel(new GeneralModel
        {
            Transitions = [new(0.5, new[,] { { 0.5 } }), new(0.5, new[,] { { 1.5 } })],
            InputMatrices = [new[,] { { 1.0 } }],
            StateWeight = new[,] { { 1.0 } },
            InputWeight = new[,] { { 1.0 } },
        });
        double gain = design.RegionsAt(0)[0].K[0, 0]; // -0.693

        // P = 1 + 1.25 P − P² / (1 + P), so 0.75 P² − 1.25 P − 1 = 0.
        double p = (1.25 + Math.Sqrt(4.5625)) / 1.5;
        Assert.AreEqual(p, design.Cost, 1e-12);
        Assert.AreEqual(-p / (1 + p), gain, 1e-12);
        Assert.AreEqual(((1 + gain) * (1 + gain)) + 0.25, design.MeanSquareRadius!.Value, 1e-8);
    }

    [TestMethod]
    public void Examples_InTheManual_AreTheOnesRunHere()
    {
        static string Squeezed(string code) => Regex.Replace(code, @"\s+", " ").Trim();
        string source = Squeezed(File.ReadAllText(Repository.File("Tests/Design/Library/LibraryTests.cs")));
        MatchCollection examples =
            Regex.Matches(File.ReadAllText(Repository.File("docs/design.md")), "```csharp(.*?)```", RegexOptions.Singleline);

        Assert.HasCount(2, examples);
        foreach (Match example in examples)
        {
            Assert.Contains(Squeezed(example.Groups[1].Value), source);
        }
    }

    [TestMethod]
    public void Motor_OffersItsEstimatorControllersAndMargins()
    {
        LoopDesign design = GainDesigner.FromFile(Repository.Example("motor"));
        LinearController controller = design.Controllers()[0];
        GainMargin margin = design.GainMargins().Single();

        Assert.AreEqual(3, design.EstimatorGain!.GetLength(0));
        Assert.AreEqual("0,1", string.Join(',', controller.Alive));
        Assert.AreEqual((3, 2), (controller.D.GetLength(0), controller.D.GetLength(1)));
        Assert.AreEqual(("voltage", 0.0), (margin.Input, margin.Min));
        CollectionAssert.AreEquivalent(new[] { 0, 1 }, design.Fallbacks.Select(fallback => fallback.Alive.Single()).ToArray());
    }

    [TestMethod]
    public void PublicSurface_IsThePromisedOne()
    {
        const BindingFlags Declared =
            BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;
        string[] surface = [.. typeof(GainDesigner).Assembly.GetExportedTypes()
            .SelectMany(type => type.GetMembers(Declared).OfType<MethodBase>().Select(member => $"{type}: {member}")
            .Append($"{type}: {type.BaseType}"))
            .Order(StringComparer.Ordinal)];

        Assert.AreEqual(string.Join('\n', File.ReadAllLines(Repository.File("Tests/Design/Samples/public-api.txt"))),
            string.Join('\n', surface));
    }

    [TestMethod]
    public void FromModel_FreeAndRedundantInputs_IsDeadbeat()
    {
        LoopDesign design =
            GainDesigner.FromModel(Scalar with { InputMatrices = [new[,] { { 1.0, 1 } }], InputWeight = new double[2, 2] });
        double[,] gain = design.RegionsAt(0)[0].K;

        Assert.AreEqual(-2, gain[0, 0] + gain[1, 0], 1e-12);
        Assert.AreEqual(1, design.Cost, 1e-12);
    }

    [TestMethod]
    public void FromModel_TwoActions_FollowsTheSchedule()
    {
        LoopDesign design = GainDesigner.FromModel(Scalar with
        {
            InputMatrices = [new[,] { { 1.0 } }, new[,] { { 3.0 } }],
            Schedule = [1, 0],
            Horizon = 2,
            Noise = new[,] { { 0.5 } },
        });

        // P(2) = 1, P(1) = 1 + 4 / 2 = 3, P(0) = 1 + 12 / 28, and the noise adds 0.5 (1 + 3).
        Assert.AreEqual(1 + (12.0 / 28) + 2, design.Cost, 1e-12);
        Assert.AreEqual(1, design.RegionsAt(0)[0].Paths.Single());
        Assert.AreEqual(-18.0 / 28, design.RegionsAt(0)[0].K[1, 0], 1e-12);
    }

    [TestMethod]
    public void FromModel_ScatterAboveOne_HasNoDesign() =>
        Assert.ThrowsExactly<NoDesignException>(
            () => GainDesigner.FromModel(
                Scalar with { Transitions = [new(0.5, new[,] { { -1.1 } }), new(0.5, new[,] { { 1.1 } })] }));

    [TestMethod]
    public void FromModel_BadInput_NamesTheProperty()
    {
        (GeneralModel Model, string Says)[] cases =
        [
            (Scalar with { Transitions = [new(0.9, new double[1, 1])] }, "sum to 0.9"),
            (Scalar with { Transitions = [new(1, new double[2, 2])] }, "Transitions[0].A"),
            (Scalar with { InputMatrices = [] }, "InputMatrices"),
            (Scalar with { StateWeight = new[,] { { -1.0 } } }, "StateWeight must be positive semidefinite"),
            (Scalar with { Noise = new[,] { { double.NaN } } }, "Noise"),
            (Scalar with { Schedule = [1] }, "Schedule"),
            (Scalar with { Horizon = 0 }, "Horizon"),
            (Scalar with { InitialState = [1, 2] }, "InitialState"),
        ];

        foreach ((GeneralModel model, string says) in cases)
        {
            Assert.Contains(says, Assert.ThrowsExactly<BadInputException>(() => GainDesigner.FromModel(model)).Message);
        }
    }
}
