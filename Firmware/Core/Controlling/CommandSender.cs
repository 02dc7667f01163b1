using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Sends each chosen path its own command, marked with the sample at which it is due.</summary>
internal sealed class CommandSender
{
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
        bool timed = _sync.Schedule.CommandsAreTimed;
        Packet packet = timed ? _timed : _plain;
        if (timed)
        {
            _sync.Stamp(packet);
            packet.PutFloats(TimedCommandLayout.Values + (4 * _inputs), bias, 0, bias.Length);
        }

        for (int path = 0; path < _delays.Length; path++)
        {
            if ((paths & (1 << path)) == 0)
            {
                continue;
            }

            if (timed)
            {
                _sync.Address(packet, path);
            }

            packet.Bytes[Frame.PathAt] = (byte)path;
            packet.PutLong(timed ? TimedCommandLayout.Due : CommandLayout.Due, sample + _delays[path]);
            packet.PutFloats(timed ? TimedCommandLayout.Values : CommandLayout.Values, commands, path * _inputs, _inputs);
            _channel.Send(path, packet);
            _counters.Add(path, PathCounter.Sent);
        }
    }
}
