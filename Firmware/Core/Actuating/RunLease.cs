using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Actuating;

/// <summary>
/// Which controller may drive the output, and until when. There is one run at a time, and its id is never used again.
/// </summary>
internal sealed class RunLease
{
    /// <summary>The present run, or 0. It is granted while Waiting, and the output is live only once it is Running.</summary>
    public long Run;

    public long Owner;
    public NodeState State;

    /// <summary>Why the last run ended. It stands until the next starts, so that the controller is sure to learn it.</summary>
    public Fault Fault = Fault.NoPeer;

    public bool Enabled = true;

    private readonly IMachine _machine;
    private readonly Counters _counters;
    private readonly CommandHold _hold;
    private readonly bool _latch;
    private long _expiresAt, _end, _finishedOwner;
    private bool _stopped, _switchedBackOn;

    // A latch other than an emergency stop. Such a stop hides it, and does not clear it.
    private Fault _latchedBy;

    // The owner is known to be alive; and a fresh request of its own, not the grant, has set the expiry.
    private bool _proved, _renewed;

    public RunLease(IMachine machine, Counters counters, CommandHold hold, bool latch)
    {
        _machine = machine;
        _counters = counters;
        _hold = hold;
        _latch = latch;
    }

    /// <summary>What stands in the way now.</summary>
    public Fault Obstacle => IsSwitchedOff(Fault) && _switchedBackOn ? Fault.NoPeer : Fault;

    private bool MayRun => Enabled && !_stopped;

    /// <summary>Renews the controller's run, or grants it a new one if nobody holds any.</summary>
    /// <param name="controller">Its boot id.</param>
    /// <param name="expiresAt">When the run ends if nothing more is heard.</param>
    /// <param name="fresh">
    /// The request is known not to be a recording. One that may be is still granted an idle actuator, which saves a round trip
    /// after a reboot: only a live controller can name the new run, and any fresh claim takes it away until one does.
    /// </param>
    public void Claim(long controller, long expiresAt, bool fresh)
    {
        if (Run != 0 && controller == Owner)
        {
            if (fresh && (!_renewed || expiresAt > _expiresAt))
            {
                _expiresAt = expiresAt;
                _proved = _renewed = true;
            }
        }
        else if (Run != 0 && (_proved || !fresh))
        {
            _counters.Add(Counter.RivalController);
        }
        else if (MayRun && State is NodeState.Waiting or NodeState.Finished && controller != _finishedOwner)
        {
            // What an earlier run left in flight is unknown to this one, so none of it may be applied.
            _hold.Clear();
            Run = Node.NewId(_machine);
            Owner = controller;
            State = NodeState.Waiting;
            _expiresAt = expiresAt;
            _proved = _renewed = fresh;
        }
    }

    /// <summary>The owner has named the run, so it knows that nothing older is in flight.</summary>
    /// <param name="end">The first sample past a finite horizon, or 0 if there is none or it is not yet known.</param>
    public void Confirm(long end)
    {
        if (State != NodeState.Running)
        {
            State = NodeState.Running;
            _proved = true;
            Fault = Fault.None;
            _counters.Add(Counter.Runs);
        }

        if (end != 0)
        {
            _end = end;
        }
    }

    /// <summary>Call before each output.</summary>
    public void Expire(long now, long sample)
    {
        if (_end != 0 && sample >= _end)
        {
            Stop(Fault.HorizonEnded);
        }
        else if (now >= _expiresAt && State == NodeState.Running)
        {
            Stop(Fault.LinkLost);
        }
        else if (now >= _expiresAt)
        {
            // A grant that was never taken up says nothing about why the last run ended.
            Run = Owner = 0;
        }
    }

    public void SetEnabled(bool enabled)
    {
        Enabled = enabled;
        Switch(enabled);
    }

    public void SetStopped(bool stopped)
    {
        _stopped = stopped;
        Switch(!stopped);
    }

    public void ReleaseEmergencyStop()
    {
        if (Fault == Fault.EmergencyStop)
        {
            ShowRemainingLatch();
        }

        StopIfSwitchedOff();
    }

    /// <summary>Another plant has come, so what ended the last run no longer stands.</summary>
    public void ForgetLastRun()
    {
        if (State == NodeState.Waiting && MayRun)
        {
            Fault = Fault.NoPeer;
        }
    }

    /// <returns>False if a run or a latch stands in the way.</returns>
    public bool BeginProbing()
    {
        if ((Run == 0 || !_proved) && State != NodeState.Latched)
        {
            Run = Owner = 0;
            State = NodeState.Probing;
        }

        return State == NodeState.Probing;
    }

    public void EndProbing() => State = NodeState.Waiting;

    public void Stop(Fault reason)
    {
        bool broken = State == NodeState.Running && reason is not (Fault.HorizonEnded or Fault.OutsideStartRange)
            && !IsSwitchedOff(reason);
        if (reason == Fault.LinkLost)
        {
            _counters.Add(Counter.LinkLost);
        }

        if (reason == Fault.HorizonEnded)
        {
            _finishedOwner = Owner;
        }

        Run = Owner = _end = 0;
        _switchedBackOn = false;

        // Starting again by itself would keep a jammed motor at full output.
        if (reason is Fault.EmergencyStop or Fault.LastingSaturation || (broken && _latch))
        {
            State = NodeState.Latched;
            Fault = reason;
            _latchedBy = reason == Fault.EmergencyStop ? _latchedBy : reason;
        }
        else if (State != NodeState.Latched)
        {
            Fault = reason;
            if (reason == Fault.HorizonEnded)
            {
                State = NodeState.Finished;
            }
            else if (State != NodeState.Probing)
            {
                State = NodeState.Waiting;
            }
        }
    }

    private static bool IsSwitchedOff(Fault reason) => reason is Fault.Disabled or Fault.Stopped;

    private void Switch(bool on)
    {
        if (on && !_latch && _latchedBy == Fault.LastingSaturation)
        {
            _latchedBy = Fault.None;
            if (Fault != Fault.EmergencyStop)
            {
                ShowRemainingLatch();
            }
        }

        StopIfSwitchedOff();
    }

    /// <summary>Call when the latch that was shown has been cleared.</summary>
    private void ShowRemainingLatch()
    {
        State = _latchedBy == Fault.None ? NodeState.Waiting : NodeState.Latched;
        Fault = _latchedBy == Fault.None ? Fault.NoPeer : _latchedBy;
    }

    private void StopIfSwitchedOff()
    {
        _switchedBackOn = MayRun;
        if (!MayRun)
        {
            Stop(Enabled ? Fault.Stopped : Fault.Disabled);
        }
    }
}
