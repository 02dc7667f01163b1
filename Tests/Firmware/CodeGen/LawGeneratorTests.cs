using System.Reflection;
using System.Runtime.Loader;
using Gainc.Design;
using Gainc.Design.CodeGen;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Tests.Platform;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Mono.Cecil;

namespace Gainc.Firmware.Tests.CodeGen;

[TestClass]
public sealed class LawGeneratorTests
{
    [TestMethod]
    public void Generate_RandomDesignsAgreeWithTheReader()
    {
        Law[] laws =
            [.. Enumerable.Range(0, 30).Select(seed => Generate(RandomDesign.Any(seed), seed % 4 == 0 ? null : seed % 4, seed))];

        RequireSound(laws);
        Assert.Contains(law => law.Code.Source.Contains("EvaluateSet") && law.Code.Source.Contains("EvaluateFromTable"), laws);
        Assert.Contains(law => law.Code.Source.Contains("z0z1") && law.Code.Source.Contains("rival"), laws);
    }

    [TestMethod]
    public void Generate_EstimatorsAndFailoverAgreeWithTheReader()
    {
        Law[] laws = [.. Enumerable.Range(0, 20).Select(seed => GenerateWhole(RandomDesign.Whole(seed), seed))];

        RequireSound(laws);
        Assert.Contains(law => law.Code.Source.Contains("new Gains2(") && law.Code.Source.Contains("new Estimator2("), laws);
        Assert.Contains(law => law.Table.Header is { HasLoad: true, References: > 0 }, laws);
    }

    [TestMethod]
    public void Generate_LawsPastTheAssemblysSizeReadTheTable()
    {
        Problem narrow = RandomDesign.Loop(4, 1, [1, 5], null);
        var random = new SeededRandom(1);
        DesignResult design = RandomDesign.Of(narrow, [RandomDesign.Step(narrow, 70, random)]) with
        {
            Detection = new Detection(1, [2, 2], [2, 2]),
            Fallbacks = [.. Enumerable.Range(1, 2).Select(alive =>
                RandomDesign.Of(narrow, [RandomDesign.Step(narrow, 70, random, alive)]) with { Alive = alive })],
        };

        Law law = GenerateWhole(design, 0);

        RequireSound([law]);
        Assert.IsTrue(law.Code.Source.Contains("numbers[") || law.Code.Source.Contains("With(Laws[2].Gains"), law.Code.Source);
    }

    [TestMethod]
    public void Generate_LargeLawsAreSplitAndStillAgree()
    {
        Law manyRegions = Generate(Shaped(4, [1, 5], regions: 70, horizon: null), rank: null, 0);
        Law manyStates = Generate(Shaped(236, [10, 10], regions: 3, horizon: null), rank: 6, 1);
        Law timeIndexed = Generate(Shaped(236, [10, 10], regions: 3, horizon: 2), rank: 20, 2, sparse: true);
        Law tooManyForLiterals = Generate(Shaped(4, [1, 5], regions: 150, horizon: null), rank: null, 3);

        RequireSound([manyRegions, manyStates, timeIndexed, tooManyForLiterals]);
        foreach (Law law in new[] { manyRegions, manyStates, timeIndexed })
        {
            Assert.Contains("Part1(", law.Code.Source);
        }

        Assert.DoesNotContain("numbers[", manyRegions.Code.Source + manyStates.Code.Source);
        Assert.Contains("numbers[", tooManyForLiterals.Code.Source);
    }

    [TestMethod]
    public void Generate_PastTheInterpretersLimitsIsRefused()
    {
        var refusal =
            Assert.ThrowsExactly<BadInputException>(() => Generate(Shaped(118, [1, 1], regions: 2, horizon: null), rank: null, 0));

        Assert.Contains("past nanoCLR's limits", refusal.Message);
        Assert.Contains("table.bin", refusal.Message);
    }

    [TestMethod]
    public void Generate_DropsZerosAndReadsSharedStatesOnce()
    {
        Matrix gain = Matrix.Build.DenseOfArray(new[,] { { 1.5, 0, -2 }, { 0.25, 0, 0 } });
        DesignResult design =
            RandomDesign.Of(RandomDesign.Loop(1, 1, [1, 1], null), [[new Region(3, gain, Matrix.Build.Dense(3, 3), 0)]]);

        Assert.Contains(
            """
                    float x0 = state[0];
                    commands[0] = 0f + 1.5f * x0 - 2f * state[2];
                    commands[1] = 0f + 0.25f * x0;
                    return 3;
            """,
            Generate(design, rank: null, 0).Code.Source);
    }

    [TestMethod]
    public void Generate_NamesStayInsideComments()
    {
        DesignResult design = RandomDesign.Any(1);
        const string Name = "Ω\" */ \r\nclass A {}\u2028class B {}\u0085#error x\u202E\\";
        Problem named =
            design.Problem with { Name = Name, Paths = [.. design.Problem.Paths.Select(path => path with { Name = Name })] };

        string plain = Generate(design, rank: null, 0).Code.Source, source =
            Generate(design with { Problem = named }, rank: null, 0).Code.Source;

        Assert.IsTrue(CSharpSyntaxTree.ParseText(source).IsEquivalentTo(CSharpSyntaxTree.ParseText(plain)));
        Assert.Contains("\"Ω\\u0022 */ \\u000D\\u000Aclass A {}\\u2028class B {}\\u0085#error x\\u202E\\u005C\"", source);
    }

    [TestMethod]
    public void GeneratedLaw_RefusesAnotherTableOrADamagedOne()
    {
        Law[] laws =
            [Generate(Shaped(2, [1], 2, horizon: null), rank: null, 0), Generate(Shaped(2, [1], 2, horizon: 3), rank: null, 1)];
        Assembly assembly = Load(Compile(laws));

        foreach ((Law law, Law other) in laws.Zip(laws.Reverse()))
        {
            string refusal = Assert.ThrowsExactly<TableException>(() => Create(assembly, law.Name, other.Table.Bytes)).Message;
            Assert.Contains($"belongs to table {law.Table.Header.Id:X8}, but this is table {other.Table.Header.Id:X8}", refusal);

            law.Table.Bytes[^8] ^= 1;
            Assert.Contains(
                "checksum", Assert.ThrowsExactly<TableException>(() => Create(assembly, law.Name, law.Table.Bytes)).Message);
            law.Table.Bytes[^8] ^= 1;
        }
    }

    private static DesignResult Shaped(int states, int[] delays, int regions, int? horizon)
    {
        Problem problem = RandomDesign.Loop(states, 1, delays, horizon);
        var random = new SeededRandom(regions);
        return RandomDesign.Of(problem, Enumerable.Range(0, horizon ?? 1).Select(_ => RandomDesign.Step(problem, regions, random)));
    }

    private static Law Generate(DesignResult design, int? rank, int index, bool sparse = false)
    {
        int states = new StateLayout(design.Problem).States;
        var random = new SeededRandom(index);
        Subspace? subspace = null;
        if (rank <= states)
        {
            Matrix projection =
                Matrix.Build.Dense(rank.Value, states, (_, _) => random.Chance(sparse ? 0.8 : 0.2) ? 0 : random.NextNormal());
            subspace = new Subspace(projection, projection.Transpose());
        }

        IEnumerable<RegionSet> sets =
            design.Policy.Steps.Select(step => RegionSet.Round(step, design.Problem.Plant.Inputs, subspace));
        WrittenTable table = TableWriter.Write(
            TableFrame.Round(design.Problem, design.Law),
                [GainLayout.Within(Math.Min(rank ?? states, states), sets, int.MaxValue)!]);
        return new Law($"Law{index}", table, LawGenerator.Generate(table, design.Problem, $"Law{index}"));
    }

    private static byte[] Compile(Law[] laws) => Compiler.Compile(
        "Gainc.Firmware.Law",
        laws.Select(law => law.Code.Source),
        [Compiler.DeviceLibrary, MetadataReference.CreateFromFile(Compiler.DeviceCorePath)]).ToArray();

    /// <summary>
    /// .NET binds a device assembly to its own mscorlib and firmware, so the board's very bytecode can run here.
    /// </summary>
    private static Assembly Load(byte[] image) => new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(image));

    private static IControlLaw Create(Assembly assembly, string name, byte[] table) => (IControlLaw)Activator.CreateInstance(
        assembly.GetType($"Gainc.Firmware.Law.{name}", throwOnError: true)!,
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.DoNotWrapExceptions, null, [new ArraySource(table)], null)!;

    /// <summary>
    /// Each law compiles for a board within the interpreter's limits, and here gives exactly the reader's commands.
    /// </summary>
    private static void RequireSound(Law[] laws)
    {
        byte[] image = Compile(laws);

        // The laws share an assembly here, so their sizes are checked one by one below.
        Assert.IsEmpty(DeviceRules.Check(new MemoryStream(image))
            .Where(finding => !finding.StartsWith("too much code", StringComparison.Ordinal)));
        using ModuleDefinition device = ModuleDefinition.ReadModule(new MemoryStream(image));
        Assembly desktop = Load(image);
        foreach (Law law in laws)
        {
            var bodies =
                device.GetTypes().Where(type => (type.DeclaringType ?? type).Name == law.Name).SelectMany(type => type.Methods)
                .Where(method => !method.IsSpecialName).Select(method => method.Body).ToArray();
            Assert.IsLessThanOrEqualTo(16 * 1024, bodies.Max(body => body.CodeSize), law.Name);
            Assert.IsLessThanOrEqualTo(200, bodies.Max(body => body.Variables.Count), law.Name);
            Assert.IsLessThanOrEqualTo(law.Code.Bytecode, bodies.Sum(body => body.CodeSize), law.Name);
            Assert.IsLessThanOrEqualTo(56 * 1024, law.Code.Bytecode, law.Name);
            IControlLaw generated = Create(desktop, law.Name, law.Table.Bytes);
            RequireSameCommands(law.Table.Laws[0].CreateGains(), generated, law.Name);
            RequireSameRun(law.Table.CreateLaw(), generated, law.Name);
        }
    }

    private static void RequireSameCommands(ControlTable reader, IControlLaw generated, string name)
    {
        TableHeader header = reader.Header;
        var random = new SeededRandom(7);
        Assert.AreEqual(header.Id, generated.Header.Id);
        for (int trial = 0; trial < 300; trial++)
        {
            int step = (trial % (reader.Steps.Steps + 4)) - 2;
            float[] state = RandomDesign.State(header.AugmentedStates, random);
            float[] expected = new float[header.Paths * header.Inputs], commands = RandomDesign.State(expected.Length, random);

            Assert.AreEqual(
                reader.Evaluate(step, state, expected), generated.Evaluate(step, state, commands), $"{name}, step {step}");
            CollectionAssert.AreEqual(Bits(expected), Bits(commands), $"{name}, step {step}");
        }
    }

    /// <summary>With gaps in the measurements, a change of reference and paths that come and go.</summary>
    private static void RequireSameRun(IControlLaw table, IControlLaw generated, string name)
    {
        CollectionAssert.AreEqual(Run(table), Run(generated), name);

        static List<int> Run(IControlLaw law)
        {
            (Regulator regulator, SeededRandom random, List<int> seen) = (new(law), new(7), []);
            for (int step = 0, paths = 0; step < 30 && paths != Regulator.NotFinite; step++)
            {
                RandomDesign.State(law.Header.Sensors, random).CopyTo(regulator.Measurement, 0);
                _ = step == 9 && regulator.SetReference([2], 3);
                paths = regulator.Step(step, random.Chance(0.8), random.Next(law.Header.AllPaths + 1));
                seen.AddRange(
                    paths < 0 ? [paths] : [paths, .. Bits([.. regulator.Commands, .. regulator.Bias, .. regulator.Estimate])]);
            }

            return seen;
        }
    }

    private static int[] Bits(float[] values) => Array.ConvertAll(values, BitConverter.SingleToInt32Bits);

    private static Law GenerateWhole(DesignResult design, int index)
    {
        WrittenTable table = TableWriter.Write(design);
        return new Law($"Law{index}", table, LawGenerator.Generate(table, design.Problem, $"Law{index}"));
    }

    private sealed record Law(string Name, WrittenTable Table, GeneratedCode Code);
}
