namespace Gainc.Firmware.Tests.Campaign;

[TestClass]
public sealed class CampaignTests
{
    public TestContext TestContext { get; set; } = null!;

    [TestMethod]
    public void Campaign_EveryOutputIsTheClampedSumDueOrTheSafeValue()
    {
        int scenarios = (LongRuns.Asked ? 10_000_000 : 100_000) / Scenario.Samples;
        long outputs = 0, live = 0, biased = 0, commands = 0, runs = 0, orders = 0, recorded = 0, uploads = 0;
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
            Interlocked.Add(ref orders, scenario.Operators.Values.Sum(bench => bench.Obeyed));
            Interlocked.Add(ref recorded, scenario.Operators.Values.Sum(bench => bench.Refused));
            Interlocked.Add(ref uploads, scenario.Operators.Values.Sum(bench => bench.Switched));
        });
        TestContext.WriteLine($"{outputs} samples judged, {live} live, {biased} with a bias; {commands} commands in {runs} runs");
        TestContext.WriteLine($"{orders} orders obeyed, {recorded} old or copied ones refused, {uploads} tables replaced");

        // An actuator that is always safe would obey the rule too.
        Assert.IsGreaterThan(outputs / 2, live);
        Assert.IsGreaterThan(outputs / 4, commands);
        Assert.IsGreaterThan(outputs / 10, biased);
        Assert.IsGreaterThan(outputs / 500, Math.Min(orders, recorded));
        Assert.IsGreaterThan(outputs / 20_000, uploads);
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
    [DataRow(Scenario.AnyOrderIsFresh, "recorded order")]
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
