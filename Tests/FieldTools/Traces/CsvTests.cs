using Gainc.FieldTools.Traces;
using Gainc.FieldTools.Traces.Reading;

namespace Gainc.FieldTools.Tests.Traces;

[TestClass]
public sealed class CsvTests
{
    private const string TwoMotes = "mote,seq\n7,1\n9,1\n7,2\n9,3\n7,3\n9,4\n7,5\n9,5\n";

    [TestMethod]
    [DataRow("seq,delay_ms\n1,1200.5\n2,\n3,8\n")]
    [DataRow("seq,delay_ms\r1,1200.5\r3,8")]
    [DataRow("Seq No;Latency (ms)\r\n1;1.200,5\r\n2;n/a\r\n3;8\r\n;\r\n")]
    [DataRow("sep=,\nLink test\n\n\"seq\", \"RTT [s]\",\n1.0, 1.2005,\n\n2.0, timeout,\n3.0, 8e-3,\n")]
    [DataRow("packetId\troundTripUs\n1\t1 200 500\n2\t-1\n3\t8000\n")]
    [DataRow("seq|delay\n|ms\n1|1200.5\n2|NaN\n3|8\n")]
    [DataRow("seq,delay\n1,1.2005 s\n2,lost\n3,8 ms\n")]
    [DataRow("# logger 2\n  seq   delay_ms\n    1   1200.5\n    2\n    3   8\n")]
    [DataRow("rtt_ms\n1200,5\n\n8\n\n")]
    [DataRow("seq,received,delay_ms\n1,TRUE,\"1,200.5\"\n2,FALSE,0\n3,TRUE,8\n")]
    [DataRow("lost,delay_ms,note\n0,1200.5,\"two\nlines\"\n1,0,\n0,8,\n")]
    [DataRow("status,ping_ms\nok,1200.5\nTimeout,5000\nok,8\n")]
    [DataRow("tx_ms,rx_ms\n100,1300.5\n200,\n300,308\n")]
    [DataRow("icmp_seq,ttl,time_ms\n1,64,1200.5\n3,64,8\n")]
    [DataRow("seq,delay_ms\n4,\n3,8\n2,\n1,1200.5\n", 4)]
    [DataRow("seq,delay_ms\n3,9\n1,1200.5\n3,8\n")]
    [DataRow("seq,delay_ms\n1,1200.5\nseq,delay_ms\n3,8\nTotal,1208.5\n")]
    [DataRow("seq,sent_ms,delay_ms\n1,0,1200.5\n2,10\n3,20,8\n4,3")]
    public void Dialects_GiveTheSamePackets(string text, int count = 3) =>
        CollectionAssert.AreEqual(new[] { 1200.5f, Trace.Lost, 8, Trace.Lost }[..count], TraceText.Read(text).DelayMillis);

    [TestMethod]
    [DataRow("", "no packets")]
    [DataRow("seq,delay_ms\n", "no packets")]
    [DataRow("a,b\n1,2\n", "--column")]
    [DataRow("seq,delay_ms\n1,5\n2,about 6\n3,7\n", "line 3")]
    [DataRow("seq,delay_ms\n1,5\n2,6,5\n3,7\n", "more cells")]
    [DataRow("seq,delay_ms\n1,\"5,125\"\n2,\"6,250\"\n", "--decimal")]
    [DataRow("seq,delay\n1,0.015\n2,0.016\n", "--delay-unit")]
    [DataRow("seq,rtt_a_ms,rtt_b_ms\n1,5,6\n", "could each be")]
    [DataRow("seq,delay_ms,note\n1,5,3\" mast\n2,6,\n3,7,\n", "quotation")]
    [DataRow("seq\n1\n2\n900000000\n", "stray")]
    [DataRow("seq,radio\n1,a\n1,b\n2,a\n2,b\n3,a\n3,b\n", "source=radio")]
    public void Doubt_IsRefusedWithItsCause(string text, string cause) => Assert.Contains(cause, TraceText.Refusal(text));

    [TestMethod]
    [DataRow("seq,delay\n1,15\n", "--delay-unit")]
    [DataRow("seq,delay_ms\n1,15\n2,0\n", "exactly 0")]
    [DataRow("seq,delay_ms\n1,15\n2,-4\n", "clocks disagree")]
    [DataRow("seq\n0\n10\n20\n30\n40\n50\n", "steps of 10")]
    [DataRow("seq,time\n1,15\n2,11\n3,19\n4,12\n", "do not rise")]
    public void Guess_IsWarnedOf(string text, string warning) => Assert.Contains(warning, TraceText.Read(text).Warnings.Single());

    [TestMethod]
    [DataRow("1 2 4 4 3 6", "....x.", 0)]
    [DataRow("253 254 0 255 2", "....x.", 0)]
    [DataRow("65534 65535 1 2", "..x..", 0)]
    [DataRow("4294967295 0 2", "..x.", 0)]
    [DataRow("1 2 3 5 1 2 3 4 5 6", "...x.......", 1)]
    [DataRow("900 902 0 1 3", ".x...x.", 1)]
    [DataRow("3 1 2 4", "....", 0)]
    [DataRow("5 6 7 8 9 7 8 10", "......", 0)]
    public void Counter_WrapsRestartsAndReorders(string numbers, string pattern, int restarts)
    {
        Trace trace = TraceText.Read($"seq\n{numbers.Replace(' ', '\n')}\n");
        Assert.AreEqual((pattern, restarts), (trace.Pattern(), trace.Restarts));
    }

    [TestMethod]
    public void Counter_OfEightBits_IsFollowedThroughManyWraps()
    {
        bool[] arrived = [true, .. TraceText.Bursts(new(3), 200_000, 0.2, 0.5), true];
        string rows = string.Join('\n', arrived.Index().Where(packet => packet.Item).Select(packet => packet.Index % 256));
        Assert.AreEqual(arrived.Pattern(), TraceText.Read($"seq\n{rows}").Pattern());
    }

    [TestMethod]
    public void Counter_ThatLeapsInNoTime_LosesNothing()
    {
        string rows = string.Concat(Enumerable.Range(0, 20).Select(k => $"{(k < 12 ? k : k + 5000)},{10 * k}\n"));
        Assert.AreEqual(new string('.', 20), TraceText.Read($"seq,sent_ms\n{rows}").Pattern());
    }

    [TestMethod]
    public void Sources_AreNeverMergedUnasked()
    {
        Assert.AreEqual(
            "7:...x. 9:.x...", string.Join(' ', TraceText.ReadAll(TwoMotes).Select(trace => $"{trace.Name}:{trace.Pattern()}")));
        Assert.Contains("--where \"wifi:mote=7\"", TraceText.Refusal(TwoMotes, new TraceRequest("wifi", "")));
        Assert.AreEqual(".x...",
            TraceText.Read(TwoMotes, new TraceRequest("wifi", "") { Filters = [new RowFilter("Mote", "=", "9.0")] }).Pattern());
        Assert.AreEqual(".....", TraceText.Read(TwoMotes, TraceText.Choosing(ColumnRole.Source, "none")).Pattern());
    }

    [TestMethod]
    public void Source_SpeltTwoWays_IsJoinedOrWarnedOf()
    {
        Assert.AreEqual(".x.", TraceText.Read("host,ok\npump é,1\npump\u00A0é,0\n pump é,1\n").Pattern());
        Assert.Contains("spell them alike", TraceText.ReadAll("host,ok\npompé,1\nPompe\u0301,0\n")[0].Warnings.Single());
    }

    [TestMethod]
    public void Number_IsRoundedAsTheRuntimeRoundsIt()
    {
        var random = new Gainc.Design.Support.SeededRandom(8);
        for (int trial = 0; trial < 20_000; trial++)
        {
            string digits = $"{random.NextBits() >> random.Next(64)}";
            string cell = digits.Insert(random.Next(digits.Length + 1), ".");
            Assert.AreEqual(double.Parse(cell, null), new Cells(decimalComma: false).Number(cell), cell);
        }
    }

    [TestMethod]
    [DataRow("seq,rtt_ms\n1,\n2,\n", "xx")]
    [DataRow("seq,rtt_ms\n1,\n2,\n3,\n4,\n5,\n6,\n7,4\n", "xxxxxx.")]
    [DataRow("seq,rtt_ms,host\n1,,\n2,4,a\n3,,\n4,6,a\n", "x.x.")]
    public void Losses_WithEmptyCells_StayWithTheirPath(string text, string pattern) =>
        Assert.AreEqual(pattern, TraceText.Read(text).Pattern());

    [TestMethod]
    public void Filter_MakesNoLosses() => Assert.AreEqual(".x.", TraceText.Read(
        "index,received,gain\n0,1,4\n1,1,8\n2,0,4\n3,1,8\n4,1,4\n",
            TraceText.Any with { Filters = [new RowFilter("gain", "<", "5")] }).Pattern());

    [TestMethod]
    public void Columns_WithNoHeadings_ArePickedByNumber() => CollectionAssert.AreEqual(
        new[] { 30f, Trace.Lost, 45 },
        TraceText.Read("7,2,a\n8,,a\n9,3,a\n", TraceText.Choosing(ColumnRole.Delay, "2") with { DelayUnitSeconds = 0.015 })
            .DelayMillis);

    [TestMethod]
    [DataRow("2024-01-31T23:59:59.5Z", "2024-02-01T01:00:00+01:00")]
    [DataRow("31/01/2024 23:59:59.5", "01/02/2024 00:00:00")]
    [DataRow("1706745599500", "1706745600000")]
    public void Times_GiveTheSpacing(string first, string second) =>
        Assert.AreEqual(0.5, TraceText.Read($"timestamp,rtt_ms\n{first},5\n{second},6\n").SpacingSeconds!.Value, 1e-5);
}
