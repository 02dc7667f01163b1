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

    public readonly Channel Channel;

    /// <summary>Served by a controller or an actuator.</summary>
    public INodeService? Service;

    protected readonly IClock Clock;

    /// <summary>When telemetry is next due; never, without a monitor.</summary>
    protected long TelemetryDue;

    private const long TelemetryEveryMicros = 1_000_000;

    private readonly IMachine _machine;
    private readonly Packet _telemetry;
    private readonly uint[] _reportedGeneral = new uint[Counters.General], _reportedPaths;
    private readonly long _startedAt;
    private readonly bool _latch;

    // The last sample's work and the worst, since the last telemetry.
    private long _stepMicros, _worstStepMicros, _worstLatenessMicros;

    protected Node(Role role, NodeHost host, NodeSettings settings, uint tableId, int paths)
    {
        Counters = new Counters(paths);
        _reportedPaths = new uint[Counters.PathValues.Length];
        Clock = host.Clock;
        Channel = new Channel(host, tableId, Counters);
        _machine = host.Machine;
        _latch = settings.Latch;
        BootId = NewId(host.Machine);
        _startedAt = Clock.NowMicros();
        TelemetryDue = settings.HasMonitor ? _startedAt : long.MaxValue;
        _telemetry =
            Channel.Outgoing(PacketKind.Telemetry, TelemetryLayout.Length(Counters.General + Counters.PathValues.Length));
        Introduce(role, settings.Name.ToCharArray(), paths);
    }

    public abstract NodeState State { get; }

    public abstract Fault Fault { get; }

    /// <summary>
    /// It is latched, and not merely by a trip that a start would clear. Nothing over the network may undo that.
    /// </summary>
    public bool NeedsReset =>
        State == NodeState.Latched && (_latch || Fault is not (Fault.StateLimit or Fault.LastingSaturation));

    /// <summary>When the next sample's work is due, on the node's clock.</summary>
    public virtual long NextSampleAt => long.MaxValue;

    /// <summary>How far the node's idea of the actuator's clock can be out; -1 before it has one.</summary>
    public virtual long ClockErrorMicros => 0;

    /// <summary>How much faster the actuator's clock runs, in parts per billion.</summary>
    public virtual int DriftPpb => 0;

    /// <summary>The paths believed dead, a bit each; -1 if the node does not judge them.</summary>
    public virtual int DeadPaths => -1;

    public static long NewId(IMachine machine) => machine.RandomBits() | 1;

    /// <summary>Does a bounded amount of work, and allocates only what the platform's calls force.</summary>
    /// <returns>The time on the node's clock at which to poll again. Poll sooner whenever a datagram is waiting.</returns>
    public abstract long Poll();

    /// <summary>Stops the loop as the enable switch would, until it is started again. It sets no latch and clears none.</summary>
    public virtual void SetStopped(bool stopped)
    {
    }

    /// <summary>Has telemetry sent after the next sample, if the node has a monitor.</summary>
    public void SendTelemetrySoon()
    {
        if (TelemetryDue != long.MaxValue)
        {
            TelemetryDue = 0;
        }
    }

    protected void RecordTiming(long latenessMicros, long stepMicros)
    {
        _stepMicros = stepMicros;
        if (stepMicros > _worstStepMicros)
        {
            _worstStepMicros = stepMicros;
        }

        if (latenessMicros > _worstLatenessMicros)
        {
            _worstLatenessMicros = latenessMicros;
        }
    }

    /// <summary>What can wait: call it straight after a sample's work, when the next deadline is furthest away.</summary>
    protected void AfterSample(long now)
    {
        Service?.AfterSample(now);
        if (now >= TelemetryDue)
        {
            SendTelemetry(now);
        }
    }

    private void SendTelemetry(long now)
    {
        TelemetryDue = now + TelemetryEveryMicros;
        Packet packet = _telemetry;
        packet.PutLong(TelemetryLayout.UptimeMicros, now - _startedAt);
        packet.Bytes[TelemetryLayout.State] = (byte)State;
        packet.Bytes[TelemetryLayout.Fault] = (byte)Fault;
        packet.PutMicros(TelemetryLayout.StepMicros, _stepMicros);
        packet.PutMicros(TelemetryLayout.WorstStepMicros, _worstStepMicros);
        packet.PutMicros(TelemetryLayout.WorstLatenessMicros, _worstLatenessMicros);
        packet.PutInt(TelemetryLayout.FreeBytes, _machine.FreeBytes());
        packet.PutMicros(TelemetryLayout.ClockErrorMicros, ClockErrorMicros);
        packet.PutInt(TelemetryLayout.DriftPpb, DriftPpb);
        int deadPaths = DeadPaths;
        if (deadPaths >= 0)
        {
            packet.Bytes[TelemetryLayout.JudgesPaths] = 1;
            packet.Bytes[TelemetryLayout.DeadPaths] = (byte)deadPaths;
        }

        packet.PutCounts(TelemetryLayout.Counters, Counters.GeneralValues, _reportedGeneral);
        packet.PutCounts(TelemetryLayout.Counters + (4 * Counters.General), Counters.PathValues, _reportedPaths);
        _stepMicros = _worstStepMicros = _worstLatenessMicros = 0;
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
