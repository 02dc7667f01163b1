using System.Text.Json;
using System.Text.RegularExpressions;
using Gainc.Design.Problems;
using Gainc.Design.Problems.Reading;
using Json.Schema;

namespace Gainc.Design.Tests.Problems;

/// <summary>Holds the schema, the starter, the examples and the manual to the reader.</summary>
[TestClass]
public sealed partial class SchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(Starter.SchemaText);
    private static readonly string Manual = File.ReadAllText(Repository.File("docs/problem-file.md"));

    [TestMethod]
    public void Examples_AreValidAndLoadCleanly()
    {
        string[] examples = Directory.GetFiles(Repository.File("examples"), "*.json");

        Assert.IsGreaterThanOrEqualTo(5, examples.Length);
        foreach (string file in examples.Append(Repository.File("Tests/Design/Samples/problem-v1.json")))
        {
            AssertAccepted(File.ReadAllText(file), file);
        }
    }

    [TestMethod]
    public void Starter_IsValidWithEachOptionSwitchedOn()
    {
        string starter = Starter.ProblemText;
        MatchCollection options = CommentedKey().Matches(starter);

        AssertAccepted(starter, "starter");
        Assert.IsNotEmpty(options);
        foreach (Match option in options)
        {
            AssertAccepted(starter.Remove(option.Index, 2), option.Value);
        }
    }

    [TestMethod]
    public void Manual_FirstExampleIsValid() => AssertAccepted(Manual.Split("```")[1]["json".Length..], "manual");

    [TestMethod]
    [DataRow("'samplePeriod'", "'period'")]
    [DataRow("'discrete'", "'sampled'")]
    [DataRow("'delay': 2", "'delay': 0")]
    [DataRow("0.25", "25")]
    [DataRow(", 'input': 1", "")]
    public void Schema_FlagsMistakes(string old, string replacement) =>
        Assert.IsFalse(IsValid(new Draft().With(old, replacement)));

    [TestMethod]
    public void Keys_AreThoseOfTheSchemaAndTheManual()
    {
        (string Where, string[] Keys)[] objects =
        [
            ("", Keys.Root), ("properties/plant", Keys.Plant), ("properties/cost", Keys.Cost),
            ("properties/routing", Keys.Routing),
            ("definitions/path", Keys.Path), ("definitions/signal", Keys.Signal), ("definitions/lossPattern", Keys.JointLoss),
        ];
        foreach ((string where, string[] keys) in objects)
        {
            JsonElement properties = $"{where}/properties".Split('/', StringSplitOptions.RemoveEmptyEntries)
                .Aggregate(JsonElement.Parse(Starter.SchemaText), (element, name) => element.GetProperty(name));
            CollectionAssert.AreEquivalent(keys, properties.EnumerateObject().Select(property => property.Name).ToArray(), where);
            Assert.IsEmpty(keys.Where(key => !Manual.Contains($"{key}`", StringComparison.Ordinal)), where);
        }
    }

    [TestMethod]
    public void CartPole_FollowsFromItsParameters()
    {
        const double Cart = 1, Rod = 0.2, Arm = 0.5, Friction = 0.1, Gravity = 9.81;
        Matrix mass = Matrix.Build.DenseOfRowArrays([Cart + Rod, Rod * Arm], [Rod * Arm, 4 * Rod * Arm * Arm / 3]);
        Matrix forces = Matrix.Build.DenseOfRowArrays([0, -Friction, 0, 0, 1], [0, 0, Rod * Gravity * Arm, 0, 0]);
        double[][] accelerations = mass.Solve(forces).ToRowArrays();
        Matrix model = Matrix.Build.DenseOfRowArrays([0, 1, 0, 0, 0], accelerations[0], [0, 0, 0, 1, 0], accelerations[1]);
        Problem problem = ProblemFile.Load(Repository.Example("cart-pole"));

        (Matrix a, Matrix b) =
            ZeroOrderHold.Sample(model.SubMatrix(0, 4, 0, 4), model.SubMatrix(0, 4, 4, 1), problem.SamplePeriodSeconds);

        Draft.AssertRows(a.Append(b).ToRowArrays(), problem.Plant.A.Append(problem.Plant.B), 1e-8);
    }

    private static void AssertAccepted(string text, string name)
    {
        Assert.IsTrue(IsValid(text), name);
        Assert.IsEmpty(ProblemFile.Parse(text, name).Warnings);
    }

    private static bool IsValid(string text) => Schema
        .Evaluate(JsonElement.Parse(
            text, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }))
        .IsValid;

    [GeneratedRegex("// \"\\w+\": .*,$", RegexOptions.Multiline)]
    private static partial Regex CommentedKey();
}
