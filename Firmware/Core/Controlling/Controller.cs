using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Each sample: reads the state, finds its region, sends the chosen paths their commands and remembers them.</summary>
internal sealed partial class Controller : Node
{
    // An endless run's step count starts again here. Every cycle of up to 22 steps divides it, so those keep their phase.
    private const int StepWrap = 1_396_755_360;

    private readonly IControlLaw _law;
    private readonly ISensor _sensor;
    private readonly IPanel? _panel;
    private readonly SyncClient _sync;
    private readonly SampleClock _samples;
    private readonly RunClaim _claim;
    private readonly StateInbox _inbox;
    private readonly AugmentedState _state;
    private readonly CommandSender _sender;
    private readonly float[] _stateValues, _commands;
    private readonly long _period, _timeoutMicros, _maxClockError;
    private readonly int _horizon;

    // Steps below this need no check of the horizon, the wrap or the clock's error.
    private readonly int _plainSteps;
    private readonly bool _hasPlant, _hasSetPoint;

    // The local time of the last step, or -1. The next is number _step if it comes at _followingSample.
    private long _lastStepAt = -1, _followingSample = -1;
    private int _step;
    private long _followedBoot;
    private bool _awaitingState;
    private Fault _sampleFault;

    public Controller(NodeHost host, NodeSettings settings, IControlLaw law)
        : base(Role.Controller, host, settings, law.Header.Id, law.Header.Paths)
    {
        TableHeader table = law.Header;
        _law = law;
        _panel = host.Panel;
        _period = table.SamplePeriodMicros;
        _timeoutMicros = settings.TimeoutMicros(table);
        _maxClockError = host.Sensor == null ? 0 : settings.MaxClockErrorMicros;
        _horizon = table.Horizon;
        _plainSteps = _maxClockError != 0 ? 0 : _horizon != 0 ? _horizon : StepWrap;
        _hasPlant = settings.HasPlant;
        _sync = new SyncClient(Clock, Channel, Counters, BootId, table, settings.SyncEvery);
        _samples = _sync.Samples;
        _claim = new RunClaim(_sync, Counters, settings, host.Sensor != null);
        _inbox = new StateInbox(Channel, Counters, _samples, table.PlantStates);
        _sensor = host.Sensor ?? _inbox;
        _state = new AugmentedState(table);
        _stateValues = _state.Values;
        _hasSetPoint = _state.HasSetPoint;
        _sender = new CommandSender(Channel, Counters, table);
        _commands = new float[table.Paths * table.Inputs];
    }

    public override NodeState State => _claim.Halt switch
    {
        Fault.None => _claim.Started && !Unheard ? NodeState.Running : NodeState.Waiting,
        Fault.HorizonEnded => NodeState.Finished,
        _ => NodeState.Latched,
    };

    /// <summary>The first that applies: this node's own stop, a silent actuator, this sample's trouble, the actuator's.</summary>
    public override Fault Fault
    {
        get
        {
            if (_claim.Obstacle != Fault.None)
            {
                return _claim.Obstacle;
            }

            if (Unheard && Channel.Mismatch != Fault.None)
            {
                return Channel.Mismatch;
            }

            if (Unheard)
            {
                return _claim.Started ? Fault.LinkLost : Fault.NoPeer;
            }

            if (_claim.Run != 0 || _sampleFault == Fault.NonFinite)
            {
                return _sampleFault;
            }

            return _sync.ActuatorState == NodeState.Running ? Fault.RivalController : _sync.ActuatorFault;
        }
    }

    public override long ClockErrorMicros => _samples.Estimate.ErrorBound(Clock.NowMicros());

    public override int DriftPpb => _samples.Estimate.DriftPpb;

    /// <summary>The present sample on the actuator's clock, as this node reckons it.</summary>
    public long Sample => _samples.Sample;

    private bool Unheard => _sync.ActuatorBoot == 0 || Clock.NowMicros() - _sync.HeardAt > _timeoutMicros;

    public override void SetStopped(bool stopped)
    {
        _claim.SetStopped(stopped);
        _sync.SendOnAllPaths();
    }

    public override long Poll()
    {
        if (_panel != null)
        {
            WatchSwitches(_panel);
        }

        // One datagram a poll, so that no stream of them can hold up a deadline.
        int length = Channel.Receive();
        long now = Clock.NowMicros();
        if (length >= 0)
        {
            Take(Channel.Open(length), now);
        }

        long due = _samples.NextAt;
        if (now < due)
        {
            return due;
        }

        if (_awaitingState)
        {
            MissState();
        }

        _panel?.Pulse(true);
        Step(_samples.Advance(now, due), now, now - due);
        _panel?.Pulse(false);
        if (--_sync.Wait <= 0)
        {
            _sync.Tick(now);
        }

        AfterSample(now);
        return _samples.NextAt;
    }

    /// <summary>One sample, from the sensor to the packets.</summary>
    private void Step(long sample, long now, long latenessMicros)
    {
        float[] state = _stateValues;
        if (sample < 0 || !_sensor.Read(now, state))
        {
            _awaitingState = sample >= 0 && !FinishIfPastHorizon(sample, now);
            return;
        }

        if (_hasSetPoint)
        {
            _state.Centre(state);
        }

        bool plain = sample == _followingSample && _step < _plainSteps && _claim.Started;
        if (!plain && !Resume(sample, now))
        {
            return;
        }

        int paths = _law.Evaluate(_step, state, _commands);
        if (!_state.Remember(state, _commands))
        {
            RefuseNonFinite();
            return;
        }

        if (!plain && !_claim.Started)
        {
            StartRun(sample);
        }

        _sender.Send(sample, paths, _commands);
        long stepMicros = Clock.NowMicros() - now;
        RecordTiming(latenessMicros, stepMicros);
        if (_hasPlant)
        {
            _sender.Report(sample, _step, paths, _commands, latenessMicros, stepMicros);
        }

        _lastStepAt = now;
        _followingSample = sample + 1;
        _step++;
    }

    private void WatchSwitches(IPanel panel)
    {
        if (panel.EmergencyStopPressed() && _claim.Halt != Fault.EmergencyStop)
        {
            _claim.EmergencyStop();
            _sync.SendOnAllPaths();
        }

        if (panel.Enabled() != _claim.Enabled)
        {
            _claim.SetEnabled(!_claim.Enabled);
        }
    }

    private void Take(Packet? packet, long now)
    {
        if (packet == _sync.Reply)
        {
            if (_sync.TakeReply(packet.Bytes, now))
            {
                FollowActuator();
            }
        }
        else if (packet == _inbox.Packet)
        {
            _inbox.Offer(_claim.Run);
            if (_awaitingState && _sensor == _inbox && now < _samples.NextAt)
            {
                _awaitingState = false;
                Step(_samples.Sample, now, now - _samples.NextAt + _period);
            }
        }
        else if (packet != null)
        {
            Service?.Take(packet, now);
        }
    }
}
