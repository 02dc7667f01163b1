using Gainc.FieldTools.Traces;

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
    [DataRow("seq,rtt_ms,loss%,avg_rtt\n1,1200.5,0,1\n2,,50,1\n3,8,33,1\n")]
    [DataRow("   Destination: rig\n\nPing Source Address Latency BufferSize Status\n       (ms)  (B)\n---- ------ ------- "
        + "------- ---------- ------\n"
        + "1 pc 192.0.2.7 1200.5 32 Success\n2 pc * 0 * TimedOut\n3 pc 192.0.2.7 8 32 Success\n")]
    [DataRow("No.,Time,status,RTT (ms)\n1,0,up,1200.5\n2,1,down,0\n3,2,up,8\n")]
    [DataRow("# 3 packets transmitted, 2 received\nstatus,rtt_ms\nidle,1200.5\nbusy,\nidle,8\n")]
    [DataRow("try,host,rtt_ms\n-,,-\n1,a,1200.5\n2,a,\n3,a,8\n")]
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
    [DataRow("1,5\nseq,delay_ms\n2,6\n", "above the headings")]
    [DataRow("time,delay_ms\n1,5\nrebooting\n2,6\n", "no row of the table")]
    [DataRow("Mtr_Version,Start_Time,Status,Host,Hop,Ip,Loss%,Snt\nMTR.0.94,1,OK,a,1,b,25.00,20\n", "mtr")]
    [DataRow("HOST: pc   Loss%   Snt   Last\n  1.|-- gw   0.0%    10    1.2\n", "mtr")]
    [DataRow("[ ID] Interval   Transfer  Bitrate  Jitter  Lost/Total Datagrams\n[  5] 0.00-1.00 sec 1 KBytes\n", "iperf")]
    [DataRow("20240307172310,192.0.2.1,5001,192.0.2.7,4711,3,0.0-1.0,131072,1048576,0.1,2,90,2.2,0\n", "iperf")]
    [DataRow("{\n \"start\": { \"version\": \"iperf 3.9\" } }", "iperf's totals in JSON")]
    [DataRow("[{\"seq\": 1}, {\"seq\": 3}]", "JSON")]
    [DataRow("[4.2, null, 3.5]", "JSON")]
    [DataRow("\"No.\",\"Time\",\"Source\",\"Info\"\n\"1\",\"0.0\",\"a\",\"b\"\n", "Wireshark")]
    [DataRow("17:23:10.1 IP a > b: ICMP echo request, id 1, seq 1, length 64\n", "tcpdump")]
    [DataRow("\n\r\r\n\u001C\0\0\0M<+\u001A", "pcap")]
    [DataRow("time,avg_latency_ms\n1,5\n2,6\n", "totals")]
    [DataRow("index,rtt_ms,Packet loss (%)\n1,5,0\n2,6,25\n", "totals")]
    [DataRow("time,sent,received\n1,20,20\n2,20,15\n", "totals")]
    [DataRow("time,jitter_ms,lost,total\n0,0.1,0,90\n1,0.1,1,90\n", "totals")]
    [DataRow("No.,Source,Time,Protocol\n1,a,0.0,UDP\n2,a,0.1,UDP\n", "Wireshark")]
    [DataRow("{\"round_trips\": [{\"seq\": 1, \"rtt\": 4}]}", "JSON")]
    [DataRow("Status;Latency_ms\nErfolg;4\nFehler;0\nErfolg;5\n", "'Erfolg' under 'Status'")]
    [DataRow("rtt_ms,note\n4,a\n#DIV/0!,b\n5,c\n", "line 3")]
    public void Doubt_IsRefusedWithItsCause(string text, string cause) => Assert.Contains(cause, TraceText.Refusal(text));

    [TestMethod]
    [DataRow("seq,delay\n1,15\n", "--delay-unit")]
    [DataRow("seq,delay_ms\n1,15\n2,0\n", "exactly 0")]
    [DataRow("seq,delay_ms\n1,15\n2,-4\n", "clocks disagree")]
    [DataRow("seq\n0\n10\n20\n30\n40\n50\n", "steps of 10")]
    [DataRow("seq,time\n1,15\n2,11\n3,19\n4,12\n", "do not rise")]
    public void Guess_IsWarnedOf(string text, string warning) =>
        Assert.Contains(warning, TraceText.Read(text).Warnings.Single(other => !other.Contains("--sent")));

    [TestMethod]
    [DataRow("1 2 4 4 3 6", "....x.", 0)]
    [DataRow("253 254 0 255 2", "....x.", 0)]
    [DataRow("65534 65535 1 2", "..x..", 0)]
    [DataRow("4294967295 0 2", "..x.", 0)]
    [DataRow("1 2 3 5 1 2 3 4 5 6", "...x.......", 1)]
    [DataRow("900 902 0 1 3", ".x...x.", 1)]
    [DataRow("3 1 2 4", "....", 0)]
    [DataRow("5 6 7 8 9 7 8 10", "......", 0)]
    [DataRow("1 7 12 0 2 3", ".xxxxx.xxxx..x..", 1)]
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
    public void Counter_WithSendingTimes_GivesEachLatePacketToItsOwnRun()
    {
        Trace trace = TraceText.Read("seq,sent_ms\n5,50\n6,60\n8,80\n2,520\n1,510\n9,90\n3,530\n7,70\n4,540\n");
        Assert.AreEqual((".........", 1), (trace.Pattern(), trace.Restarts));
        Assert.AreEqual(0.01, trace.SpacingSeconds!.Value, 1e-9);
    }

    [TestMethod]
    [DataRow(100)]
    [DataRow(700)]
    public void Counter_ThatWrapsInAnOutage_IsFollowedByTime(int outage)
    {
        bool[] arrived = [.. Enumerable.Range(0, 1500).Select(k => k < 500 || k >= 500 + outage)];
        string rows = string.Concat(Enumerable.Range(0, 1500).Where(k => arrived[k]).Select(k => $"{k % 256},{20 * k}\n"));
        Assert.AreEqual(arrived.Pattern(), TraceText.Read($"seq,sent_ms\n{rows}").Pattern());
    }

    [TestMethod]
    [DataRow("3 4 6", 8, "xx..x.xx")]
    [DataRow("0 2", 4, ".x.x")]
    [DataRow("900 902", 5, ".x.xx")]
    public void ReceiversLog_SaysWhatItCannotShow_AndTakesTheNumberSent(string numbers, int sent, string pattern)
    {
        string text = $"seq\n{numbers.Replace(' ', '\n')}\n";
        Assert.Contains("receiver's log", TraceText.Read(text).Warnings.Single());
        Trace whole = TraceText.Read(text, TraceText.Any with { Sent = sent });
        Assert.AreEqual((pattern, false, 0), (whole.Pattern(), whole.MayHideLosses, whole.Warnings.Count));
        Assert.Contains("does not fit", TraceText.Refusal(text, TraceText.Any with { Sent = 2 }));
    }

    [TestMethod]
    [DataRow("1,\n2,5\n3,6\n")]
    [DataRow("192.0.2.7,timeout\n192.0.2.7,5\n192.0.2.7,6\n")]
    public void FirstRow_ThatIsALoss_IsNoHeading(string text) =>
        Assert.AreEqual("x..", TraceText.Read(text, TraceText.Choosing(ColumnRole.Rtt, "2")).Pattern());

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
    [DataRow("45321.5", "45321.500005787")]
    [DataRow("45321.5 s", "45322 s")]
    public void Times_GiveTheSpacing(string first, string second) =>
        Assert.AreEqual(0.5, TraceText.Read($"timestamp,rtt_ms\n{first},5\n{second},6\n").SpacingSeconds!.Value, 1e-5);
}
