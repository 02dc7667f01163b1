namespace Gainc.Firmware.Tests.Campaign;

[TestClass]
public sealed class CampaignTests
{
    public TestContext TestContext { get; set; } = null!;

    [TestMethod]
    public void Campaign_EveryOutputIsTheClampedSumDueOrTheSafeValue()
    {
        int scenarios = (LongRuns.Asked ? 10_000_000 : 100_000) / Scenario.Samples;
        long outputs = 0, live = 0, biased = 0, commands = 0, runs = 0;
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
            Interlocked.Add(ref biased, scenario.Judge.BiasedOutputs);
            Interlocked.Add(ref commands, scenario.Judge.CommandsApplied);
            Interlocked.Add(ref runs, scenario.Judge.Runs);
        });
        TestContext.WriteLine($"{outputs} samples judged, {live} live, {biased} with a bias; {commands} commands in {runs} runs");

        // An actuator that is always safe would obey the rule too.
        Assert.IsGreaterThan(outputs / 2, live);
        Assert.IsGreaterThan(outputs / 4, commands);
        Assert.IsGreaterThan(outputs / 10, biased);
    }

    [TestMethod]
    [DataRow("a duplicate is added again", "clamped sum")]
    [DataRow("a late command is applied next", "clamped sum")]
    [DataRow("a command is applied as it comes", "clamped sum")]
    [DataRow("any run is accepted", "clamped sum")]
    [DataRow("a new run keeps what is held", "clamped sum")]
    [DataRow("a late bias is taken", "clamped sum")]
    [DataRow("a bias outlasts its run", "clamped sum")]
    [DataRow("the lease never ends", "outlived")]
    public void Campaign_OnAnActuatorBrokenOnPurpose_FindsTheViolation(string defect, string violation)
    {
        var found = Assert.ThrowsExactly<InvalidOperationException>(() =>
        {
            for (int seed = 0; seed < 50; seed++)
            {
                using var scenario = new Scenario(seed, defect);
                scenario.Run();
            }
        });
        Assert.Contains(violation, found.Message);
    }
}
