using Gainc.Design.Problems;
using Gainc.FieldTools.Traces;

namespace Gainc.FieldTools.Tests.Traces;

[TestClass]
public sealed class LoopLogTests
{
    private static readonly TraceRequest DelayOfTwo = TraceText.Any with
    {
        Problem = ProblemFile.Load(Repository.Example("two-paths")) with { Paths = [new NetworkPath("a", 2, 0)] },
    };

    // A column for each sample; _ is an empty cell.
    [TestMethod]
    [DataRow("11111111", "00101101", "11111111", "11111111", ".x..x.")]
    [DataRow("10100100", "00100001", "11111111", "11111111", ".x.")]
    [DataRow("11_11111", "001011_0", "11111111", "11111111", ".x.x")]
    [DataRow("11111111", "00100001", "11101111", "11111111", ".x.")]
    [DataRow("11000111", "00100001", "11111111", "11000111", ".x.")]
    [DataRow("110000000000111", "001000000000001", "111111111111111", "110000000000111", ".xxxxxxxxxxx.")]
    [DataRow("10100000000000010100", "00101000000000000101", "11111111111111111111", "11100000000000011111", "....")]
    public void Packet_IsLostOnlyIfItWasSentAndSeenToMissItsSample(string sent, string arrived, string live, string alive,
        string pattern)
    {
        Trace trace = TraceText.Read(Log(sent, arrived, live, alive) + $"{sent.Length},0.5,1", DelayOfTwo);
        Assert.AreEqual(("a", pattern, false), (trace.Name, trace.Pattern(), trace.HasDelays));
    }

    [TestMethod]
    [DataRow("11111111", "00011011", "..x..")]
    [DataRow("10010110", "00100001", ".x.")]
    public void WithoutTheProblem_TheDelayComesFromTheLog(string sent, string arrived, string pattern) =>
        Assert.AreEqual(pattern, TraceText.Read(Log(sent, arrived, "11111111", "11111111")).Pattern());

    [TestMethod]
    public void LogOfAnotherDelay_IsRefused() =>
        Assert.Contains("problem that this loop ran", TraceText.Refusal(Log("0010", "0001", "1111", "1111"), DelayOfTwo));

    private static string Log(string sent, string arrived, string live, string alive) =>
        "k,x1,sent_a,u_a_1,arrived_a,v1,alive_a,live\n"
        + string.Concat(sent.Select((_, k) => $"{k},0.5,{sent[k]},-1,{arrived[k]},0,{alive[k]},{live[k]}\n")).Replace("_", "");
}
