using Gainc.Firmware.Regulating;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Sends each chosen path its own command, marked with the sample at which it is due.</summary>
internal sealed class CommandSender
{
    private const byte NoAnswer = SyncRequestLayout.NoReply, ReceiptAlone = NoAnswer | SyncRequestLayout.WantsReceipt;

    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly SyncClient _sync;
    private readonly Packet _plain, _timed;
    private readonly int[] _delays;
    private readonly float[] _commands;
    private readonly float[]? _bias;
    private readonly int _inputs;

    // The due sample that both packets hold, without its lowest byte.
    private long _dueHigh;

    public CommandSender(Channel channel, Counters counters, SyncClient sync, Regulator regulator, TableHeader table)
    {
        _channel = channel;
        _counters = counters;
        _sync = sync;
        _delays = table.Delays;
        _commands = regulator.Commands;
        _bias = table.HasBias ? regulator.Bias : null;
        _inputs = table.Inputs;
        _plain = channel.Outgoing(PacketKind.Command, CommandLayout.Length(_inputs));
        _timed = sync.TimedCommand;
    }

    public void Start(long run, long end)
    {
        _plain.PutLong(Frame.RunAt, run);
        _plain.PutLong(CommandLayout.End, end);
    }

    /// <summary>Sends what the regulator has just computed.</summary>
    /// <param name="sample">The present one.</param>
    /// <param name="paths">Bit i is path i.</param>
    public void Send(long sample, int paths)
    {
        Packet packet = _plain;
        int dueAt = CommandLayout.Due, valuesAt = CommandLayout.Values, inputs = _inputs, asking = 0;
        bool timed = _sync.Schedule.CommandsAreTimed;
        if (timed)
        {
            packet = _timed;
            dueAt = TimedCommandLayout.Due;
            valuesAt = TimedCommandLayout.Values;
            asking = _sync.Stamp(packet, paths);
            if (_bias != null)
            {
                packet.PutFloats(valuesAt + (4 * inputs), _bias, 0, inputs);
            }
        }

        byte[] bytes = packet.Bytes;
        for (int path = 0; paths != 0; path++, paths >>= 1, asking >>= 1)
        {
            if ((paths & 1) == 0)
            {
                continue;
            }

            if (timed)
            {
                bytes[SyncRequestLayout.Answers] = (asking & 1) == 0 ? NoAnswer : ReceiptAlone;
            }

            bytes[Frame.PathAt] = (byte)path;

            // Writing all eight bytes allocates, and mostly only the lowest has changed.
            long due = sample + _delays[path];
            bytes[dueAt] = (byte)due;
            if (due >> 8 != _dueHigh)
            {
                PutWholeDue(due);
            }

            for (int i = 0; i < inputs; i++)
            {
                packet.PutFloat(valuesAt + (4 * i), _commands[(path * inputs) + i]);
            }

            _channel.Send(path, packet);
            _counters.Add(path, PathCounter.Sent);
        }
    }

    private void PutWholeDue(long due)
    {
        _dueHigh = due >> 8;
        _plain.PutLong(CommandLayout.Due, due);
        _timed.PutLong(TimedCommandLayout.Due, due);
    }
}
