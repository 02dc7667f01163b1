using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>
/// Sends each sample's output to a rig or an external plant. It carries the plant's own id, so a recording cannot move it.
/// </summary>
internal sealed class PlantLink
{
    public readonly Packet Hello;

    // How old an output a hello may answer.
    private const int HelloSamples = 64;

    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly Packet _output;
    private readonly long _boot, _timeoutSamples;
    private long _lastHello = -1, _newPlantUntil;

    public PlantLink(Channel channel, Counters counters, long boot, int inputs, long timeoutSamples)
    {
        _channel = channel;
        _counters = counters;
        _boot = boot;
        _timeoutSamples = timeoutSamples;
        Hello = channel.Expect(PacketKind.Hello, HelloLayout.Length);
        _output = channel.Outgoing(PacketKind.Output, OutputLayout.Length(inputs));
        _output.PutLong(OutputLayout.Boot, boot);
    }

    /// <summary>Takes the authentic hello that is now in <see cref="Hello"/>.</summary>
    public void Greet(long presentSample, RunLease lease)
    {
        long sample = BitConverter.ToInt64(Hello.Bytes, HelloLayout.Sample);
        if (BitConverter.ToInt64(Hello.Bytes, HelloLayout.Boot) != _boot
            || sample <= _lastHello || sample > presentSample || sample < presentSample - HelloSamples)
        {
            _counters.Add(Counter.Replay);
            return;
        }

        _lastHello = sample;
        long plant = BitConverter.ToInt64(Hello.Bytes, HelloLayout.Plant);
        if (plant != BitConverter.ToInt64(_output.Bytes, OutputLayout.Plant))
        {
            _output.PutLong(OutputLayout.Plant, plant);
            _newPlantUntil = presentSample + _timeoutSamples;
            lease.ForgetLastRun();
        }
    }

    public void Send(long sample, long latenessMicros, RunLease lease, Fault fault, OutputStage output)
    {
        byte[] bytes = _output.Bytes;
        _output.PutLong(Frame.RunAt, lease.Run);
        _output.PutLong(OutputLayout.Sample, sample);
        _output.PutMicros(OutputLayout.LatenessMicros, latenessMicros);
        bytes[OutputLayout.State] = (byte)lease.State;
        bytes[OutputLayout.Fault] = (byte)fault;
        bytes[OutputLayout.Arrived] = (byte)output.Arrived;
        bytes[OutputLayout.Flags] =
            (byte)((output.Live ? OutputLayout.LiveFlag : 0) | (output.Saturated ? OutputLayout.SaturatedFlag : 0));
        _output.PutFloats(OutputLayout.Values, output.Values, 0, output.Values.Length);
        _channel.Send(Peer.Plant, _output);

        // A silence of a whole timeout that ends so soon after a greeting was the earlier plant's.
        if (fault == Fault.NoState && sample < _newPlantUntil)
        {
            lease.ForgetLastRun();
        }
    }
}
