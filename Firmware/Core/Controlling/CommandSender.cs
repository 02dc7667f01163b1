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
    private readonly int _inputs;

    public CommandSender(Channel channel, Counters counters, SyncClient sync, TableHeader table)
    {
        _channel = channel;
        _counters = counters;
        _sync = sync;
        _delays = table.Delays;
        _inputs = table.Inputs;
        _plain = channel.Outgoing(PacketKind.Command, CommandLayout.Length(_inputs));
        _timed = channel.Outgoing(PacketKind.TimedCommand, TimedCommandLayout.Length(_inputs, table.HasBias));
    }

    public void Start(long run, long end)
    {
        _plain.PutLong(Frame.RunAt, run);
        _plain.PutLong(CommandLayout.End, end);
    }

    /// <param name="sample">The present one.</param>
    /// <param name="paths">Bit i is path i.</param>
    /// <param name="commands">Path by path.</param>
    /// <param name="bias">Empty if the table has none.</param>
    public void Send(long sample, int paths, float[] commands, float[] bias)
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
            if (bias.Length > 0)
            {
                packet.PutFloats(valuesAt + (4 * inputs), bias, 0, inputs);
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
            packet.PutLong(dueAt, sample + _delays[path]);
            for (int i = 0; i < inputs; i++)
            {
                packet.PutFloat(valuesAt + (4 * i), commands[(path * inputs) + i]);
            }

            _channel.Send(path, packet);
            _counters.Add(path, PathCounter.Sent);
        }
    }
}
