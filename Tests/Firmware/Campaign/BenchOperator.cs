using Gainc.Design.Support;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Orders;
using Gainc.Firmware.Tests.Nodes;
using Gainc.Firmware.Tests.Tables;
using Gainc.Firmware.Uploading;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Virtual;

namespace Gainc.Firmware.Tests.Campaign;

/// <summary>
/// Gives one board orders and uploads, made from docs/wire-protocol.md alone, and judges what they do. An order that is a copy,
/// old
/// or from an earlier boot must change nothing; a confirmed stop must keep the output safe; and the flash must hold a whole
/// table.
/// </summary>
internal sealed class BenchOperator : INodeService
{
    public const int Ask = 0, Watch = 1, Stop = 2, Start = 3, Reference = 4, Zero = 5, Store = 6, Verify = 7, Switch = 8;

    private const int Order = 16, Answer = 17, Piece = 100;
    private const long FreshMicros = 2_000_000;

    // The flash's tables are only stored and checked. The node goes on with the scenario's own.
    private static readonly byte[][] Tables = [SampleTable.Bytes(), SampleTable.With(1, (3, 12_345))];
    private static readonly NodeConfig Config = NodeConfig.Parse(System.Text.Encoding.ASCII.GetBytes(
        $"version = 1\nrole = actuator\nlisten = 192.0.2.1:1\nkey = {new string('0', 64)}\npath.1 = 192.0.2.2:1\npath.2 = "
            + "192.0.2.3:1\ncheck = none\n"));

    private readonly TestLoop _loop;
    private readonly Station _board;
    private readonly SeededRandom _random;
    private readonly MemoryFiles _flash = new() { Contents = { ["table.bin"] = Tables[0] } };

    // What to do with the answer to each order, and for each the boot and the time of its ticket, and how many stops had been
    // confirmed.
    private readonly Dictionary<long, Action<byte[]>> _awaited = [];
    private readonly Dictionary<long, (long Boot, long TicketAt, int Stops)> _given = [];
    private readonly HashSet<long> _taken = [];
    private INodeService? _desk;
    private TableShelf? _shelf;
    private int _stops;

    public BenchOperator(TestLoop loop, Station board, SeededRandom random)
    {
        (_loop, _board, _random) = (loop, board, random);
        loop.ControllerSent += (from, _, datagram) => Hear(from, datagram);
        loop.ActuatorSent += (_, datagram) => Hear(loop.ActuatorBoard, datagram);
        board.Written += (_, live) => Require(!live || !Stopped, "the output is live after a stop");
    }

    /// <summary>Every order that was made, also those that never arrived.</summary>
    public List<byte[]> Recording { get; } = [];

    public byte[]? LastAnswer { get; private set; }

    /// <summary>A stop has been confirmed, and no start has been made since.</summary>
    public bool Stopped { get; private set; }

    public bool RestartDue => _shelf is { RestartDue: true } && !_board.Node!.NeedsReset;

    public int Obeyed { get; private set; }

    public int Refused { get; private set; }

    public int Switched { get; private set; }

    /// <summary>Stands for a node that takes any authentic order for a fresh one.</summary>
    public bool IgnoresFreshness { get; set; }

    /// <summary>False while orders are given by other means, which this cannot judge.</summary>
    public bool Judges { get; init; } = true;

    /// <summary>Call when the board's node has started.</summary>
    public void Attach()
    {
        _shelf = new TableShelf(_flash, "table.bin");
        if (_shelf.OnTrial && _random.Chance(0.8))
        {
            _shelf.Keep();
            Switched++;
        }

        Require(Tables.Any(table => table.SequenceEqual(_flash.Contents["table.bin"])), "the flash has no whole table");
        Node node = _board.Node!;
        var host = new NodeHost(_board.Computer, _board, null!, _board.Computer) { Files = _flash };
        OrderDesk.Serve(node, host, _loop.Table, new TableIntake(_shelf, Config, _loop.Table));
        (_desk, node.Service) = (node.Service, node.Service is null ? null : this);
    }

    /// <summary>Fetches a ticket and then gives the order, which is now and then lost, doubled or held back.</summary>
    public void Give(int kind, int number = 0, byte[]? data = null, Action? then = null) =>
        Send(Make(Ask, ticket: null), ticket =>
        {
            byte[] order = Make(kind, ticket, number, data);
            _given[order.Run()] = (ticket.Long(16), _board.Computer.NowMicros(), _stops);
            Send(order, answer =>
            {
                (Stopped, _stops) = kind == Stop && answer[33] == 0 ? (true, _stops + 1) : (Stopped, _stops);
                Obeyed += answer[33] == 0 ? 1 : 0;
                (answer[33] == 0 ? then : null)?.Invoke();
            });
        });

    public void Upload(int from = 0, byte[]? table = null)
    {
        table ??= Tables[_random.Next(Tables.Length)];
        int id = BitConverter.ToInt32(table, table.Length - 4);
        if (from < table.Length)
        {
            Give(Store, from, table[from..Math.Min(from + Piece, table.Length)], () => Upload(from + Piece, table));
        }
        else
        {
            Give(Verify, id, then: () => Give(Switch, id));
        }
    }

    /// <param name="ticket">The answer that makes it fresh.</param>
    public byte[] Make(int kind, byte[]? ticket, int number = 0, byte[]? data = null)
    {
        byte[] body = new byte[556];
        new byte[] { 0xC7, 1, Order }.CopyTo(body, 0);
        BitConverter.GetBytes(_random.NextBits() | 1).CopyTo(body, 8);
        ticket?.AsSpan(16, 16).CopyTo(body.AsSpan(16));
        (body[32], body[33]) = ((byte)kind, 1);
        BitConverter.GetBytes(number).CopyTo(body, 36);
        BitConverter.GetBytes(data?.Length ?? 0).CopyTo(body, 40);
        data?.CopyTo(body, 44);
        return body.Signed();
    }

    void INodeService.AfterSample(long now) => _desk!.AfterSample(now);

    void INodeService.Take(Packet packet, long now)
    {
        long id = packet.Bytes.Run();
        bool fresh = _given.TryGetValue(id, out (long Boot, long TicketAt, int Stops) given)
            && _taken.Add(id) && given.Boot == _board.Node!.BootId && now - given.TicketAt <= FreshMicros;
        if (IgnoresFreshness)
        {
            packet.PutLong(16, _board.Node!.BootId);
            packet.PutLong(24, now);
        }

        // Before the node acts, since it may go live at once. A start that was made before the last stop does not count.
        Stopped &= !(fresh && packet.Bytes[32] == Start && given.Stops == _stops);
        (string before, string flash) = (Standing(), Flash());
        _desk!.Take(packet, now);
        Require(fresh || !Judges || (before, flash) == (Standing(), Flash()), "a recorded order changed something");
        Require(flash == Flash() || !_board.Live, "the flash was written while the output was live");
        Refused += fresh || packet.Bytes[32] == Ask ? 0 : 1;
    }

    private string Standing() =>
        $"{_board.Node!.State} {_board.Node.Fault} "
            + $"{string.Join(',', (_board.Node as Controller)?.Regulator.ReferenceTarget ?? [])}";

    private string Flash() => string.Join(',', _flash.Contents.Select(file => $"{file.Key} {file.Value.Length}"));

    private void Send(byte[] order, Action<byte[]> answered)
    {
        _awaited[order.Run()] = answered;
        Recording.Add(order);
        for (int copies = _random.Chance(0.03) ? 0 : _random.Chance(0.2) ? 2 : 1; copies > 0; copies--)
        {
            double samples = _random.NextDouble() * (_random.Chance(0.05) ? 80 : 0.2);
            _loop.World.After((long)(samples * TestLoop.Period), () => _board.Computer.Deliver(order));
        }
    }

    private void Hear(Station from, byte[] datagram)
    {
        if (from == _board && datagram.Kind() == Answer)
        {
            LastAnswer = datagram;
            if (_awaited.Remove(datagram.Run(), out Action<byte[]>? answered))
            {
                answered(datagram);
            }
        }
    }

    private void Require(bool holds, string violation)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"Violation at {_loop.World.Now / TestLoop.Period} samples: {violation}.");
        }
    }
}
