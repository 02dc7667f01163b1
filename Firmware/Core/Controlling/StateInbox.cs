using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Holds the plant's state packets until their samples. A rig sends each about a period early.</summary>
internal sealed class StateInbox : ISensor
{
    public readonly Packet Packet;

    private const int Slots = 16;

    private readonly Counters _counters;
    private readonly SampleClock _clock;
    private readonly long[] _samples = new long[Slots];
    private readonly float[] _values;
    private readonly int _sensors;

    public StateInbox(Channel channel, Counters counters, SampleClock clock, int sensors)
    {
        _clock = clock;
        _counters = counters;
        _sensors = sensors;
        _values = new float[Slots * sensors];
        Packet = channel.Expect(PacketKind.State, StatePacketLayout.Length(sensors));
    }

    public void Clear() => Array.Clear(_samples, 0, Slots);

    /// <summary>Takes the authentic packet that is now in <see cref="Packet"/>.</summary>
    public void Offer(long run)
    {
        long presentSample = _clock.Sample;
        byte[] bytes = Packet.Bytes;
        long sample = BitConverter.ToInt64(bytes, StatePacketLayout.Sample);
        int slot = (int)(sample & (Slots - 1));
        if (run == 0 || BitConverter.ToInt64(bytes, Frame.RunAt) != run)
        {
            _counters.Add(Counter.WrongRun);
        }
        else if (_samples[slot] == sample || sample < presentSample - Slots)
        {
            _counters.Add(Counter.Replay);
        }
        else if (sample < presentSample)
        {
            _counters.Add(Counter.StaleState);
        }
        else if (sample >= presentSample + Slots)
        {
            _counters.Add(Counter.TooFarAhead);
        }
        else
        {
            _samples[slot] = sample;
            for (int i = 0; i < _sensors; i++)
            {
                _values[(slot * _sensors) + i] = BitConverter.ToSingle(bytes, StatePacketLayout.Values + (4 * i));
            }
        }
    }

    public bool Read(long nowMicros, float[] measurement)
    {
        long sample = _clock.Sample;
        int slot = (int)(sample & (Slots - 1));
        if (_samples[slot] != sample || sample == 0)
        {
            return false;
        }

        Array.Copy(_values, slot * _sensors, measurement, 0, _sensors);
        return true;
    }
}
