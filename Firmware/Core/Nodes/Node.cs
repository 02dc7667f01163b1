using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Nodes;

/// <summary>What the roles share. A node has no thread: its host polls it. Not thread-safe.</summary>
internal abstract class Node
{
    public readonly Counters Counters;

    /// <summary>Random at each start, and never 0.</summary>
    public readonly long BootId;

    protected readonly IClock Clock;
    protected readonly Channel Channel;

    /// <summary>When <see cref="SendTelemetry"/> is next due; never, without a monitor.</summary>
    protected long TelemetryDue;

    /// <summary>How long the last sample's work took; 0 if there has been none since the last telemetry.</summary>
    protected long StepMicros;

    /// <summary>Since the last telemetry.</summary>
    protected long WorstStepMicros, WorstLatenessMicros;

    private const long TelemetryEveryMicros = 1_000_000;

    private readonly IMachine _machine;
    private readonly Packet _telemetry;
    private readonly long _startedAt;
    private readonly uint[] _reported;

    protected Node(Role role, NodeHost host, NodeSettings settings, uint tableId, int paths)
    {
        Counters = new Counters(paths);
        _reported = new uint[Counters.Values.Length];
        Clock = host.Clock;
        Channel = new Channel(host, tableId, Counters);
        _machine = host.Machine;
        BootId = NewId(host.Machine);
        _startedAt = Clock.NowMicros();
        TelemetryDue = settings.HasMonitor ? _startedAt : long.MaxValue;
        _telemetry = Channel.Outgoing(PacketKind.Telemetry, TelemetryLayout.Length(Counters.Values.Length));
        Introduce(role, settings.Name.ToCharArray(), paths);
    }

    public abstract NodeState State { get; }

    public abstract Fault Fault { get; }

    /// <summary>How far the node's idea of the actuator's clock can be out; -1 before it has one.</summary>
    public virtual long ClockErrorMicros => 0;

    /// <summary>How much faster the actuator's clock runs, in parts per billion.</summary>
    public virtual int DriftPpb => 0;

    public static long NewId(IMachine machine) => machine.RandomBits() | 1;

    /// <summary>Does a bounded amount of work, and allocates only what the platform's calls force.</summary>
    /// <returns>The time on the node's clock at which to poll again. Poll sooner whenever a datagram is waiting.</returns>
    public abstract long Poll();

    protected void RecordTiming(long latenessMicros, long stepMicros)
    {
        StepMicros = stepMicros;
        if (stepMicros > WorstStepMicros)
        {
            WorstStepMicros = stepMicros;
        }

        if (latenessMicros > WorstLatenessMicros)
        {
            WorstLatenessMicros = latenessMicros;
        }
    }

    /// <summary>Call it straight after a sample's work, when the next deadline is furthest away.</summary>
    protected void SendTelemetry(long now)
    {
        TelemetryDue = now + TelemetryEveryMicros;
        Packet packet = _telemetry;
        packet.PutLong(TelemetryLayout.UptimeMicros, now - _startedAt);
        packet.Bytes[TelemetryLayout.State] = (byte)State;
        packet.Bytes[TelemetryLayout.Fault] = (byte)Fault;
        packet.PutMicros(TelemetryLayout.StepMicros, StepMicros);
        packet.PutMicros(TelemetryLayout.WorstStepMicros, WorstStepMicros);
        packet.PutMicros(TelemetryLayout.WorstLatenessMicros, WorstLatenessMicros);
        packet.PutInt(TelemetryLayout.FreeBytes, _machine.FreeBytes());
        packet.PutMicros(TelemetryLayout.ClockErrorMicros, ClockErrorMicros);
        packet.PutInt(TelemetryLayout.DriftPpb, DriftPpb);
        uint[] counts = Counters.Values, reported = _reported;
        int first = Counters.RareChanged ? 0 : (int)Counter.SyncSent;
        Counters.RareChanged = false;
        for (int i = counts.Length - 1; i >= first; i--)
        {
            if (counts[i] != reported[i])
            {
                packet.PutInt(TelemetryLayout.Counters + (4 * i), (int)(reported[i] = counts[i]));
            }
        }

        StepMicros = WorstStepMicros = WorstLatenessMicros = 0;
        Channel.Send(Peer.Monitor, packet);
    }

    private void Introduce(Role role, char[] name, int paths)
    {
        byte[] bytes = _telemetry.Bytes;
        _telemetry.PutLong(Frame.RunAt, BootId);
        bytes[TelemetryLayout.Role] = (byte)role;
        bytes[TelemetryLayout.Paths] = (byte)paths;
        bytes[TelemetryLayout.GeneralCounters] = Counters.General;
        for (int i = 0; i < name.Length && i < TelemetryLayout.MaxNameLength; i++)
        {
            bytes[TelemetryLayout.Name + i] = (byte)(name[i] is >= ' ' and <= '~' ? name[i] : '?');
            bytes[TelemetryLayout.NameLength]++;
        }
    }
}
