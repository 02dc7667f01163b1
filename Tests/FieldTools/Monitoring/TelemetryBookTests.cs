using Gainc.Design.Support;
using Gainc.FieldTools.Monitoring;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Status;
using Gainc.Simulation.Virtual;

namespace Gainc.FieldTools.Tests.Monitoring;

[TestClass]
public sealed class TelemetryBookTests
{
    private const long Second = 1_000_000;

    private static readonly byte[] Key = HmacSigner.NewKey();

    private readonly TelemetryBook _book = new(Key);

    private WatchedNode Node => _book.Nodes.Single();

    [TestMethod]
    public void Node_IsLiveOnlyWhileItsReportsKeepPace()
    {
        List<byte[]> reports = Reports(boot: 1);
        _book.Offer(reports[0], 0);
        Assert.AreEqual(Presence.Unconfirmed, Node.PresenceAt(0));
        _book.Offer(reports[1], Second);
        Assert.AreEqual((Presence.Live, "hop", Role.Relay, Second),
            (Node.PresenceAt(Second), Node.Latest.Name, Node.Latest.Role, Node.Latest.UptimeMicros));
        Assert.AreEqual(Presence.Silent, Node.PresenceAt(5 * Second));
    }

    [TestMethod]
    public void Recording_CannotKeepADeadNodeLive()
    {
        List<byte[]> reports = Reports(boot: 1);
        Play(reports[..5], from: 0);

        // The later half was never heard, but comes far too late.
        Play(reports, from: 10);
        Assert.AreEqual((Presence.Silent, 10), (Node.PresenceAt(19 * Second), Node.Replayed));
    }

    [TestMethod]
    public void Recording_PlayedAtOnceIsNotLive()
    {
        Reports(boot: 1).ForEach(report => _book.Offer(report, 0));
        Assert.AreEqual(Presence.Unconfirmed, Node.PresenceAt(0));
    }

    [TestMethod]
    public void RecordingOfAnotherBoot_CannotPushALiveNodeAside()
    {
        List<byte[]> live = Reports(boot: 1), recorded = Reports(boot: 2);
        Play(live[..2], from: 0);
        for (int i = 2; i < 10; i++)
        {
            _book.Offer(live[i], i * Second);
            _book.Offer(recorded[i - 2], (i * Second) + 1000);
        }

        Assert.AreEqual((0, 9 * Second, 7), (Node.Reboots, Node.Latest.UptimeMicros, Node.Replayed));
    }

    [TestMethod]
    public void Reboot_ShowsAndStartsTheCountsAgain()
    {
        Play(Reports(boot: 1, forwardedEachSecond: 10)[..4], from: 0);
        Play(Reports(boot: 2, forwardedEachSecond: 1)[..3], from: 4);
        Assert.AreEqual((1, 2, 32), (Node.Reboots, Node.Counts.Of(Counter.Forwarded), Node.Lifetime.Of(Counter.Forwarded)));
        Assert.AreEqual((Presence.Live, 0), (Node.PresenceAt(6 * Second), Node.Replayed));
    }

    [TestMethod]
    public void Counters_AreCarriedPastTheirWrap()
    {
        Play(Reports(boot: 1, forwardedEachSecond: 1_500_000_000), from: 0);
        Assert.AreEqual(13_500_000_000, Node.Counts.Of(Counter.Forwarded));
    }

    [TestMethod]
    public void DamagedOrForeignDatagram_AddsNoNode()
    {
        byte[] report = Reports(boot: 1)[0];
        for (int at = 0; at < report.Length; at++)
        {
            _book.Offer(report.AsSpan(0, at), 0);
            _book.Offer([.. report[..at], (byte)~report[at], .. report[(at + 1)..]], 0);
        }

        Assert.IsEmpty(_book.Nodes);
        Assert.AreEqual(2 * report.Length, _book.Unreadable);
        Assert.IsNull(Telemetry.Read(report, HmacSigner.NewKey()));
    }

    [TestMethod]
    public void Csv_KeepsANameAsTextAndNeverReplacesAFile()
    {
        using var folder = new ScratchFolder();
        string file = folder.PathOf("telemetry.csv");
        using (var csv = new TelemetryCsv(file))
        {
            _book.Reported += node => csv.Write(node, 0);
            Play(Reports(boot: 1, forwardedEachSecond: 4, name: "=cmd(\"x\")")[..2], from: 0);
        }

        string[][] lines = [.. File.ReadLines(file).Select(line => line.Split(','))];
        Dictionary<string, string> last = lines[0].Zip(lines[2]).ToDictionary();
        Assert.AreEqual(("\"'=cmd(\"\"x\"\")\"", "relay", "4", "", ""),
            (last["node"], last["role"], last["forwarded"], last["freeBytes"], last["late_8"]));
        Assert.ThrowsExactly<Gainc.Design.BadInputException>(() => new TelemetryCsv(file));
    }

    /// <summary>Ten seconds of a real relay's telemetry.</summary>
    private static List<byte[]> Reports(int boot, long forwardedEachSecond = 0, string name = "hop")
    {
        List<byte[]> reports = [];
        var world = new VirtualWorld();
        var computer = new VirtualComputer(world, new SeededRandom(boot)) { Transmit = (_, datagram) => reports.Add(datagram) };
        using var signer = new HmacSigner(Key);
        var relay =
            new Relay(new NodeHost(computer, computer, signer, computer), new NodeSettings { Name = name, HasMonitor = true });
        computer.Start(relay.Poll);
        for (int second = 0; second < 10; second++)
        {
            world.RunUntil(second * Second);
            relay.Counters.Add(Counter.Forwarded, forwardedEachSecond);
        }

        return reports;
    }

    private void Play(List<byte[]> reports, int from)
    {
        foreach ((int i, byte[] report) in reports.Index())
        {
            _book.Offer(report, (from + i) * Second);
        }
    }
}
