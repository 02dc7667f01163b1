using Gainc.Design;
using Gainc.FieldTools.Traces;

namespace Gainc.FieldTools.Tests.Traces;

[TestClass]
public sealed class TraceFormatTests
{
    private const string Relay = "=relay, \"é\"";
    private static readonly string Sample = File.ReadAllText(Repository.File("Tests/FieldTools/Samples/trace-v1.csv"));

    [TestMethod]
    public void Version1_StillOpens()
    {
        IReadOnlyList<Trace> traces = TraceText.ReadAll(Sample);
        CollectionAssert.AreEqual(new[] { Relay, "direct" }, traces.Select(trace => trace.Name).ToArray());
        CollectionAssert.AreEqual(new[] { 21.5f, -0.125f, Trace.Lost }, traces[0].DelayMillis);
        CollectionAssert.AreEqual(new[] { 3.25f, Trace.Lost, 61 }, traces[1].DelayMillis);
        Assert.AreEqual(0.75, traces[0].ClockUncertaintyMillis);
        Assert.AreEqual(0.05, traces[1].SpacingSeconds!.Value, 1e-12);
        Assert.IsEmpty(traces.SelectMany(trace => trace.Warnings));
    }

    [TestMethod]
    public void Writer_GivesTheSampleBeforeItIsClosed()
    {
        using var folder = new ScratchFolder();
        using var writer = TraceWriter.Create(folder.PathOf("trace.csv"));
        writer.Write("direct", 0, 0, 0.00325, 0.0004);
        writer.Write(Relay, 0, 0.0001, 0.0215, 0.00075);
        writer.Write("direct", 2, 0.1, 0.061, 0.0004);
        writer.Write(Relay, 1, 0.0501, -0.000125, 0.00075);
        writer.Write("direct", 1, 0.05, null, 0.0004);
        writer.Write(Relay, 2, 0.1001, null, 0.00075);
        Assert.AreEqual(Sample, Gainc.Design.Text.TextFile.ReadAll(folder.PathOf("trace.csv"), "trace"));
    }

    [TestMethod]
    public void Writer_KeepsAnEarlierRecording()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("trace.csv", Sample);
        Assert.ThrowsExactly<BadInputException>(() => TraceWriter.Create(file));
        Assert.AreEqual(Sample, File.ReadAllText(file));
    }

    [TestMethod]
    [DataRow("+1")]
    [DataRow("@home")]
    [DataRow("007")]
    [DataRow("TRUE")]
    [DataRow("'quoted")]
    public void Name_ThatASpreadsheetWouldChange_IsGuarded(string name)
    {
        Assert.AreEqual($"'{name}", TraceFormat.GuardName(name));
        Assert.AreEqual(name, TraceText.Read($"{TraceFormat.Header}\n'{name},0,0,1,0,1\n").Name);
    }

    [TestMethod]
    public void LastLine_CutAnywhere_IsLeftOut()
    {
        int start = Sample.TrimEnd().LastIndexOf('\n') + 1;
        for (int length = start; length < Sample.Length - 1; length++)
        {
            Assert.AreEqual(".. .x.", string.Join(' ', TraceText.ReadAll(Sample[..length]).Select(trace => trace.Pattern())),
                Sample[start..length]);
        }
    }

    [TestMethod]
    public void Row_NeverWritten_IsNoLoss() =>
        Assert.AreEqual("..", TraceText.Read($"{TraceFormat.Header}\na,0,0,1,0,1\na,3,30,1,0,1\n").Pattern());

    [TestMethod]
    public void PathName_PicksItsRows() =>
        Assert.AreEqual(".x.", TraceText.Read(Sample, new TraceRequest("direct", "")).Pattern());

    [TestMethod]
    [DataRow("a,0,0,1,0,2\n", "version 2")]
    [DataRow("a,0,0,1,0,1\na,0,0,2,0,1\n", "twice")]
    [DataRow("a,0,0,1\na,1,0,2,0,1\n", "line 2")]
    [DataRow("b,0,0,1,0,1\n", "none called 'a'")]
    public void File_ThatCannotBeTrusted_IsRefused(string rows, string cause) =>
        Assert.Contains(cause, TraceText.Refusal($"{TraceFormat.Header}\n{rows}", new TraceRequest("a", "")));
}
