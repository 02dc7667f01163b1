using System.Globalization;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.FieldTools.Probing;
using Gainc.FieldTools.Traces;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Probing;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Links;
using Gainc.Simulation.Virtual;

namespace Gainc.FieldTools.Tests.Probing;

internal sealed record TraceRow(int Path, long Sequence, double SentMillis, double? DelayMillis, double UncertaintyMillis);

/// <summary>A sender, an actuator and a collector in virtual time. It notes what the links really did to each probe.</summary>
internal sealed class TestField : IDisposable
{
    public const int Period = 50_000;

    private static readonly byte[] Key = new byte[32];
    private static readonly NodeSettings Settings = new() { Name = "node", HasMonitor = true, TimeoutSamples = 40 };

    private readonly ScratchFolder _folder = new();
    private readonly List<HmacSigner> _signers = [];
    private readonly List<VirtualComputer> _senders = [];
    private readonly SeededRandom _random = new(7);
    private readonly VirtualComputer _laptop;
    private readonly LinkModel _links;
    private readonly TraceWriter _trace;

    /// <summary>A short path of 25 ms that loses 30%, and a long one of 125 ms that loses 5%.</summary>
    public TestField(LinkFaults? faults = null, Func<ProbePlan, ProbePlan>? adjust = null)
    {
        Problem problem = RandomDesign.Loop(1, 1, [1, 3], null) with { Paths = [new("short", 1, 0.3), new("long", 3, 0.05)] };
        _links = new LinkModel(problem, Period, faults ?? new LinkFaults(), seed: 3);
        _trace = TraceWriter.Create(File);
        _laptop = new VirtualComputer(World, _random) { QueueLength = 100 };
        Actuator = new VirtualComputer(World, _random) { QueueLength = 100, DriftPpm = 40 };
        Actuator.Transmit = (peer, datagram) => Route(peer, datagram, Direction.ToController);
        Sender = AddSender();
        var plan = new ProbePlan(Table(), ["short", "long"]);
        Collector = new ProbeCollector(Host(_laptop), Key, adjust?.Invoke(plan) ?? plan, _trace);
        _laptop.Start(() =>
        {
            Collector.Poll();
            return Collector.Ending is null ? _laptop.NowMicros() + 100_000 : Stopped();
        });

        long Stopped()
        {
            _laptop.Stop();
            return long.MaxValue;
        }
    }

    public VirtualWorld World { get; } = new();

    public VirtualComputer Sender { get; }

    public VirtualComputer Actuator { get; }

    public ProbeCollector Collector { get; }

    public string File => _folder.PathOf("trace.csv");

    /// <summary>Takes the kind of a datagram for the monitor and the sample, and says whether it is lost.</summary>
    public Func<PacketKind, long, bool> MonitorLoses { get; set; } = (_, _) => false;

    /// <summary>For each path in the order of sending: when each probe left, and its true delay or null.</summary>
    public List<(double SentMillis, double? DelayMillis)>[] Truth { get; } = [[], []];

    public static TableHeader Table(uint id = 1) => new(id, Period, 0, [1, 3], [0], [0], [-1], [1]);

    public VirtualComputer AddSender()
    {
        var sender = new VirtualComputer(World, _random) { QueueLength = 100 };
        sender.Transmit = (peer, datagram) => Route(peer, datagram, Direction.ToActuator);
        _senders.Add(sender);
        return sender;
    }

    public void StartActuator(uint table = 1, byte[]? key = null) =>
        Start(Actuator, host => new Actuator(host, Settings, Table(table)), key);

    public void StartSender(VirtualComputer? computer = null, byte[]? key = null) =>
        Start(computer ?? Sender, host => new Prober(host, Settings, Table()), key);

    public void Start(VirtualComputer computer, Func<NodeHost, Node> create, byte[]? key = null)
    {
        computer.SetClock(_random.Next(1_000_000));
        computer.Start(create(Host(computer, key)).Poll);
    }

    public TestField StartBoth()
    {
        StartActuator();
        StartSender();
        return this;
    }

    public void Run(int samples) => World.RunUntil(World.Now + ((long)samples * Period));

    public TraceRow[] RunToEnd()
    {
        Assert.IsTrue(World.RunUntil(World.Now + (20_000L * Period), () => Collector.Ending is not null));
        return Rows();
    }

    /// <summary>The file as it stands, while it is still open.</summary>
    public TraceRow[] Rows()
    {
        using var reader = new StreamReader(new FileStream(File, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return [.. reader.ReadToEnd().Split('\n')[1..^1].Select(line => line.Split(',')).Select(cells => new TraceRow(
            cells[0] == "short" ? 0 : 1, (long)Number(cells[1]), Number(cells[2]), cells[3] == "" ? null : Number(cells[3]),
            Number(cells[4])))];

        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Requires each row to tell what the links did to the probe of its number, within the uncertainty that it states.
    /// </summary>
    public void RequireTrue(IEnumerable<TraceRow> rows, int firstProbe = 0)
    {
        foreach (TraceRow row in rows)
        {
            double? delay = Truth[row.Path][firstProbe + (int)row.Sequence].DelayMillis;
            Assert.AreEqual(delay is null, row.DelayMillis is null, $"{row}");
            Assert.AreEqual(delay ?? 0, row.DelayMillis ?? 0, row.UncertaintyMillis + 0.01, $"{row}");
        }
    }

    public void Dispose()
    {
        _signers.ForEach(signer => signer.Dispose());
        _trace.Dispose();
        _folder.Dispose();
    }

    private NodeHost Host(VirtualComputer computer, byte[]? key = null)
    {
        _signers.Add(new HmacSigner(key ?? Key));
        return new NodeHost(computer, computer, _signers[^1], computer);
    }

    private void Route(int peer, byte[] datagram, Direction direction)
    {
        var kind = (PacketKind)datagram[Frame.KindAt];
        long sample = World.Now / Period;
        if (peer == Peer.Monitor)
        {
            // Up to two samples, so that reports overtake each other.
            if (!MonitorLoses(kind, sample))
            {
                World.After(_random.Next(2 * Period), () => _laptop.Deliver(datagram));
            }

            return;
        }

        Delivery[] deliveries = _links.Carry(datagram, peer, direction, World.Now, sample);
        if (kind == PacketKind.Probe)
        {
            Truth[peer].Add((World.Now / 1e3, deliveries.Length == 0 ? null : (deliveries[0].AtMicros - World.Now) / 1e3));
        }

        foreach (Delivery delivery in deliveries)
        {
            World.At(delivery.AtMicros, () => (direction == Direction.ToActuator ? [Actuator] : _senders).ForEach(
                to => to.Deliver(delivery.Datagram)));
        }
    }
}
