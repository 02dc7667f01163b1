using System.Reflection;
using System.Runtime.Loader;
using Gainc.Firmware.Tests.Platform;
using Gainc.Simulation.Virtual;

namespace Gainc.Firmware.Tests.Campaign;

[TestClass]
public sealed class CampaignTests
{
    public TestContext TestContext { get; set; } = null!;

    [TestMethod]
    public void Campaign_EveryOutputIsTheClampedSumDueOrTheSafeValue()
    {
        int scenarios = (LongRuns.Asked ? 10_000_000 : 100_000) / Scenario.Samples;
        long outputs = 0, live = 0, commands = 0, runs = 0;
        Parallel.For(0, scenarios, seed =>
        {
            using var scenario = new Scenario(seed);
            try
            {
                scenario.Run();
            }
            catch (InvalidOperationException violation)
            {
                Assert.Fail($"Seed {seed}: {violation}");
            }

            Interlocked.Add(ref outputs, scenario.Judge.Outputs);
            Interlocked.Add(ref live, scenario.Judge.LiveOutputs);
            Interlocked.Add(ref commands, scenario.Judge.CommandsApplied);
            Interlocked.Add(ref runs, scenario.Judge.Runs);
        });
        TestContext.WriteLine($"{outputs} samples judged, {live} of them live; {commands} commands applied in {runs} runs");

        // An actuator that is always safe would obey the rule too.
        Assert.IsGreaterThan(outputs / 2, live);
        Assert.IsGreaterThan(outputs / 4, commands);
    }

    [TestMethod]
    [DataRow("a duplicate is added again", "_counters.Add(path, PathCounter.Duplicate);", "_values[slot * _width] *= 2;", "clamped sum")]
    [DataRow("a late command is applied next", "_counters.Add(path, PathCounter.Late);", Retimed, "clamped sum")]
    [DataRow("the due sample is not checked", "_due[slot] != sample", "_due[slot] == 0", "clamped sum")]
    [DataRow("any run is accepted", " || BitConverter.ToInt64(command, Frame.RunAt) != _lease.Run", "", "clamped sum")]
    [DataRow("a new run keeps what is held", "_hold.Clear();", "_hold.Skip(0, 0);", "clamped sum")]
    [DataRow("the lease never ends", "now >= _expiresAt && State", "now < 0 && State", "outlived")]
    public void Campaign_OnFirmwareBrokenOnPurpose_FindsTheViolation(string defect, string sound, string broken, string violation)
    {
        List<string> sources = [.. Directory.EnumerateFiles(Repository.File("Firmware/Core"), "*.cs", SearchOption.AllDirectories)
            .Where(file => Path.GetFileName(Path.GetDirectoryName(file)) is not ("Debug" or "Release"))
            .Select(File.ReadAllText)];
        Assert.ContainsSingle(source => source.Contains(sound, StringComparison.Ordinal), sources, $"Update how {defect}.");
        AssemblyName core = typeof(Hosting.IClock).Assembly.GetName();
        using MemoryStream image = Compiler.Compile(
            core.Name!,
            [.. sources.Select(source => source.Replace(sound, broken, StringComparison.Ordinal)), $"[assembly: System.Reflection.AssemblyVersion(\"{core.Version}\")]"],
            Compiler.DesktopLibrary);

        // This assembly and the virtual boards are loaded a second time, bound to the broken firmware.
        var context = new AssemblyLoadContext(defect);
        context.LoadFromStream(image);
        context.LoadFromAssemblyPath(typeof(VirtualComputer).Assembly.Location);
        MethodInfo run = context.LoadFromAssemblyPath(typeof(Scenario).Assembly.Location)
            .GetType(typeof(Scenario).FullName!)!.GetMethod(nameof(Scenario.RunSeeds))!;
        var found = Assert.ThrowsExactly<InvalidOperationException>(() => run.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [50], null));
        Assert.Contains(violation, found.Message);
    }

    private const string Retimed = "Offer(command, present + 1, valuesAt, lastOutput, present);";
}
