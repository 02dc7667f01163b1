using Gainc.Firmware.Regulating;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Controlling;

// When a run may start, go on and must end.
internal sealed partial class Controller
{
    // An endless run's step count starts again here. Every cycle of up to 22 steps divides it, so those keep their phase.
    private const int StepWrap = 1_396_755_360;

    // A run starts only this far from the set point towards each state limit, so that the loop has room to catch the plant.
    public const float StartingShare = 0.5f;

    private readonly long _maxClockError, _restartAfterMicros;
    private readonly int _horizon, _timeoutSamples;
    private readonly bool _hasStateLimits;

    // The local time of the last step, or -1. The next is number _step if it comes at _followingSample.
    private long _lastStepAt = -1, _followingSample = -1;
    private int _step;

    // What is wrong with this sample, and for how many samples in a row something has been.
    private Fault _sampleFault;
    private int _faultySamples;

    // Some law of the table needs no more than the paths believed alive.
    private bool _hasLaw = true;
    private long _restartAt;

    /// <summary>Steps not taken since the last, counted by the clock so that a broken link does not prolong a horizon.</summary>
    private long SkippedBetweenRuns(long now) => _lastStepAt < 0 ? 0 : ((now - _lastStepAt + (_period / 2)) / _period) - 1;

    private bool MayStep(long skipped, long now)
    {
        if (_horizon != 0 && HasFinished(skipped))
        {
            return false;
        }

        Fault trouble = Trouble(now);
        if (trouble == Fault.None && _claim.Run != 0)
        {
            _sampleFault = Fault.None;
            _faultySamples = 0;
            return true;
        }

        if (Measured && !Finite.All(Regulator.Measurement))
        {
            RefuseNonFinite();
            return false;
        }

        if (_claim.Started)
        {
            return RideThrough(trouble, now);
        }

        WaitToStart(trouble);
        return false;
    }

    private bool HasFinished(long skipped)
    {
        if (_claim.Halt == Fault.None && _step + skipped >= _horizon)
        {
            _claim.Finish();
        }

        return _claim.Halt == Fault.HorizonEnded;
    }

    private Fault Trouble(long now)
    {
        // The clock comes first, since a missing measurement alone would let a prediction be sent.
        if (_maxClockError != 0 && _samples.Estimate.ErrorBound(now) > _maxClockError)
        {
            return Fault.ClockUncertain;
        }

        if (!Measured)
        {
            return Fault.NoState;
        }

        if (now < _restartAt)
        {
            return Fault.StateLimit;
        }

        return _hasLaw ? Fault.None : Fault.TooFewPaths;
    }

    /// <summary>A run outlasts trouble for as long as the timeout: it may pass, or be a false alarm.</summary>
    /// <returns>Whether this sample can still be a step, with a prediction or with the last law.</returns>
    private bool RideThrough(Fault trouble, long now)
    {
        _sampleFault = trouble;
        Counters.Add(Counter.NoState, trouble == Fault.NoState ? 1 : 0);
        if (++_faultySamples >= _timeoutSamples)
        {
            // A plant that is fed by packets stops sending them once the actuator has lost the run.
            Abort(trouble == Fault.NoState && _sensor == _inbox && Unheard ? Fault.LinkLost : trouble);
            return false;
        }

        bool canPredict = trouble == Fault.NoState && Regulator.CanPredict && now < _samples.NextAt;
        return canPredict || trouble == Fault.TooFewPaths;
    }

    private void WaitToStart(Fault trouble)
    {
        if (trouble == Fault.None)
        {
            _sampleFault = Fault.None;
        }
        else if (trouble != Fault.NoState)
        {
            Abort(trouble);
        }
        else if (_claim.Run == 0 || _claim.AwaitsPlant)
        {
            _faultySamples = 0;
        }
        else if (_faultySamples < _timeoutSamples)
        {
            _faultySamples++;
        }
        else
        {
            Abort(Fault.NoState);
        }
    }

    /// <summary>Checks what the regulator has made of the sample, before any of it is sent.</summary>
    private bool IsSound(int paths, long now)
    {
        if (paths == Regulator.NotFinite)
        {
            RefuseNonFinite();
            return false;
        }

        if (!_hasStateLimits || Regulator.IsWithinLimits(_claim.Started ? 1 : StartingShare))
        {
            return true;
        }

        if (!_claim.Started)
        {
            Abort(Fault.OutsideStartRange);
        }
        else if (_restartAfterMicros == 0)
        {
            _claim.Trip(Fault.StateLimit);
        }
        else
        {
            _restartAt = now + _restartAfterMicros;
            Abort(Fault.StateLimit);
        }

        return false;
    }

    private void StartRun(long sample, int step)
    {
        _claim.Start(_horizon == 0 ? 0 : sample - step + _horizon, mustCheckState: _hasStateLimits);
        _sender.Start(_claim.Run, _claim.End);
        _reporter?.Start(_claim.Run);
        Counters.Add(Counter.Runs);
    }

    private void RefuseNonFinite()
    {
        Counters.Add(Counter.NonFinite);
        Abort(Fault.NonFinite);
    }

    private void Abort(Fault reason)
    {
        _sampleFault = reason;
        _claim.Abort(reason);
    }

    private void FollowActuator()
    {
        long run = _claim.Run;
        bool rebooted = _sync.ActuatorBoot != _followedBoot;
        _claim.Follow(rebooted);
        if (rebooted)
        {
            // The samples have been numbered anew.
            _followedBoot = _sync.ActuatorBoot;
            _awaitingUntil = 0;
        }

        if (rebooted || (_claim.Run != run && _claim.Run != 0))
        {
            // Answering now instead of at the next sample shortens the way back into the loop.
            _faultySamples = 0;
            _inbox.Clear();
            _sync.SendOnAllPaths();
        }
    }
}
