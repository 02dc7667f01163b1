using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Controlling;

/// <summary>Whether this controller may drive the actuator, and so what its sync requests ask for.</summary>
internal sealed class RunClaim
{
    /// <summary>The run that this controller holds, or 0. A run once left is never taken up again.</summary>
    public long Run;

    /// <summary>The first sample past a finite horizon, or 0.</summary>
    public long End;

    /// <summary>A step has been taken in this run.</summary>
    public bool Started;

    /// <summary>Why the controller has stopped until it is reset.</summary>
    public Fault Halt;

    public bool Enabled = true;

    private readonly SyncClient _sync;
    private readonly Counters _counters;
    private readonly bool _latch, _rememberStop, _fed;

    // A rig holds its plant until the output is live, so a controller that it feeds cannot wait for a state first.
    private bool _driveWithoutState;
    private bool _stopped, _heardClear, _heardEmergency, _announceEmergency;
    private long _startedBoot, _stoppedRun;
    private Fault _stopReason;

    public RunClaim(SyncClient sync, Counters counters, NodeSettings settings, bool hasSensor)
    {
        _sync = sync;
        _counters = counters;
        _latch = settings.Latch;
        _rememberStop = settings.RememberStop;
        _driveWithoutState = _fed = !hasSensor;
        Refresh();
    }

    /// <summary>What keeps this controller from claiming a run.</summary>
    public Fault Obstacle
    {
        get
        {
            if (Halt != Fault.None)
            {
                return Halt;
            }

            if (!Enabled)
            {
                return Fault.Disabled;
            }

            return _stopped ? Fault.Stopped : Fault.None;
        }
    }

    public void Start(long end)
    {
        Started = true;
        _startedBoot = _sync.ActuatorBoot;
        _driveWithoutState = _fed;
        End = end;
        Refresh();
    }

    public void SetEnabled(bool enabled)
    {
        Enabled = enabled;
        if (!enabled)
        {
            GiveUp(Fault.Disabled);
        }

        Refresh();
    }

    public void SetStopped(bool stopped)
    {
        _stopped = stopped;
        if (stopped)
        {
            GiveUp(Fault.Stopped);
        }

        Refresh();
    }

    public void EmergencyStop()
    {
        Halt = Fault.EmergencyStop;
        _announceEmergency = _sync.ActuatorFault != Fault.EmergencyStop;
        GiveUp(Fault.EmergencyStop);
        Refresh();
    }

    public void Finish()
    {
        Halt = Fault.HorizonEnded;
        GiveUp(Fault.HorizonEnded);
        Refresh();
    }

    /// <summary>The loop cannot go on: the output must be safe until a sound step is taken.</summary>
    public void Abort(Fault reason)
    {
        if (Started && _latch)
        {
            Halt = reason;
        }

        if (Started || _driveWithoutState)
        {
            GiveUp(reason);
        }

        _driveWithoutState = false;
        Refresh();
    }

    /// <summary>Call when the sync exchange has news.</summary>
    public void Follow()
    {
        FollowEmergencyStop(_sync.ActuatorFault == Fault.EmergencyStop);
        if (_stoppedRun != _sync.GrantedRun)
        {
            _stoppedRun = 0;
        }

        if (Run != 0 && Run != _sync.GrantedRun)
        {
            Lose();
        }

        Refresh();
    }

    private void FollowEmergencyStop(bool atActuator)
    {
        if (atActuator)
        {
            // Both ends latch, so that a brown-out of one does not restart the machine. A controller that has known
            // nothing else does not, and neither repeats the other's stop: they can be reset in any order.
            _announceEmergency = false;
            Halt = _heardClear ? Fault.EmergencyStop : Halt;
        }
        else if (_rememberStop && _heardEmergency && Halt == Fault.EmergencyStop)
        {
            // This actuator forgets a stop only when its operator releases it. An open circuit here sets it again.
            Halt = Fault.None;
        }

        _heardEmergency = atActuator;
        _heardClear |= !atActuator;
    }

    private void Lose()
    {
        bool switchedOff = _sync.ActuatorFault is Fault.Disabled or Fault.Stopped && _sync.ActuatorBoot == _startedBoot;
        if (Started && Halt == Fault.None && !switchedOff)
        {
            if (_sync.ActuatorState == NodeState.Finished)
            {
                Halt = Fault.HorizonEnded;
            }
            else
            {
                _counters.Add(Counter.LinkLost);
                Halt = _latch ? Fault.LinkLost : Fault.None;
            }
        }

        Leave();
    }

    private void GiveUp(Fault reason)
    {
        if (Run != 0)
        {
            _stoppedRun = Run;
            _stopReason = reason;
            Leave();
        }
    }

    private void Leave()
    {
        Run = End = 0;
        Started = false;
    }

    private void Refresh()
    {
        if (_announceEmergency || _stoppedRun != 0)
        {
            _sync.Ask(SyncIntent.Stop, _stoppedRun, 0, _announceEmergency ? Fault.EmergencyStop : _stopReason, urgent: true);
        }
        else if (Obstacle != Fault.None)
        {
            _sync.Ask(SyncIntent.Listen, 0, 0, Fault.None, urgent: false);
        }
        else
        {
            Run = _sync.GrantedRun;
            bool drive = Started || _driveWithoutState;
            bool unheard = Run == 0 || (drive && _sync.ActuatorState != NodeState.Running);
            _sync.Ask(drive ? SyncIntent.Drive : SyncIntent.Claim, Run, End, Fault.None, unheard);
        }
    }
}
