using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Each sample: reads the state, finds its region, sends the chosen paths their commands and remembers them.</summary>
internal sealed class Controller : Node
{
    // An endless run's step count starts again here. Every cycle of up to 22 steps divides it, so those keep their phase.
    private const long StepWrap = 1_396_755_360;

    private readonly IControlLaw _law;
    private readonly ISensor? _sensor;
    private readonly IPanel? _panel;
    private readonly SyncClient _sync;
    private readonly SampleClock _samples;
    private readonly RunClaim _claim;
    private readonly StateInbox _inbox;
    private readonly AugmentedState _state;
    private readonly CommandSender _sender;
    private readonly float[] _measurement, _commands;
    private readonly long _period, _timeoutSamples, _maxClockError;
    private readonly bool _hasPlant;

    // The sample of step 0, and the last step taken: its sample, and its local time or -1.
    private long _origin, _lastSample, _lastStepAt = -1;
    private bool _awaitingState;
    private Fault _sampleFault;

    public Controller(NodeHost host, NodeSettings settings, IControlLaw law)
        : base(Role.Controller, host, settings, law.Header.Id, law.Header.Paths)
    {
        TableHeader table = law.Header;
        _law = law;
        _sensor = host.Sensor;
        _panel = host.Panel;
        _period = table.SamplePeriodMicros;
        _timeoutSamples = settings.TimeoutMicros(table) / _period;
        _maxClockError = _sensor == null ? 0 : settings.MaxClockErrorMicros;
        _hasPlant = settings.HasPlant;
        _sync = new SyncClient(Clock, Channel, Counters, BootId, table.Paths, settings.SyncEvery);
        _samples = new SampleClock(_sync.Estimate, _period, Clock.NowMicros());
        _claim = new RunClaim(_sync, Counters, settings.Latch, _sensor != null);
        _inbox = new StateInbox(Channel, Counters, table.PlantStates);
        _state = new AugmentedState(table);
        _sender = new CommandSender(Channel, Counters, table);
        _measurement = new float[table.PlantStates];
        _commands = new float[table.Paths * table.Inputs];
    }

    public override NodeState State => _claim.Halt switch
    {
        Fault.None => _claim.Started && !Unheard ? NodeState.Running : NodeState.Waiting,
        Fault.HorizonEnded => NodeState.Finished,
        _ => NodeState.Latched,
    };

    public override Fault Fault =>
        _claim.Halt != Fault.None ? _claim.Halt
        : !_claim.Enabled ? Fault.Disabled
        : Unheard ? (Channel.Mismatch != Fault.None ? Channel.Mismatch : _claim.Started ? Fault.LinkLost : Fault.NoPeer)
        : _claim.Run != 0 || _sampleFault == Fault.NonFinite ? _sampleFault
        : _sync.ActuatorState == NodeState.Running ? Fault.RivalController
        : _sync.ActuatorFault;

    public override long ClockErrorMicros => _sync.Estimate.ErrorBound(Clock.NowMicros());

    public override int DriftPpb => _sync.Estimate.DriftPpb;

    /// <summary>The present sample on the actuator's clock, as this node reckons it.</summary>
    public long Sample => _samples.Sample;

    private bool Unheard => _sync.ActuatorBoot == 0 || _sync.SilentSamples > _timeoutSamples;

    public override long Poll()
    {
        if (_panel != null && _panel.EmergencyStopPressed() && _claim.Halt != Fault.EmergencyStop)
        {
            _claim.EmergencyStop();
            _sync.SendOnAllPaths();
        }

        long now = Clock.NowMicros();
        if (now >= _samples.NextAt)
        {
            BeginSample(now);
        }

        // One datagram a poll, so that no stream of them can hold up a deadline.
        int length = Channel.Receive();
        if (length >= 0)
        {
            Take(Channel.Open(length));
        }

        return _samples.NextAt;
    }

    private void BeginSample(long now)
    {
        if (_panel != null && _panel.Enabled() != _claim.Enabled)
        {
            _claim.SetEnabled(!_claim.Enabled);
        }

        if (_samples.Advance(now))
        {
            if (_awaitingState && _claim.Started)
            {
                Counters.Add(Counter.NoState);
                _sampleFault = Fault.NoState;
            }

            if (_claim.End != 0 && _samples.Sample >= _claim.End)
            {
                _claim.Finish();
            }

            _awaitingState = true;
            TryStep(now);
        }

        if (_samples.LatenessMicros >= _period)
        {
            Counters.Add(Counter.Overruns, _samples.LatenessMicros / _period);
        }

        _sync.Tick(_claim.Urgent);
        if (now >= TelemetryDue)
        {
            SendTelemetry(now);
        }
    }

    private void TryStep(long now)
    {
        _panel?.Pulse(true);
        if (_sensor != null ? _sensor.Read(now, _measurement) : _claim.Run != 0 && _inbox.Read(_samples.Sample, _measurement))
        {
            _awaitingState = false;
            if (!_state.Measure(_measurement))
            {
                RefuseNonFinite();
            }
            else if (_maxClockError != 0 && _sync.Estimate.ErrorBound(now) > _maxClockError)
            {
                _sampleFault = Fault.ClockUncertain;
            }
            else if (_claim.Run != 0)
            {
                Step(now);
            }
        }

        _panel?.Pulse(false);
    }

    private void Step(long now)
    {
        long sample = _samples.Sample;
        if (!_claim.Started)
        {
            if (!PlaceOrigin(sample, now))
            {
                return;
            }
        }
        else if (sample != _lastSample + 1)
        {
            _state.Skip(sample - _lastSample - 1);
        }

        float[] commands = _commands;
        int step = (int)((sample - _origin) % StepWrap);
        int paths = _law.Evaluate(step, _state.Values, commands);
        float zero = 0;
        foreach (float command in commands)
        {
            zero *= command;
        }

        if (double.IsNaN(zero))
        {
            RefuseNonFinite();
            return;
        }

        if (!_claim.Started)
        {
            int horizon = _law.Header.Horizon;
            _claim.Start(horizon == 0 ? 0 : _origin + horizon);
            _sender.Start(_claim.Run, _claim.End);
            Counters.Add(Counter.Runs);
        }

        _sender.Send(sample, paths, commands);
        _state.Remember(commands);
        _lastSample = sample;
        _lastStepAt = now;
        _sampleFault = Fault.None;

        long took = Clock.NowMicros() - now;
        long lateness = now - _samples.NextAt + _period;
        RecordTiming(lateness, took);
        if (_hasPlant)
        {
            _sender.Report(sample, step, paths, commands, lateness, took);
        }
    }

    /// <summary>
    /// Readies the first step of a run. The actuator holds nothing from earlier runs, so nothing is in flight. The steps go
    /// on from where time has taken them, so that a broken link does not prolong a finite horizon.
    /// </summary>
    /// <returns>False if the horizon has passed meanwhile.</returns>
    private bool PlaceOrigin(long sample, long now)
    {
        long step = _lastStepAt < 0 ? 0 : _lastSample - _origin + ((now - _lastStepAt + (_period / 2)) / _period);
        _origin = sample - step;
        _lastSample = sample;
        _lastStepAt = _lastStepAt < 0 ? -1 : now;
        _state.ForgetInFlight();
        int horizon = _law.Header.Horizon;
        if (horizon != 0 && step >= horizon)
        {
            _claim.Finish();
        }

        return _claim.Run != 0;
    }

    private void RefuseNonFinite()
    {
        Counters.Add(Counter.NonFinite);
        _sampleFault = Fault.NonFinite;
        _claim.Distrust();
    }

    private void Take(Packet? packet)
    {
        if (packet == _sync.Reply)
        {
            long boot = _sync.ActuatorBoot;
            if (_sync.TakeReply())
            {
                FollowActuator(boot != _sync.ActuatorBoot);
            }
        }
        else if (packet != null)
        {
            _inbox.Offer(_claim.Run, _samples.Sample);
            if (_awaitingState && _sensor == null)
            {
                TryStep(Clock.NowMicros());
            }
        }
    }

    private void FollowActuator(bool rebooted)
    {
        long run = _claim.Run;
        _claim.Follow();
        if (rebooted)
        {
            _samples.Realign(Clock.NowMicros());
        }

        if (rebooted || (_claim.Run != run && _claim.Run != 0))
        {
            // Answering now instead of at the next sample shortens the way back into the loop.
            _inbox.Clear();
            _sync.SendOnAllPaths();
        }
    }
}
