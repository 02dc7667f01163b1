using System;
using System.Collections;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Starting;

// What StepMeter puts in place of the network, the plant, the switches and the horizon.
// Each costs at least what the real thing does.

/// <summary>One end of paths that have no delay and no loss. Datagrams for others are counted and dropped.</summary>
internal sealed class MemoryPort : IDatagramPort
{
    public MemoryPort? Other;

    /// <summary>How many have been sent or received.</summary>
    public int Datagrams;

    private readonly ArrayList _waiting = new();

    public bool HasWaiting => _waiting.Count > 0;

    public int Receive(byte[] buffer)
    {
        if (_waiting.Count == 0)
        {
            return -1;
        }

        byte[] datagram = (byte[])_waiting[0]!;
        _waiting.RemoveAt(0);
        Array.Copy(datagram, buffer, datagram.Length);
        Datagrams++;
        return datagram.Length;
    }

    public bool Send(int peer, byte[] datagram, int length)
    {
        Datagrams++;
        if (peer < Frame.MaxPaths)
        {
            byte[] copy = new byte[length];
            Array.Copy(datagram, copy, length);
            Other!._waiting.Add(copy);
        }

        return true;
    }
}

/// <summary>Does the work of getting a state, then gives one that is sound, and far enough out to be worth sending for.</summary>
internal sealed class StandInSensor : ISensor
{
    private readonly NodeHost _board;
    private readonly float[] _setPoint;
    private readonly byte[] _statePacket;
    private int _reads;

    public StandInSensor(NodeHost board, TableHeader table)
    {
        _board = board;
        _setPoint = table.SensorSetPoint;
        _statePacket = new byte[StatePacketLayout.Length(table.Sensors)];
    }

    public bool Read(long nowMicros, float[] measurement)
    {
        if (_board.Sensor != null)
        {
            _board.Sensor.Read(_board.Clock.NowMicros(), measurement);
        }
        else
        {
            _board.Signer.Sign(_statePacket);
        }

        _reads++;
        for (int i = 0; i < _setPoint.Length; i++)
        {
            measurement[i] = _setPoint[i] + (100 * ((((_reads * (i + 1)) + i) % 5) - 1.5f));
        }

        return true;
    }
}

/// <summary>Reads the real switches, and then lets the loop run whatever they say.</summary>
internal sealed class StandInPanel : IPanel
{
    private readonly IPanel _panel;

    public StandInPanel(IPanel panel) => _panel = panel;

    public bool EmergencyStopPressed()
    {
        _panel.EmergencyStopPressed();
        return false;
    }

    public bool Enabled()
    {
        _panel.Enabled();
        return true;
    }

    public void Pulse(bool working) => _panel.Pulse(working);
}

/// <summary>Visits steps from all over a finite horizon, and never ends. With no gains, it sends zeros on every path.</summary>
internal sealed class SampledGains : IControlLaw
{
    private readonly IControlLaw? _law;
    private readonly int _horizon, _allPaths;

    private SampledGains(TableHeader endless, int horizon, IControlLaw? law)
    {
        _law = law;
        _horizon = horizon;
        _allPaths = endless.AllPaths;
        Header = endless;
    }

    public TableHeader Header { get; }

    /// <summary>The law with all its gains sampled, and with state limits that are checked but never reached.</summary>
    public static Compensator Throughout(TableHeader table, IControlLaw? law)
    {
        float[] least = new float[table.StateMin.Length], most = new float[least.Length];
        for (int i = 0; i < least.Length; i++)
        {
            least[i] = float.MinValue;
            most[i] = float.MaxValue;
        }

        TableHeader endless = table.With(table.Id, horizon: 0, least, most);
        if (law == null)
        {
            return Compensator.Of(new SampledGains(endless, table.Horizon, null));
        }

        Compensator whole = Compensator.Of(law);
        var laws = new LivingSetLaw[whole.Laws.Length];
        for (int i = 0; i < laws.Length; i++)
        {
            LivingSetLaw real = whole.Laws[i];
            var gains = new SampledGains(endless, table.Horizon, real.Gains);
            laws[i] = new LivingSetLaw(real.Alive, real.BiasPath, real.Delivery, gains, real.Estimator, real.FirstEstimate);
        }

        return new Compensator(endless, laws, whole.SteadyState, whole.BiasThreshold);
    }

    public int Evaluate(int step, float[] state, float[] commands)
    {
        // An odd stride meets both phases of an alternating schedule.
        long stride = (_horizon / StepMeter.TimedSamples) | 1;
        int paths = _law == null
            ? _allPaths
            : _law.Evaluate(_horizon == 0 ? step : (int)(step * stride % _horizon), state, commands);

        // No plant answers these commands, so fed back they could grow without bound.
        Array.Clear(commands, 0, commands.Length);
        return paths;
    }
}

/// <summary>Takes as long as a real write, but only ever writes the safe value.</summary>
internal sealed class SafeOnlyOutput : IOutput
{
    private readonly OutputBank _output;

    public SafeOnlyOutput(OutputBank output) => _output = output;

    public void Write(float[] values, bool live) => _output.WriteSafe();
}
