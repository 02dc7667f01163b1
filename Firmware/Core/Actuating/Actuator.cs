using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>Owns the sample clock. At each sample it outputs what the authentic commands due ask, or the safe value.</summary>
internal sealed class Actuator : Node
{
    // More than an ESP32's socket can queue, and few enough that junk delays an output only by a bounded time.
    private const int DrainBeforeOutput = 8;

    private readonly IPanel? _panel;
    private readonly CommandHold _hold;
    private readonly OutputStage _output;
    private readonly RunLease _lease;
    private readonly SyncServer _sync;
    private readonly PlantLink? _plant;
    private readonly ProbeRecorder _probes;
    private readonly SaturationTimer? _saturation;
    private readonly Packet? _command;
    private readonly Packet _timedCommand;
    private readonly int _beat;
    private readonly long _period;
    private readonly bool _latch, _hasHorizon;
    private long _sample, _nextAt, _receiptsDue;

    public Actuator(NodeHost host, NodeSettings settings, TableHeader table)
        : base(Role.Actuator, host, settings, table.Id, table.Paths)
    {
        _panel = host.Panel;
        _period = table.SamplePeriodMicros;
        _latch = settings.Latch;
        _hasHorizon = table.Horizon != 0;
        _hold = new CommandHold(Counters, table);
        _output = new OutputStage(host.Output, Counters, _hold, table, settings.SafeValues(table.Inputs));
        _lease = new RunLease(host.Machine, Counters, _hold, settings.Latch);
        long timeoutMicros = settings.TimeoutMicros(table);
        _sync = new SyncServer(Channel, Counters, _lease, BootId, table, timeoutMicros);
        _plant = settings.HasPlant ? new PlantLink(Channel, Counters, BootId, table.Inputs, timeoutMicros / _period) : null;
        _probes = new ProbeRecorder(Channel, Counters, _lease, BootId, _period);
        _saturation = settings.MaxSaturationMicros == 0 ? null : new SaturationTimer(settings.MaxSaturationMicros, table);
        _command = table.HasBias ? null : Channel.Expect(PacketKind.Command, CommandLayout.Length(table.Inputs));
        _timedCommand = Channel.Expect(PacketKind.TimedCommand, TimedCommandLayout.Length(table.Inputs, table.HasBias));
        _beat = table.Beat;
        _sample = Clock.NowMicros() / _period;
        _nextAt = (_sample + 1) * _period;
    }

    public override NodeState State => _lease.State;

    public override Fault Fault => _lease.State switch
    {
        NodeState.Running => _output.Refused ? Fault.NonFinite : Fault.None,
        NodeState.Probing => Fault.None,
        NodeState.Waiting when Channel.Mismatch != Fault.None => Channel.Mismatch,
        _ => _lease.Obstacle,
    };

    public override long NextSampleAt => _nextAt;

    /// <summary>The sample of the last output: this node's clock divided by the period.</summary>
    public long Sample => _sample;

    /// <summary>The last output.</summary>
    public OutputStage Output => _output;

    /// <summary>The present run, or 0.</summary>
    public long Run => _lease.Run;

    public override void SetStopped(bool stopped)
    {
        _lease.SetStopped(stopped);
        if (stopped)
        {
            _output.WriteSafe();
        }
    }

    /// <summary>The operator clears an emergency stop. No other latch is cleared.</summary>
    public void ReleaseStop() => _lease.ReleaseEmergencyStop();

    public override long Poll()
    {
        if (_panel != null && _panel.EmergencyStopPressed() && _lease.Fault != Fault.EmergencyStop)
        {
            _lease.Stop(Fault.EmergencyStop);
            _output.WriteSafe();
            _sync.Announce(Clock.NowMicros());
        }

        int length = Channel.Receive();
        long now = Clock.NowMicros();
        if (length >= 0)
        {
            Take(Channel.Open(length), now);
        }

        if (now >= _nextAt)
        {
            // What is already queued came in time.
            for (int taken = 1; length >= 0 && taken < DrainBeforeOutput && (length = Channel.Receive()) >= 0; taken++)
            {
                Take(Channel.Open(length), Clock.NowMicros());
            }

            WriteOutput();
        }

        if (_output.Live && _lease.State != NodeState.Running)
        {
            _output.WriteSafe();
        }

        return _nextAt;
    }

    private void Take(Packet? packet, long now)
    {
        if (packet == null)
        {
            return;
        }

        if (packet == _timedCommand)
        {
            TakeCommand(packet.Bytes, SyncRequestLayout.End, TimedCommandLayout.Due, TimedCommandLayout.Values, now);
            _sync.Take(packet, now, _sample);
        }
        else if (packet == _command)
        {
            TakeCommand(packet.Bytes, CommandLayout.End, CommandLayout.Due, CommandLayout.Values, now);
        }
        else if (packet == _sync.Request)
        {
            _sync.Take(packet, now, _sample);
        }
        else if (packet == _probes.Probe)
        {
            _probes.Record(now);
        }
        else if (_plant != null && packet == _plant.Hello)
        {
            _plant.Greet(_sample, _lease);
        }
        else
        {
            Service?.Take(packet, now);
        }
    }

    private void TakeCommand(byte[] command, int endAt, int dueAt, int valuesAt, long now)
    {
        if (_lease.Run == 0 || BitConverter.ToInt64(command, Frame.RunAt) != _lease.Run)
        {
            Counters.Add(Counter.WrongRun);
            return;
        }

        if (_hasHorizon || _lease.State != NodeState.Running)
        {
            _lease.Confirm(BitConverter.ToInt64(command, endAt));
        }

        _hold.Offer(command, BitConverter.ToInt64(command, dueAt), valuesAt, _sample, now / _period);
    }

    private void WriteOutput()
    {
        _panel?.Pulse(true);
        if (_panel != null && _panel.Enabled() != _lease.Enabled)
        {
            _lease.SetEnabled(!_lease.Enabled);
        }

        long now = Clock.NowMicros();
        long sample = now / _period;
        long lateness = now - _nextAt;
        _lease.Expire(now, sample);
        if (_lease.State != NodeState.Running)
        {
            _output.WriteSafe();
            _saturation?.Reset();
        }
        else
        {
            WriteLive(sample, now);
        }

        _plant?.Send(sample, lateness, _lease, Fault, _output);
        _panel?.Pulse(false);
        RecordTiming(lateness, Clock.NowMicros() - now);
        if (sample != _sample + 1)
        {
            Counters.Add(Counter.Overruns, sample - _sample - 1);
            _hold.Skip(_sample + 1, sample);
        }

        _sample = sample;
        _nextAt = (sample + 1) * _period;
        if (_beat != 0 && sample >= _receiptsDue)
        {
            _receiptsDue = sample + _beat;
            _sync.SendReceipts(Clock.NowMicros());
        }

        if (_lease.State == NodeState.Probing)
        {
            _probes.Report(now);
        }

        AfterSample(now);
    }

    private void WriteLive(long sample, long now)
    {
        _output.WriteSum(sample);
        if (_latch && _output.Refused)
        {
            _lease.Stop(Fault.NonFinite);
        }
        else if (_saturation != null && _saturation.Expires(_output, now))
        {
            _lease.Stop(Fault.LastingSaturation);
        }
    }
}
