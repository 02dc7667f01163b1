using System.IO.Compression;
using Gainc.Design.Support;
using Gainc.FieldTools.Traces;

namespace Gainc.FieldTools.Tests.Traces;

[TestClass]
public sealed class PingTests
{
    private const string LinuxStart = "PING 192.0.2.7 (192.0.2.7) 56(84) bytes of data.\n";

    [TestMethod]
    public void Linux_SilentLossesAtBothEnds_AreCounted()
    {
        Trace trace = TraceText.Read(
            LinuxStart + Replies(2, 4) + "5 packets transmitted, 2 received, 60% packet loss, time 800ms\n");
        Assert.AreEqual("x.x.x", trace.Pattern());
        Assert.AreEqual(0.2, trace.SpacingSeconds);
        Assert.AreEqual("192.0.2.7", trace.Name);
    }

    [TestMethod]
    [DataRow("PING 192.0.2.7 (192.0.2.7) from 192.0.2.2 wlan0: 56(84) bytes of data.", ".")]
    [DataRow("PING rig(rig (2001:db8::7)) from :: wlan0: 56 data bytes", ".")]
    [DataRow("PING 2001:db8::7 (2001:db8::7) 56 data bytes", ".")]
    [DataRow("PING 192.0.2.7 (192.0.2.7) from 192.0.2.2: 56 data bytes", "x.")]
    [DataRow("PING6(56=40+8+8 bytes) 2001:db8::2 --> 2001:db8::7", "x.")]
    public void FirstLine_TellsWhereTheNumbersStart(string start, string pattern) =>
        Assert.AreEqual(pattern, TraceText.Read($"{start}\n{Replies(1)}").Pattern());

    [TestMethod]
    public void Linux_LateDuplicateAndUnreachable()
    {
        Trace trace = TraceText.Read(LinuxStart + """
            [1700000001.000] no answer yet for icmp_seq=1
            [1700000001.010] 64 bytes from 192.0.2.7: icmp_seq=2 ttl=64 time=10.0 ms
            [1700000001.200] 64 bytes from 192.0.2.7: icmp_seq=1 ttl=64 time=1200 ms
            [1700000001.300] 64 bytes from 192.0.2.7: icmp_seq=2 ttl=64 time=300 ms (DUP!)
            [1700000005.000] From 192.0.2.1 icmp_seq=3 Destination Host Unreachable
            """);
        CollectionAssert.AreEqual(new[] { 1200, 10, Trace.Lost }, trace.DelayMillis);
        Assert.AreEqual((1, 1), (trace.Duplicates, trace.Reordered));
        Assert.AreEqual(1, trace.SpacingSeconds!.Value, 1e-6);
        Assert.Contains("no summary", trace.Warnings.Single());
    }

    [TestMethod]
    [DataRow("64 bytes from 192.0.2.7: seq=1 ttl=64 time=2.500 ms")]
    [DataRow("Request timeout for icmp_seq 0\n92 bytes from gw (192.0.2.1): Destination Host Unreachable\n"
        + "64 bytes from 192.0.2.7: icmp_seq=1 ttl=64 time=2.500 ms")]
    public void BusyBoxAndMac_CountFromZero(string lines) => CollectionAssert.AreEqual(
        new[] { Trace.Lost, 2.5f, Trace.Lost },
        TraceText.Read(
            $"PING 192.0.2.7 (192.0.2.7): 56 data bytes\n{lines}\n\n3 packets transmitted, 1 packets received, 66% packet loss")
                .DelayMillis);

    [TestMethod]
    [DataRow("Pinging rig [192.0.2.7] with 32 bytes of data:", "Reply from 192.0.2.7: bytes=32 time=14ms TTL=64", "Request "
        + "timed out.",
        "Reply from 192.0.2.1: Destination host unreachable.", "Reply from 192.0.2.7: bytes=32 time<1ms TTL=64",
        "Ping statistics for 192.0.2.7:\r\n    Packets: Sent = 4, Received = 3, Lost = 1 (25% loss),\r\n    Minimum = 0ms, "
            + "Maximum = 14ms, Average = 7ms")]
    [DataRow("Pinging 2001:db8::7 with 32 bytes of data:", "Reply from 2001:db8::7: time=14ms ", "General failure. ",
        "PING: transmit failed. General failure.", "Reply from 2001:db8::7: time<1ms ", "Control-C\r\n^C")]
    [DataRow("Ping wird ausgeführt für 192.0.2.7 mit 32 Bytes Daten:", "Antwort von 192.0.2.7: Bytes=32 Zeit=14ms TTL=64",
        "Zeitüberschreitung der Anforderung.", "Antwort von 192.0.2.1: Zielhost nicht erreichbar.", "Antwort von 192.0.2.7: "
            + "Bytes=32 Zeit<1ms TTL=64",
        "Ping-Statistik für 192.0.2.7:\r\n    Pakete: Gesendet = 4, Empfangen = 3, Verloren = 1\r\n    (25% Verlust),\r\nCa. "
            + "Zeitangaben in Millisek.:")]
    [DataRow("正在 Ping 192.0.2.7 具有 32 字节的数据:", "来自 192.0.2.7 的回复: 字节=32 时间=14ms TTL=64", "请求超时。", "请求超时。",
        "来自 192.0.2.7 的回复: 字节=32 时间<1ms TTL=64", "    数据包: 已发送 = 4，已接收 = 2，丢失 = 2 (50% 丢失)，")]
    public void Windows_InAnyLanguage(string start, string slow, string timeout, string error, string fast, string summary)
    {
        Trace trace = TraceText.ReadAll(
            string.Join("\r\n", "", start, slow, timeout, error, fast, "", summary), null, System.Text.Encoding.Unicode).Single();
        CollectionAssert.AreEqual(new[] { 14, Trace.Lost, Trace.Lost, 1 }, trace.DelayMillis);
        Assert.IsEmpty(trace.Warnings);
    }

    [TestMethod]
    public void Numbers_WrapWithALossAndALateReply() =>
        Assert.AreEqual("...x.", TraceText.Read(Replies(65533, 65534, 1, 65535)).Pattern());

    [TestMethod]
    public void Runs_OfOneHost_AreJoined()
    {
        Assert.AreEqual(".x.x.", TraceText.Read(LinuxStart + Replies(1, 3) + LinuxStart + Replies(2)).Pattern());
        Assert.AreEqual(".x...", TraceText.Read(Replies(1, 3, 1, 2)).Pattern());
    }

    [TestMethod]
    public void Runs_OfTwoHosts_AreKeptApart()
    {
        string text = LinuxStart + Replies(1, 3) + "PING relay (192.0.2.8) 56(84) bytes of data.\n" + Replies(2);
        Assert.Contains("--where \"wifi:host=192.0.2.7\"", TraceText.Refusal(text, new TraceRequest("wifi", "")));
        Assert.AreEqual("x.",
            TraceText.Read(text, new TraceRequest("wifi", "") { Filters = [new RowFilter("host", "=", "relay")] }).Pattern());
    }

    [TestMethod]
    public void Replies_FromSeveralHosts_AreWarnedOf() => Assert.Contains(
        "several hosts", TraceText.Read(LinuxStart + Replies(1) + "64 bytes from 192.0.2.9: icmp_seq=1 ttl=64 time=9 ms (DUP!)")
            .Warnings[0]);

    [TestMethod]
    public void Text_CopiedFromATerminal_KeepsItsSummary() =>
        Assert.AreEqual(
            ".x", TraceText.Read(LinuxStart + Replies(1) + "\e[1m2\u00A0packets transmitted\e[0m, 1 received").Pattern());

    [TestMethod]
    [DataRow("64 bytes from 192.0.2.7: icmp_seq=10 ttl=64 time=31.5 ms")]
    [DataRow("64 bytes from 192.0.2.7: seq=4711 ttl=64 time=31.500 ms")]
    [DataRow("[1700000001.010] 64 bytes from rig (192.0.2.7): icmp_seq=65535 ttl=255 time=31,5 ms")]
    [DataRow("16 bytes from 2001:db8::7, icmp_seq=123 hlim=64 time=31.500 ms")]
    public void SequenceNumber_IsNotTakenForTheRoundTrip(string line) =>
        Assert.AreEqual(31.5f, TraceText.Read(line).DelayMillis.Single());

    [TestMethod]
    public void QuietOutput_IsNotReadAsLosses() =>
        Assert.Contains(
            "-q", TraceText.Refusal(LinuxStart + "\n9 packets transmitted, 8 received, 11% packet loss, time 8000ms\n"));

    [TestMethod]
    [DataRow(false, 8f, "whole")]
    [DataRow(true, 4f, "halved")]
    public void RoundTrips_AreTreatedAsAskedAndSaid(bool halve, float delay, string word)
    {
        Trace trace = TraceText.Read(Replies(1), TraceText.Any with { HalveRoundTrips = halve });
        Assert.AreEqual(delay, trace.DelayMillis.Single());
        Assert.Contains(word, string.Concat(trace.Notes));
    }

    [TestMethod]
    [DataRow("64 bytes from 192.0.2.7: icmp_seq=2 ttl=64 time=8.00 ms (BAD CHECKSUM!)", ".x.")]
    [DataRow("64 Bytes von 192.0.2.7: icmp_seq=2 ttl=64 Zeit=8.00 ms (FALSCHE PRÜFSUMME!)", ".x.")]
    [DataRow("64 bytes from 192.0.2.7: icmp_seq=2 ttl=64 (truncated)", "...")]
    [DataRow("From 192.0.2.1 icmp_seq=2 Frag needed and DF set (mtu = 1400)", ".x.")]
    [DataRow("ping: sendmsg: Network is unreachable", ".x.")]
    public void OddLine_IsTakenForWhatItIs(string line, string pattern) =>
        Assert.AreEqual(pattern, TraceText.Read($"{LinuxStart}{Replies(1)}{line}\n{Replies(3)}").Pattern());

    [TestMethod]
    [DataRow("64 bytes from 192.0.2.7: icmp_seq=2 ttl=64 took: 8 ms")]
    [DataRow("64 bytes from 192.0.2.7: icmp_seq=2 tt")]
    public void UnknownLine_WhereANumberIsMissing_IsRefused(string line)
    {
        Assert.Contains("line 3: ", TraceText.Refusal($"{LinuxStart}{Replies(1)}{line}\n{Replies(3)}"));
        Assert.AreEqual(1, TraceText.Read($"{LinuxStart}{Replies(1)}{line}\n{Replies(2)}").UnreadLines);
    }

    [TestMethod]
    public void LastLine_CutAnywhere_IsNoLoss()
    {
        string last = Replies(2);
        for (int length = 0; length < last.IndexOf(" ms", StringComparison.Ordinal); length++)
        {
            Assert.AreEqual(".", TraceText.Read(LinuxStart + Replies(1) + last[..length]).Pattern(), last[..length]);
        }
    }

    [TestMethod]
    public void Runs_WithNoFirstLines_DoNotFillEachOthersGaps()
    {
        Assert.AreEqual(".xxxxxxxx....", TraceText.Read(Replies(2, 11, 3, 4, 5)).Pattern());
        Assert.AreEqual(2, TraceText.Read(Replies(1, 1, 1)).Restarts);
    }

    [TestMethod]
    public void Pings_ThatShareAFile_AreRefused() => Assert.Contains("several pings", TraceText.Refusal(
        LinuxStart + LinuxStart.Replace(".7", ".8") + Replies(1) + Replies(1, 2).Replace(".7", ".8") + Replies(3)));

    [TestMethod]
    [DataRow("192.0.2.7:", 0.044)]
    [DataRow("192.0.2.7", null)]
    public void SummaryTime_GivesTheSpacing_ButNotOnEspIdf(string from, double? spacing) =>
        Assert.AreEqual(spacing, TraceText.Read(
        Replies(1, 2).Replace("192.0.2.7:", from) + "2 packets transmitted, 2 received, 0% packet loss, time 44ms")
            .SpacingSeconds);

    [TestMethod]
    [DataRow("Request timed out.\nR\nRequest timed out.", "x.x")]
    [DataRow("请求超时。\nR\nR", "x..")]
    [DataRow("My test.\nH\nR\nRequest timed out.", ".x")]
    [DataRow("H\nR\nS1\nControl-Break\nRequest timed out.\nR", ".x.")]
    [DataRow("C:\\>ping -n 1 rig\nH\nR\nS1\nC:\\>ping -n 1 rig\nH\nRequest timed out.\nC:\\>", ".x")]
    public void Windows_ExcerptsTitlesAndPrompts(string text, string pattern) => Assert.AreEqual(pattern, TraceText.Read(
        string.Join('\n', text.Split('\n').Select(line => line switch
        {
            "H" => "Pinging 192.0.2.7 with 32 bytes of data:",
            "R" => "Reply from 192.0.2.7: bytes=32 time=14ms TTL=64",
            "S1" => "Ping statistics for 192.0.2.7:\n    Packets: Sent = 1, Received = 1, Lost = 0 (0% loss),",
            _ => line,
        }))).Pattern());

    [TestMethod]
    public void Fping_KeepsItsHostsApart() => Assert.AreEqual("rig:..x 192.0.2.8:x..", string.Join(' ', TraceText.ReadAll("""
        rig       : [0], 64 bytes, 4.21 ms (4.21 avg, 0% loss)
        rig       : duplicate for [0], 64 bytes, 9.10 ms
        192.0.2.8 : [1], 64 bytes, 112 ms (112 avg, 50% loss)
        192.0.2.8 : [0], timed out (NaN avg, 100% loss)
        rig       : [1], 64 bytes, 0.052 ms (2.13 avg, 0% loss)
        192.0.2.8 : [2], 64 bytes, 11.2 ms (61.6 avg, 33% loss)

        rig       : 4.21 0.052 -
        192.0.2.8 : - 112 11.2
        """).Reverse().Select(trace => $"{trace.Name}:{trace.Pattern()}")));

    [TestMethod]
    [DataRow("irtt", null, 5f)]
    [DataRow("irtt", "Send", 1.1f)]
    [DataRow("irtt", "Receive", 0.6f)]
    [DataRow("irtt JSON", "Send", 1.1f)]
    [DataRow("irtt JSON", "Receive", 0.6f)]
    public void Irtt_GivesTheDelayThatIsAskedFor(string layout, string? leg, float millis) => CollectionAssert.AreEqual(
        new[] { millis, Trace.Lost, millis },
        TraceText.Read(
            string.Join('\n', TraceLayouts.All.Single(known => known.Name == layout).Body([5, Trace.Lost, 5])),
            TraceText.Any with { OneWay = leg is null ? null : Enum.Parse<Leg>(leg) }).DelayMillis);

    [TestMethod]
    public void OneWay_OfAnotherTool_IsRefused() =>
        Assert.Contains("no one-way delays", TraceText.Refusal(Replies(1), TraceText.Any with { OneWay = Leg.Send }));

    [TestMethod]
    public void Irtt_CompressedAsItWritesByDefault_IsRead()
    {
        using var folder = new ScratchFolder();
        using (var packed = new StreamWriter(new GZipStream(File.Create(folder.PathOf("run.json.gz")), CompressionLevel.Fastest)))
        {
            packed.Write(string.Concat(TraceLayouts.All.Single(known => known.Name == "irtt JSON").Body([Trace.Lost, 5, 7])));
        }

        Trace trace = TraceFile.Read(new TraceRequest(null, folder.PathOf("run.json.gz")), Job.Silent).Single();
        Assert.AreEqual("x..", trace.Pattern());
        Assert.AreEqual(0.05, trace.SpacingSeconds!.Value, 1e-6);
    }

    private static string Replies(params int[] numbers) =>
        string.Concat(numbers.Select(number => $"64 bytes from 192.0.2.7: icmp_seq={number} ttl=64 time=8.00 ms\n"));
}
