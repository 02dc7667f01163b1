using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Sends each chosen path its own command, marked with the sample at which it is due.</summary>
internal sealed class CommandSender
{
    private readonly Channel _channel;
    private readonly Packet _command, _decision;
    private readonly Counters _counters;
    private readonly int[] _delays;
    private readonly int _inputs;

    public CommandSender(Channel channel, Counters counters, TableHeader table)
    {
        _channel = channel;
        _counters = counters;
        _delays = table.Delays;
        _inputs = table.Inputs;
        _command = channel.Outgoing(PacketKind.Command, CommandLayout.Length(_inputs));
        _decision = channel.Outgoing(PacketKind.Decision, DecisionLayout.Length(table.Paths * _inputs));
    }

    public void Start(long run, long end)
    {
        _command.PutLong(Frame.RunAt, run);
        _command.PutLong(CommandLayout.End, end);
        _decision.PutLong(Frame.RunAt, run);
    }

    public void Send(long sample, int paths, float[] commands)
    {
        for (int path = 0; path < _delays.Length; path++)
        {
            if ((paths & (1 << path)) != 0)
            {
                _command.Bytes[Frame.PathAt] = (byte)path;
                _command.PutLong(CommandLayout.Due, sample + _delays[path]);
                _command.PutFloats(CommandLayout.Values, commands, path * _inputs, _inputs);
                _channel.Send(path, _command);
                _counters.Add(path, PathCounter.Sent);
            }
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
