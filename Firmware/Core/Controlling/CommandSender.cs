using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Sends each chosen path its own command, marked with the sample at which it is due.</summary>
internal sealed class CommandSender
{
    private readonly IDatagramPort _port;
    private readonly ISigner _signer;
    private readonly Channel _channel;
    private readonly Packet _command, _decision;
    private readonly byte[] _bytes, _datagram;
    private readonly Counters _counters;
    private readonly uint[] _counts;
    private readonly int[] _delays;
    private readonly int _inputs, _length;
    private long _dueHigh;

    public CommandSender(NodeHost host, Channel channel, Counters counters, TableHeader table)
    {
        _port = host.Port;
        _signer = host.Signer;
        _channel = channel;
        _counters = counters;
        _counts = counters.Values;
        _delays = table.Delays;
        _inputs = table.Inputs;
        _command = channel.Outgoing(PacketKind.Command, CommandLayout.Length(_inputs));
        _decision = channel.Outgoing(PacketKind.Decision, DecisionLayout.Length(table.Paths * _inputs));
        _bytes = _command.Bytes;
        _length = _command.Length;
        _datagram = new byte[_length + Frame.TagBytes];
    }

    public void Start(long run, long end)
    {
        _command.PutLong(Frame.RunAt, run);
        _command.PutLong(CommandLayout.End, end);
        _decision.PutLong(Frame.RunAt, run);
    }

    public void Send(long sample, int paths, float[] commands)
    {
        byte[] bytes = _bytes, datagram = _datagram;
        int length = _length;
        for (int path = 0; paths != 0; path++, paths >>= 1)
        {
            if ((paths & 1) == 0)
            {
                continue;
            }

            // All but the lowest byte of the due sample seldom change.
            long due = sample + _delays[path];
            if (due >> 8 != _dueHigh)
            {
                _dueHigh = due >> 8;
                _command.PutLong(CommandLayout.Due, due);
            }

            bytes[CommandLayout.Due] = (byte)due;
            bytes[Frame.PathAt] = (byte)path;
            if (length == CommandLayout.Values + 4)
            {
                Array.Copy(BitConverter.GetBytes(commands[path]), 0, bytes, CommandLayout.Values, 4);
            }
            else
            {
                _command.PutFloats(CommandLayout.Values, commands, path * _inputs, _inputs);
            }

            // Channel.Send, written out: on the interpreter the call and its field reads would cost as much again.
            Array.Copy(bytes, 0, datagram, 0, length);
            Array.Copy(_signer.Sign(bytes), 0, datagram, length, Frame.TagBytes);
            if (!_port.Send(path, datagram, length + Frame.TagBytes))
            {
                _counters.Add(Counter.SendFailed);
            }

            _counts[Counters.General + (int)PathCounter.Sent + (path * Counters.EachPath)]++;
        }
    }

    /// <summary>Tells a rig what was sent, which it cannot see when the links do not pass through it.</summary>
    public void Report(long sample, int step, int paths, float[] commands, long latenessMicros, long stepMicros)
    {
        _decision.PutLong(DecisionLayout.Sample, sample);
        _decision.PutInt(DecisionLayout.Step, step);
        _decision.PutMicros(DecisionLayout.LatenessMicros, latenessMicros);
        _decision.PutMicros(DecisionLayout.StepMicros, stepMicros);
        _decision.PutInt(DecisionLayout.Paths, paths);
        _decision.PutFloats(DecisionLayout.Values, commands, 0, commands.Length);
        _channel.Send(Peer.Plant, _decision);
    }
}
