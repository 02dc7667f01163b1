using System.Collections.Concurrent;
using Gainc.Design.Designing;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.FieldTools.Monitoring;
using Gainc.FieldTools.Recording;
using Gainc.FieldTools.Steering;
using Gainc.FieldTools.Tests.Steering;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Rig;
using Gainc.Simulation.Rig.Benches;

namespace Gainc.FieldTools.Tests.Recording;

/// <summary>The rig in virtual time, with a monitor that records it and a line for orders.</summary>
internal sealed class WatchedRig : IDisposable
{
    public const string Motor = """
        { "name": "motor", "samplePeriod": 0.02, "cost": { "state": [10, 0.01], "input": 1 }, "initialState": [0, 0],
          "plant": { "time": "continuous", "A": [[0, 1], [0, -10]], "B": [[0], [240]], "noise": [0, 0.001],
                     "C": [[1, 0]], "sensorNoise": 1e-6,
                     "loadDrift": 1e-6, "tracked": [[1, 0]], "referenceMin": -3, "referenceMax": 3,
                     "inputMin": -10, "inputMax": 10 },
          "paths": [{ "name": "direct", "delay": 1, "loss": 0.2 }, { "name": "relay", "delay": 3, "loss": 0.02 }] }
        """;

    private static readonly ConcurrentDictionary<string, (Problem, WrittenTable)> Designs = [];

    private readonly ScratchFolder _scratch = new();
    private readonly VirtualBench _bench;
    private readonly Line _orders, _watching;

    /// <param name="problem">As JSON.</param>
    /// <param name="adjust">Changes the rig's plan.</param>
    /// <param name="watched">False for a rig that no monitor asks for its samples.</param>
    public WatchedRig(string problem = Motor, Func<RigPlan, RigPlan>? adjust = null, bool watched = true)
    {
        (Problem, WrittenTable table) = Designs.GetOrAdd(problem, text => ProblemFile.Parse(text, "test") is var parsed
            ? (parsed, TableWriter.Write(Designer.DesignLean(parsed, Job.Silent)))
            : default);
        Bundle = TwoBoards.BundleOf(table) with { Folder = _scratch.Root };
        Directory.CreateDirectory(_scratch.PathOf("controller"));
        var names = new { version = 1, paths = Problem.Paths.Select(path => path.Name) };
        _scratch.Write("controller/paths.json", System.Text.Json.JsonSerializer.Serialize(names));
        RigLayout inside = RigLayout.Inside(Problem);
        var layout = inside with
        {
            Key = Bundle.Key,
            Monitor = Addresses.Loopback(9000),
            Nodes = [.. inside.Nodes.Select((node, index) => node with
            {
                Listen = Addresses.Loopback(9001 + index),
                Settings = new NodeSettings
                {
                    Name = node.Name,
                    TimeoutSamples = node.Settings.TimeoutSamples,
                    HasPlant = true,
                    HasMonitor = true,
                },
            })],
        };
        RigPlan plan = (adjust ?? (same => same))(new RigPlan(Problem, layout, RigPlan.MaxSamples) { VirtualTime = true });
        _bench = new VirtualBench(plan.Seed);
        IStation computer = _bench.Open("The monitor", layout.Monitor);
        Loop = new RigLoop(plan, table, _bench);
        computer.SetPeer((int)Role.Controller, layout.Controller.Listen);
        computer.SetPeer((int)Role.Actuator, layout.Actuator.Listen);
        (_orders, _watching) = (new Line(_bench, computer, waits: true), new Line(_bench, computer, waits: false));
        Monitor = new MonitorSession(_watching, Bundle.Key, watched ? Bundle : null);
        if (watched)
        {
            Monitor.Record(File);
        }

        byte[] buffer = new byte[2000];
        computer.Start(() =>
        {
            if (computer.Receive(buffer) is >= 0 and int length && Passes(buffer[..length]))
            {
                _watching.Heard.Enqueue(buffer[..length]);
                _orders.Heard.Enqueue(buffer[..length]);
            }

            Monitor.Listen(_bench.Now);
            return _bench.Now + 50_000;
        });
    }

    public Problem Problem { get; }

    public BenchBundle Bundle { get; }

    public RigLoop Loop { get; }

    public MonitorSession Monitor { get; }

    public string File => _scratch.PathOf("run.csv");

    public IBenchLine Orders => _orders;

    public LoopRemote Remote => new(Bundle, _orders);

    /// <summary>Sees each datagram that comes to the monitor's computer. False loses it.</summary>
    public Func<byte[], bool> Passes { get; set; } = _ => true;

    /// <summary>The plant's first state now, as the rig itself knows it.</summary>
    public double Position => Loop.Recorder.StateAt(Loop.Recorder.Count)[0];

    public WatchedRig Run(double seconds)
    {
        _bench.RunUntil(_bench.Now + (long)(seconds * 1e6), () => Loop.Recorder.Complete);
        _orders.Heard.Clear();
        return this;
    }

    /// <summary>What the file holds at this moment.</summary>
    public List<RecordedSample> Recorded() => RecordingReader.Load(File, Problem);

    public void Dispose()
    {
        Monitor.Dispose();
        Loop.Dispose();
        _bench.Dispose();
        _scratch.Dispose();
    }

    private sealed class Line(VirtualBench bench, IStation computer, bool waits) : IBenchLine
    {
        public Queue<byte[]> Heard { get; } = new();

        public int Port => 0;

        public long NowMicros() => bench.Now;

        public void Send(Role node, byte[] datagram) => computer.Send((int)node, datagram, datagram.Length);

        public byte[]? Receive(long untilMicros) =>
            Heard.Count > 0 || (waits && bench.RunUntil(untilMicros, () => Heard.Count > 0)) ? Heard.Dequeue() : null;
    }
}
