using Gainc.Design.Support;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Virtual;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>Decides a datagram's fate: it calls <paramref name="deliver"/> with a delay for each copy that arrives.</summary>
internal delegate void Link(int path, bool forward, byte[] datagram, Action<long, byte[]> deliver);

/// <summary>
/// The real nodes in virtual time, with the last of two or more paths through a relay. No node runs until it is started.
/// </summary>
internal sealed class TestLoop : IDisposable
{
    public const int Period = 50_000;

    private readonly HmacSigner _signer = new(Key);
    private readonly SeededRandom _random;
    private readonly List<Station> _controllers = [];

    public TestLoop(TableHeader? table = null, long seed = 1, double controllerDriftPpm = 0, long pollMicros = 0)
    {
        Table = table ?? Header([1, 5]);
        _random = new SeededRandom(seed);
        Link = (path, _, datagram, deliver) => deliver(NominalDelay(path), datagram);
        ActuatorBoard = new Station(new VirtualComputer(World, _random) { PollMicros = pollMicros });
        RelayBoard = new Station(new VirtualComputer(World, _random) { PollMicros = pollMicros });
        ControllerBoard = AddControllerBoard(controllerDriftPpm, pollMicros);
        ActuatorBoard.Computer.Transmit = (peer, datagram) =>
        {
            ActuatorSent?.Invoke(peer, datagram);
            if (peer == RelayedPath)
            {
                RelayBoard.Computer.Deliver(datagram);
            }
            else if (peer < Peer.Plant)
            {
                CarryBack(peer, datagram);
            }
        };
        RelayBoard.Computer.Transmit = (peer, datagram) =>
        {
            if (peer == Peer.Next)
            {
                ActuatorBoard.Computer.Deliver(datagram);
            }
            else if (peer == Peer.Previous && RelayedPath >= 0)
            {
                CarryBack(RelayedPath, datagram);
            }
        };
    }

    public event Action<Station, int, byte[]>? ControllerSent;

    public event Action<int, byte[]>? ActuatorSent;

    public static byte[] Key { get; } = [.. Enumerable.Range(1, 32).Select(i => (byte)i)];

    public VirtualWorld World { get; } = new();

    public TableHeader Table { get; }

    public NodeSettings Settings { get; set; } = new() { SafeOutput = [-7] };

    public Link Link { get; set; }

    public Station ControllerBoard { get; }

    public Station ActuatorBoard { get; }

    public Station RelayBoard { get; }

    public Controller Controller => (Controller)ControllerBoard.Node!;

    public Actuator Actuator => (Actuator)ActuatorBoard.Node!;

    /// <summary>What the controllers' law does. By default every path gets 1 + its index.</summary>
    public Func<int, float[], float[], int> Law { get; set; } = (_, _, commands) =>
    {
        for (int i = 0; i < commands.Length; i++)
        {
            commands[i] = i + 1;
        }

        return (1 << commands.Length) - 1;
    };

    /// <summary>The sets of living paths that have a law, all paths first. Each is <see cref="Law"/> on its own paths.</summary>
    public int[]? LivingSets { get; set; }

    private int RelayedPath => Table.Paths > 1 ? Table.Paths - 1 : -1;

    public static TableHeader Header(
        int[] delays, int horizon = 0, float trim = 0, float min = float.NegativeInfinity, float max = float.PositiveInfinity,
        uint id = 0xC0FFEE42) =>
        new(id, Period, horizon, delays, setPoint: [0], [trim], [min], [max]);

    /// <summary>All three nodes, with commands flowing on every path.</summary>
    public static TestLoop Running(TableHeader? table = null, NodeSettings? settings = null)
    {
        var loop = new TestLoop(table);
        loop.Settings = settings ?? loop.Settings;
        loop.StartAll();
        loop.Run(30);
        Assert.AreEqual(NodeState.Running, loop.Actuator.State);
        return loop;
    }

    public long NominalDelay(int path) => (Table.Delays[path] * (long)Table.SamplePeriodMicros) - (Table.SamplePeriodMicros / 2);

    /// <summary>Every controller board hears every reply, as if they shared an address.</summary>
    public Station AddControllerBoard(double driftPpm = 0, long pollMicros = 0)
    {
        var board = new Station(new VirtualComputer(World, _random) { DriftPpm = driftPpm, PollMicros = pollMicros });
        board.Computer.SetClock(123_456_789);
        board.Computer.Transmit = (peer, datagram) =>
        {
            ControllerSent?.Invoke(board, peer, datagram);
            if (peer < Peer.Plant)
            {
                Link(peer, true, datagram, (delay, copy) =>
                    World.After(delay, () => (peer == RelayedPath ? RelayBoard : ActuatorBoard).Computer.Deliver(copy)));
            }
        };
        _controllers.Add(board);
        return board;
    }

    public void StartAll()
    {
        StartActuator();
        StartRelay();
        StartController();
    }

    public void StartActuator() => Start(ActuatorBoard, host => new Actuator(host, Settings, Table));

    public void StartRelay() => Start(RelayBoard, host => new Relay(host, Settings));

    public void StartController(Station? board = null) =>
        Start(board ?? ControllerBoard, host => new Controller(host, Settings, Compensator()));

    /// <summary>A plant that answers each output with the next sample's state. Call it before the nodes start.</summary>
    /// <param name="state">Takes the output packet; null sends nothing.</param>
    public void FeedStates(Func<byte[], float?> state)
    {
        Settings = new NodeSettings { SafeOutput = [-7], HasPlant = true };
        ControllerBoard.HasSensor = false;
        ActuatorSent += (_, output) =>
        {
            if (output.Kind() == Datagram.Output && output.Run() != 0 && state(output) is { } value)
            {
                ControllerBoard.Computer.Deliver(
                    Datagram.Make(Datagram.State, 0, Table.Id, output.Run(), [output.Long(16) + 1], value));
            }
        };
    }

    /// <summary>From now on these paths lose all that goes "forward", "back" or "both" ways.</summary>
    /// <returns>What mends them.</returns>
    public Action Cut(int paths, string direction)
    {
        Link whole = Link;
        Link = (path, forward, datagram, deliver) =>
        {
            if (((paths >> path) & 1) == 0 || direction == (forward ? "back" : "forward"))
            {
                whole(path, forward, datagram, deliver);
            }
        };
        return () => Link = whole;
    }

    /// <summary>Takes the place of a delivery, for a datagram that is lost.</summary>
    public static Action<long, byte[]> Drop { get; } = (_, _) => { };

    /// <summary>From now on the last path drops what a relay of the first release would.</summary>
    public void PassOnlyFirstKinds()
    {
        Link whole = Link;
        Link = (path, forward, datagram, deliver) =>
            whole(path, forward, datagram,
                path == Table.Paths - 1 && datagram.Kind() > Datagram.ProbeReport ? Drop : deliver);
    }

    public void Start(Station board, Func<NodeHost, Node> create) => board.Start(create, _signer);

    /// <summary>"controller", "actuator" or "both" is down for one sample, and its clock starts again.</summary>
    public void Restart(string node, long clockMicros = 0)
    {
        Station[] boards = node switch
        {
            "actuator" => [ActuatorBoard],
            "controller" => [ControllerBoard],
            _ => [ActuatorBoard, ControllerBoard],
        };
        Array.ForEach(boards, board => board.Computer.Stop());
        Run(1);
        foreach (Station board in boards)
        {
            board.Computer.SetClock(clockMicros);
            (board == ActuatorBoard ? StartActuator : (Action)(() => StartController()))();
        }
    }

    public void Run(double samples) => World.RunUntil(World.Now + (long)(samples * Table.SamplePeriodMicros));

    /// <returns>How many samples it took, or infinity.</returns>
    public double RunUntil(Func<bool> done, int mostSamples = 200)
    {
        long start = World.Now;
        return World.RunUntil(start + ((long)mostSamples * Table.SamplePeriodMicros), done)
            ? (World.Now - start) / (double)Table.SamplePeriodMicros
            : double.PositiveInfinity;
    }

    /// <summary>The actuator's first output over the next samples.</summary>
    public List<float> Outputs(int samples)
    {
        List<float> outputs = [];
        void Keep(float[] values, bool live) => outputs.Add(values[0]);
        ActuatorBoard.Written += Keep;
        Run(samples);
        ActuatorBoard.Written -= Keep;
        return outputs;
    }

    public void Dispose() => _signer.Dispose();

    private void CarryBack(int path, byte[] datagram) =>
        Link(path, false, datagram,
            (delay, copy) => World.After(delay, () => _controllers.ForEach(board => board.Computer.Deliver(copy))));

    /// <summary>
    /// If the table has an estimator, it trusts each measurement and predicts half of it. Any reference is the bias.
    /// </summary>
    private Compensator Compensator()
    {
        static SparseRows Column(int rows, float value) => new(rows, 1, [.. Enumerable.Repeat(value, rows)]);
        var model = new PlantModel(
            Table, Column(1, 0.5f), new SparseRows(1, Table.Inputs, new float[Table.Inputs]), Column(1, -1));
        float[] Delivery(int alive) => [.. Enumerable.Range(0, Table.Paths).Select(path => (float)((alive >> path) & 1))];
        LivingSetLaw LawOf(int alive) => new(
            alive,
            int.TrailingZeroCount(alive),
            Delivery(alive),
            new ScriptedLaw(this, alive),
            Table.HasEstimator ? new TableEstimator(model, Column(1, 1), Delivery(alive)) : null,
            Table.HasEstimator ? Column(1, 1) : null);
        return new Compensator(
            Table,
            [.. (LivingSets ?? [Table.AllPaths]).Select(LawOf)],
            Table.HasBias ? new SteadyState(Column(1, 1), Column(1, 0), Column(Table.Inputs, 1)) : null,
            [.. Enumerable.Repeat(0.1f, Table.HasBias ? Table.Inputs : 0)]);
    }

    private sealed class ScriptedLaw(TestLoop loop, int alive) : IControlLaw
    {
        public TableHeader Header => loop.Table;

        public int Evaluate(int step, float[] state, float[] commands) => loop.Law(step, state, commands) & alive;
    }
}
