using System.Text;
using Gainc.Design.Designing;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Simulation.Virtual;

namespace Gainc.FieldTools.Tests.Steering;

/// <summary>A controller and an actuator in a closed loop, and the bench's line to them, in virtual time.</summary>
internal sealed class TwoBoards : IBenchLine
{
    public const int AnswerPort = 50_123;

    private const long HopMicros = 2000;

    private const string Common = "version = 1\nchip = esp32\nlisten = 192.0.2.10:47001\nmonitor = 192.0.2.9:47009\n"
        + "key = 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f\npath.1 = 192.0.2.11:47002\n"
        + "wifi.ssid = \"lab\"\nwifi.netmask = 255.255.255.0\nwifi.gateway = 192.0.2.1\n";

    private readonly Queue<byte[]> _heard = new();
    private int _peer = Peer.MonitorHost + AnswerPort;

    /// <param name="table">What both boards are flashed with.</param>
    /// <param name="moreForController">Further lines of its configuration.</param>
    /// <param name="moreForBoth">Further lines of both.</param>
    public TwoBoards(WrittenTable? table = null, string moreForController = "", string moreForBoth = "")
    {
        var random = new SeededRandom(1);
        table ??= Old;
        Controller = new VirtualBoard(World, random, $"{Common}role = controller\n{moreForController}{moreForBoth}"
            + "sensor.1.channel = 0\nsensor.1.scale = 0.5\nsensor.1.offset = -1024\ncheck = none\n", table.Bytes);
        Actuator = new VirtualBoard(World, random, $"{Common}role = actuator\n{moreForBoth}"
            + "pin.stop = 18\noutput.1.pin = 25\noutput.1.range = -12 12\ncheck = none\n", table.Bytes);
        Bundle = new BenchBundle("bundle", Controller.Config, Actuator.Config, table);
        Wire(Controller, Actuator);
        Wire(Actuator, Controller);
        Run(3);
        Assert.IsTrue(IsLive);
    }

    public static WrittenTable Old { get; } = Table();

    /// <summary>A gain for each of 150 steps makes it several pieces long.</summary>
    public static WrittenTable New { get; } = Table(more: """, "horizon": 150""", pole: 1);

    public VirtualWorld World { get; } = new();

    public VirtualBoard Controller { get; }

    public VirtualBoard Actuator { get; }

    public BenchBundle Bundle { get; }

    public LoopRemote Remote => new(Bundle, this);

    /// <summary>Sees each datagram between the bench and a board, either way. False loses it.</summary>
    public Func<VirtualBoard, byte[], bool> Passes { get; set; } = (_, _) => true;

    public bool IsLive => Actuator.Duty != 0.5f;

    public int Port => AnswerPort;

    public static WrittenTable Table(
        string plant = "", string more = "", double period = 0.05, int delay = 1, double pole = 0.9) =>
        TableWriter.Write(Designer.DesignLean(
            ProblemFile.Parse(
                $$"""
                { "samplePeriod": {{period}}, "plant": { "time": "discrete", "A": {{pole}}, "B": 0.02 {{plant}} },
                  "paths": [{ "name": "air", "delay": {{delay}}, "loss": 0 }], "cost": { "state": 1, "input": 1 } {{more}} }
                """,
                "test"),
            Job.Silent));

    /// <summary>Gives the key and the table, for a loop that runs elsewhere.</summary>
    public static BenchBundle BundleOf(WrittenTable table)
    {
        var config = NodeConfig.Parse(Encoding.ASCII.GetBytes($"{Common}role = controller\ncheck = none\n"));
        return new BenchBundle("bundle", config, config, table);
    }

    /// <summary>From now on this line has the monitor's port.</summary>
    public TwoBoards AsMonitor()
    {
        _peer = Peer.Monitor;
        return this;
    }

    public VirtualBoard BoardOf(Role role) => role == Role.Controller ? Controller : Actuator;

    public UploadedNode[] Upload(WrittenTable table, bool newLimits = false) =>
        new TableUpload(Bundle with { Table = table }, this, newLimits, (_, _) => { }).Run();

    /// <returns>Whether the output was live at any moment.</returns>
    public bool Run(double seconds)
    {
        bool live = false;
        World.RunUntil(World.Now + (long)(seconds * 1e6), () => (live |= IsLive) && false);
        return live;
    }

    public long NowMicros() => World.Now;

    public void Send(Role node, byte[] datagram)
    {
        if (Passes(BoardOf(node), datagram))
        {
            World.After(HopMicros, () => BoardOf(node).Computer.Deliver(datagram));
        }
    }

    public byte[]? Receive(long untilMicros) => World.RunUntil(untilMicros, () => _heard.Count > 0) ? _heard.Dequeue() : null;

    private void Wire(VirtualBoard board, VirtualBoard other)
    {
        board.Computer.Transmit = (peer, datagram) =>
        {
            if (board.Computer.IsUp && peer == 0)
            {
                World.After(HopMicros, () => other.Computer.Deliver(datagram));
            }
            else if (board.Computer.IsUp && peer == _peer && Passes(board, datagram))
            {
                World.After(HopMicros, () => _heard.Enqueue(datagram));
            }
        };
        board.Restart();
    }
}
