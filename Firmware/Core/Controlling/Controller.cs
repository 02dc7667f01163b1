using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Each sample: judges which paths live, measures, has the regulator compute, and sends each path its command.</summary>
internal sealed partial class Controller : Node
{
    /// <summary>
    /// Its measurement is fresh whenever <see cref="Measured"/> is true, and the rest when <see cref="Stepped"/> is.
    /// </summary>
    public readonly Regulator Regulator;

    /// <summary>The paths believed alive, and those on which this sample sent commands: bit i is path i.</summary>
    public int Alive, PathsSent;

    /// <summary>Whether this sample had a measurement, and whether it was a step of a run.</summary>
    public bool Measured, Stepped;

    // The channel's own, which every poll would otherwise reach through one more call.
    private readonly IDatagramPort _port;
    private readonly byte[] _datagram;

    private readonly ISensor _sensor;
    private readonly IPanel? _panel;
    private readonly SyncClient _sync;
    private readonly SampleClock _samples;
    private readonly RunClaim _claim;
    private readonly StateInbox _inbox;
    private readonly CommandSender _sender;
    private readonly PlantReporter? _reporter;
    private readonly PathHealth? _health;
    private readonly long _period, _timeoutMicros;
    private readonly int _allPaths;

    // Until when this sample waits for the plant's packet; 0 if it does not.
    private long _awaitingUntil;
    private long _followedBoot;

    public Controller(NodeHost host, NodeSettings settings, IControlLaw law)
        : base(Role.Controller, host, settings, law.Header.Id, law.Header.Paths)
    {
        TableHeader table = law.Header;
        Regulator = new Regulator(law);
        Alive = _allPaths = table.AllPaths;
        _port = host.Port;
        _datagram = Channel.Datagram;
        _panel = host.Panel;
        _period = table.SamplePeriodMicros;
        _timeoutMicros = settings.TimeoutMicros(table);
        _timeoutSamples = (int)(_timeoutMicros / _period);
        _maxClockError = host.Sensor == null ? 0 : settings.MaxClockErrorMicros;
        _restartAfterMicros = settings.Latch ? 0 : settings.RestartAfterMicros;
        _horizon = table.Horizon;
        _hasStateLimits = table.HasStateLimits;
        var schedule = new SyncSchedule(table, settings.SyncEvery, offersReceipts: true);
        _health = table.HasFailover ? new PathHealth(table.Beat, table.SilentLimit, table.MissingLimit, table.Delays) : null;
        _sync = new SyncClient(Clock, Channel, Counters, BootId, table, schedule, _health);
        _samples = _sync.Samples;
        _claim = new RunClaim(_sync, Counters, settings, host.Sensor != null);
        _inbox = new StateInbox(Channel, Counters, _samples, table.Sensors);
        _sensor = host.Sensor ?? _inbox;
        _sender = new CommandSender(Channel, Counters, _sync, Regulator, table);
        _reporter = settings.HasPlant ? new PlantReporter(Channel, Regulator, table) : null;
    }

    public override NodeState State => _claim.Halt switch
    {
        _ when _claim.EmergencyStopped => NodeState.Latched,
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

            if (Unheard)
            {
                Fault silence = _claim.Started || _claim.Aborted ? Fault.LinkLost : Fault.NoPeer;
                return Channel.Mismatch != Fault.None ? Channel.Mismatch : silence;
            }

            if (!Measured && _sensor is IZeroable { AwaitsZero: true })
            {
                return Fault.NotZeroed;
            }

            if (_claim.Run != 0 || _sampleFault == Fault.NonFinite)
            {
                return _sampleFault == Fault.None && _sync.Schedule.HasOldRelay ? Fault.OldRelay : _sampleFault;
            }

            return _sync.ActuatorState == NodeState.Running && !_claim.Aborted ? Fault.RivalController : _claim.LastFault;
        }
    }

    public override long ClockErrorMicros => _samples.Estimate.ErrorBound(Clock.NowMicros());

    public override int DriftPpb => _samples.Estimate.DriftPpb;

    public override int DeadPaths => _health == null ? -1 : _allPaths & ~Alive;

    public override long NextSampleAt => _samples.NextAt;

    /// <summary>A step has been taken in a run that has not ended.</summary>
    public bool InRun => _claim.Started;

    /// <summary>The present sample on the actuator's clock, as this node reckons it.</summary>
    public long Sample => _samples.Sample;

    /// <summary>The boot whose clock numbers the samples, or 0 before an actuator has been heard.</summary>
    public long ActuatorBoot => _sync.ActuatorBoot;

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
        int length = _port.Receive(_datagram);
        long now = Clock.NowMicros();
        if (length >= 0)
        {
            Take(Channel.Open(length), now);
        }

        if (_awaitingUntil != 0)
        {
            long until = _awaitingUntil < _samples.NextAt ? _awaitingUntil : _samples.NextAt;
            if (now < until)
            {
                return until;
            }

            FinishAwaitedSample(now, measured: false);
        }

        long due = _samples.NextAt;
        return now < due ? due : BeginSample(now, due);
    }

    /// <returns>When to poll again.</returns>
    private long BeginSample(long now, long due)
    {
        _panel?.Pulse(true);
        long sample = _samples.Advance(now, due);
        Measured = Stepped = false;
        PathsSent = 0;
        if (sample >= 0)
        {
            JudgePaths();
            Measured = _sensor.Read(now, Regulator.Measurement);
            if (!Measured && _sensor == _inbox && _claim.Run != 0)
            {
                // A prediction is worth sending only while its commands can still arrive in time.
                _awaitingUntil = _claim.Started && Regulator.CanPredict ? due + (_period / 4) : _samples.NextAt;
            }
            else
            {
                Step(sample, now, now - due);
            }
        }

        _panel?.Pulse(false);
        _sync.Tick(now, PathsSent);
        if (_awaitingUntil != 0)
        {
            return _awaitingUntil;
        }

        AfterSample(now);
        return _samples.NextAt;
    }

    private void FinishAwaitedSample(long now, bool measured)
    {
        _awaitingUntil = 0;
        Measured = measured;
        Step(_samples.Sample, now, now - (_samples.NextAt - _period));
        AfterSample(now);
    }

    private void JudgePaths()
    {
        if (_health != null && _followedBoot != 0 && _health.Tick() != Alive)
        {
            Alive = _health.Alive;
            _hasLaw = Regulator.HasLawFor(Alive);
            _sync.Schedule.SetAlive(Alive);
        }
    }

    /// <summary>One sample, from the measurement to the packets.</summary>
    private void Step(long sample, long now, long latenessMicros)
    {
        bool first = !_claim.Started;
        long skipped = first ? SkippedBetweenRuns(now) : sample - _followingSample;
        if (!MayStep(skipped, now))
        {
            return;
        }

        if (first)
        {
            // The actuator holds nothing from earlier runs, so a new one has nothing in flight and a fresh estimate.
            Regulator.Start();
        }
        else if (skipped > 0)
        {
            Regulator.Skip(skipped);
        }

        int step = (int)((_step + skipped) % StepWrap);
        int paths = Regulator.Step(step, Measured, Alive);
        if (!IsSound(paths, now))
        {
            return;
        }

        if (first)
        {
            StartRun(sample, step);
        }

        if (paths != 0)
        {
            _sender.Send(sample, paths);
        }

        long stepMicros = Clock.NowMicros() - now;
        RecordTiming(latenessMicros, stepMicros);
        if (_reporter != null)
        {
            _reporter.SendDecision(sample, step, paths, latenessMicros, stepMicros);
            _reporter.SendObservation(sample, Measured, Alive);
        }

        Stepped = true;
        PathsSent = paths;
        _lastStepAt = now;
        _followingSample = sample + 1;
        _step = step + 1;
    }

    private void WatchSwitches(IPanel panel)
    {
        if (panel.EmergencyStopPressed() && !_claim.EmergencyStopped)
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
        if (packet == _sync.Receipt || packet == _sync.Reply)
        {
            if (_sync.Take(packet, now))
            {
                FollowActuator();
            }
        }
        else if (packet == _inbox.Packet)
        {
            _inbox.Offer(_claim.Run);
            if (_awaitingUntil != 0 && now < _samples.NextAt && _inbox.Read(now, Regulator.Measurement))
            {
                FinishAwaitedSample(now, measured: true);
            }
        }
        else if (packet != null)
        {
            Service?.Take(packet, now);
        }
    }
}
