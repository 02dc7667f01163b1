using System;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Streaming;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Uploading;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Orders;

/// <summary>Carries out the bench's orders at a controller or an actuator, and answers each.</summary>
internal sealed class OrderDesk : INodeService
{
    /// <summary>While this file exists the node is stopped, through any restart.</summary>
    public const string StopFile = "stopped";

    // In a run, an answer waits for the end of a sample that is nearer than this.
    private const long QuietMicros = 10_000;

    private readonly Node _node;
    private readonly NodeHost _host;
    private readonly TableIntake? _intake;
    private readonly SampleStream _stream;
    private readonly OrderGate _gate;
    private readonly Packet _answer;
    private readonly float[] _target;
    private bool _stopped;

    // The last order that could change anything, and what came of it. A copy of it gets the same answer and does nothing.
    private long _lastOrder;
    private Verdict _lastVerdict;

    // Who is waiting for the answer, or 0.
    private int _askedBy;

    /// <param name="node">A controller or an actuator.</param>
    /// <param name="host">Its world. Without files, a stop lasts only while this node or the other stays up.</param>
    /// <param name="table">The one that it runs.</param>
    /// <param name="intake">Null if its table cannot be replaced.</param>
    private OrderDesk(Node node, NodeHost host, TableHeader table, TableIntake? intake)
    {
        _node = node;
        _host = host;
        _intake = intake;
        _target = new float[table.References];
        _gate = new OrderGate(node.BootId);
        _stream = node is Controller controller
            ? new ControllerStream(controller, host.Clock, table)
            : new ActuatorStream((Actuator)node, host.Clock, table);
        _answer = new Packet(PacketKind.Answer, tableId: 0, AnswerLayout.Length);
        _answer.PutLong(AnswerLayout.Boot, node.BootId);
        _answer.PutCount(AnswerLayout.Table, table.Id);
        _answer.PutCount(AnswerLayout.ConfigChecksum, intake == null ? 0 : intake.Config.Checksum);
        _answer.Bytes[AnswerLayout.Role] = (byte)(node is Controller ? Role.Controller : Role.Actuator);
        node.Channel.ExpectOfAnyTable(PacketKind.Order, OrderLayout.Length);
        if (host.Files != null && host.Files.Exists(StopFile))
        {
            node.SetStopped(_stopped = true);
        }
    }

    /// <summary>
    /// Has a node that has not yet been polled take orders. Other roles than the controller and the actuator take none.
    /// </summary>
    public static void Serve(Node node, NodeHost host, TableHeader table, TableIntake? intake = null) =>
        node.Service = node is Controller or Actuator ? new OrderDesk(node, host, table, intake) : null;

    public void Take(Packet packet, long now)
    {
        byte[] order = packet.Bytes;
        long id = BitConverter.ToInt64(order, Frame.RunAt);
        Verdict verdict = id == _lastOrder && id != 0 ? _lastVerdict : _gate.Admit(order, now)
            ? Obey(order, id, now)
            : Verdict.Stale;
        if (verdict == Verdict.Stale && BitConverter.ToInt64(order, OrderLayout.Boot) != 0)
        {
            _node.Counters.Add(Counter.Replay);
        }

        int port = BitConverter.ToUInt16(order, OrderLayout.ReplyPort);
        _askedBy = port == 0 ? Peer.Monitor : Peer.MonitorHost + port;
        _answer.PutLong(Frame.RunAt, id);
        _answer.Bytes[AnswerLayout.Verdict] = (byte)verdict;
        if (_node.NextSampleAt - now >= QuietMicros || _node.State != NodeState.Running)
        {
            Answer();
        }
    }

    public void AfterSample(long now)
    {
        if (_askedBy != 0)
        {
            Answer();
        }

        if (now < _stream.EndsAt)
        {
            _stream.Add();
        }
    }

    private Verdict Obey(byte[] order, long id, long now)
    {
        var kind = (OrderKind)order[OrderLayout.Kind];
        if (kind is OrderKind.Ask or OrderKind.Watch)
        {
            bool done = kind == OrderKind.Ask || _stream.Watch(BitConverter.ToInt64(order, OrderLayout.Data), now);
            return done ? Verdict.Done : Verdict.Unsupported;
        }

        _lastOrder = id;
        int number = BitConverter.ToInt32(order, OrderLayout.Number);
        int length = BitConverter.ToInt32(order, OrderLayout.DataLength);
        return _lastVerdict = length is < 0 or > OrderLayout.MaxData ? Verdict.OutOfRange
            : kind != OrderKind.Stop && _intake != null && _intake.Shelf.RestartDue ? Verdict.Restarting
            : kind == OrderKind.Reference ? Aim(order, length / 4, number)
            : kind == OrderKind.Zero ? Zero()
            : UseFlash(kind, order, length, number);
    }

    private Verdict Aim(byte[] order, int count, int rampSamples)
    {
        if (_node is not Controller controller || count == 0 || count != _target.Length)
        {
            return Verdict.Unsupported;
        }

        for (int i = 0; i < count; i++)
        {
            _target[i] = BitConverter.ToSingle(order, OrderLayout.Data + (4 * i));
        }

        return controller.Regulator.SetReference(_target, rampSamples) ? Verdict.Done : Verdict.OutOfRange;
    }

    private Verdict Zero() => _node is not Controller controller ? Verdict.Unsupported
        : controller.InRun ? Verdict.Running
        : _host.Sensor is IZeroable sensor && sensor.Zero() ? Verdict.Done
        : Verdict.Unsupported;

    /// <summary>Writing halts a board, so each of these orders writes only while the node is stopped.</summary>
    private Verdict UseFlash(OrderKind kind, byte[] order, int length, int number)
    {
        try
        {
            return kind switch
            {
                OrderKind.Stop => Stop(),
                > OrderKind.Switch => Verdict.Unsupported,

                // A start would let the loop run straight after a reset, and the restart of an upload would be one.
                _ when _node.NeedsReset => Verdict.Latched,
                OrderKind.Start => Start(),
                _ when _intake == null => Verdict.Unsupported,
                _ when !_stopped => Verdict.NotStopped,
                OrderKind.Store => _intake.Store(number, order, OrderLayout.Data, length),
                OrderKind.Verify => _intake.Verify(
                    BitConverter.ToUInt32(order, OrderLayout.Number),
                    (order[OrderLayout.Flags] & OrderLayout.NewLimitsFlag) != 0),
                _ => Switch(_intake, BitConverter.ToUInt32(order, OrderLayout.Number)),
            };
        }
        catch (Exception)
        {
            // The platform throws several types for a full or failing flash. None is a reason to end the program.
            return Verdict.StorageFailed;
        }
    }

    private Verdict Stop()
    {
        _node.SetStopped(_stopped = true);
        if (_host.Files != null && !_host.Files.Exists(StopFile))
        {
            _host.Files.Append(StopFile, new byte[1], 0, 1);
        }

        return Verdict.Done;
    }

    private Verdict Start()
    {
        if (_stopped)
        {
            _host.Files?.Delete(StopFile);
        }

        _node.SetStopped(_stopped = false);
        return Verdict.Done;
    }

    private Verdict Switch(TableIntake intake, uint id)
    {
        // The node must come back stopped, even if the stop could not be written when it was ordered.
        Stop();
        return intake.Switch(id);
    }

    private void Answer()
    {
        byte[] bytes = _answer.Bytes;
        _answer.PutLong(AnswerLayout.Ticket, _gate.Ticket(_host.Clock.NowMicros()));
        bytes[AnswerLayout.State] = (byte)_node.State;
        bytes[AnswerLayout.Fault] = (byte)_node.Fault;
        bytes[AnswerLayout.Flags] =
            (byte)((_stopped ? AnswerLayout.StoppedFlag : 0) | (_node.NeedsReset ? AnswerLayout.NeedsResetFlag : 0));

        // Only an upload wants the reason, and a node in a run has no time to copy it.
        bytes[AnswerLayout.ReasonLength] =
            (byte)(_stopped && _intake != null ? AnswerLayout.PutReason(bytes, AnswerLayout.Reason, _intake.Reason) : 0);
        _node.Channel.Send(_askedBy, _answer);
        _askedBy = 0;
    }
}
