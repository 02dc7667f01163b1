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

    /// <summary>Why the controller has stopped until its operator acts, unless for an emergency stop.</summary>
    public Fault Halt;

    /// <summary>It is apart from <see cref="Halt"/>, so that clearing one never clears the other.</summary>
    public bool EmergencyStopped;

    public bool Enabled = true;

    /// <summary>
    /// A rig holds its plant until the output is live, so a controller that it feeds cannot wait for a state first.
    /// </summary>
    public bool AwaitsPlant;

    private readonly SyncClient _sync;
    private readonly Counters _counters;
    private readonly bool _latch, _rememberStop, _fed;

    // The output may be live before the run's first step.
    private bool _driveWithoutState;
    private bool _stopped, _heardClear, _announceEmergency;
    private long _startedBoot, _stoppedRun;
    private Fault _stopReason, _actuatorFault = Fault.NoPeer;

    public RunClaim(SyncClient sync, Counters counters, NodeSettings settings, bool hasSensor)
    {
        _sync = sync;
        _counters = counters;
        _latch = settings.Latch;
        _rememberStop = settings.RememberStop;
        AwaitsPlant = _driveWithoutState = _fed = !hasSensor;
        Refresh();
    }

    /// <summary>What keeps this controller from claiming a run.</summary>
    public Fault Obstacle
    {
        get
        {
            if (EmergencyStopped || Halt != Fault.None)
            {
                return EmergencyStopped ? Fault.EmergencyStop : Halt;
            }

            if (!Enabled)
            {
                return Fault.Disabled;
            }

            return _stopped ? Fault.Stopped : Fault.None;
        }
    }

    /// <summary>This controller has ended its run, and the actuator has yet to confirm it.</summary>
    public bool Aborted => _stoppedRun != 0;

    /// <summary>Why the last run ended.</summary>
    public Fault LastFault => Aborted ? _stopReason : _sync.ActuatorFault;

    /// <param name="end">The first sample past a finite horizon, or 0.</param>
    /// <param name="mustCheckState">No later run may go live before its first state has been seen.</param>
    public void Start(long end, bool mustCheckState)
    {
        Started = true;
        _startedBoot = _sync.ActuatorBoot;
        _driveWithoutState = _fed && !mustCheckState;
        AwaitsPlant = false;
        End = end;
        Refresh();
    }

    public void SetEnabled(bool enabled)
    {
        Enabled = enabled;
        Switch(enabled, Fault.Disabled);
    }

    public void SetStopped(bool stopped)
    {
        _stopped = stopped;
        Switch(!stopped, Fault.Stopped);
    }

    public void EmergencyStop()
    {
        EmergencyStopped = true;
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
        if (!Started && !_driveWithoutState)
        {
            return;
        }

        _counters.Add(Counter.LinkLost, reason == Fault.LinkLost ? 1 : 0);
        if (Started && _latch)
        {
            Halt = reason;
        }

        GiveUp(reason);
        AwaitsPlant = _driveWithoutState = false;
        Refresh();
    }

    /// <summary>As <see cref="Abort"/>, and no other run starts until the operator asks for one.</summary>
    public void Trip(Fault reason)
    {
        Halt = reason;
        Abort(reason);
    }

    /// <summary>Call when the sync exchange has news.</summary>
    public void Follow(bool rebooted)
    {
        // An actuator forgets its last run when it restarts, and when another plant greets it.
        if (_fed && _sync.ActuatorFault == Fault.NoPeer && (rebooted || _actuatorFault != Fault.NoPeer))
        {
            AwaitsPlant = _driveWithoutState = true;
        }

        FollowEmergencyStop(_sync.ActuatorFault == Fault.EmergencyStop);
        _actuatorFault = _sync.ActuatorFault;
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

    private void Switch(bool on, Fault reason)
    {
        if (!on)
        {
            GiveUp(reason);
        }
        else if (Halt == Fault.StateLimit && !_latch)
        {
            Halt = Fault.None;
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
            EmergencyStopped |= _heardClear;
        }
        else if (_rememberStop && _actuatorFault == Fault.EmergencyStop)
        {
            // This actuator forgets a stop only when its operator releases it. An open circuit here sets it again.
            EmergencyStopped = false;
        }

        _heardClear |= !atActuator;
    }

    private void Lose()
    {
        bool switchedOff = _sync.ActuatorFault is Fault.Disabled or Fault.Stopped && _sync.ActuatorBoot == _startedBoot;
        if (Started && !EmergencyStopped && !switchedOff)
        {
            if (_sync.ActuatorState == NodeState.Finished)
            {
                Halt = Fault.HorizonEnded;
            }
            else if (_sync.ActuatorFault == Fault.LastingSaturation)
            {
                Halt = _latch ? Fault.LastingSaturation : Fault.None;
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
