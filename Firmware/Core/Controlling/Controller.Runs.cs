using Gainc.Firmware.Status;

namespace Gainc.Firmware.Controlling;

// What happens outside the plain run of samples: starting, resuming after a gap, and stopping.
internal sealed partial class Controller
{
    private void StartRun(long sample)
    {
        _claim.Start(_horizon == 0 ? 0 : sample - _step + _horizon);
        _sender.Start(_claim.Run, _claim.End);
        Counters.Add(Counter.Runs);
    }

    /// <summary>Readies a step that does not simply follow the one before.</summary>
    /// <returns>False if no step may be taken.</returns>
    private bool Resume(long sample, long now)
    {
        if (FinishIfPastHorizon(sample, now))
        {
            return false;
        }

        if (!_state.MeasurementIsFinite())
        {
            RefuseNonFinite();
            return false;
        }

        bool uncertain = _maxClockError != 0 && _samples.Estimate.ErrorBound(now) > _maxClockError;
        _sampleFault = uncertain ? Fault.ClockUncertain : Fault.None;
        if (uncertain || _claim.Run == 0)
        {
            return false;
        }

        // The actuator holds nothing from earlier runs, so in a new one nothing is in flight.
        long skipped = Skipped(sample, now);
        _state.Skip(_claim.Started ? skipped : int.MaxValue);
        _step = (int)((_step + skipped) % StepWrap);
        _lastStepAt = _lastStepAt < 0 ? -1 : now - _period;
        return true;
    }

    /// <summary>Steps not taken since the last. Between runs they are counted by the clock, so that a broken link does not prolong a horizon.</summary>
    private long Skipped(long sample, long now) =>
        _claim.Started ? sample - _followingSample : _lastStepAt < 0 ? 0 : ((now - _lastStepAt + (_period / 2)) / _period) - 1;

    private bool FinishIfPastHorizon(long sample, long now)
    {
        if (_horizon != 0 && _claim.Halt == Fault.None && _step + Skipped(sample, now) >= _horizon)
        {
            _claim.Finish();
        }

        return _claim.Halt == Fault.HorizonEnded;
    }

    private void MissState()
    {
        _awaitingState = false;
        if (_claim.Started)
        {
            Counters.Add(Counter.NoState);
            _sampleFault = Fault.NoState;
        }
    }

    private void RefuseNonFinite()
    {
        Counters.Add(Counter.NonFinite);
        _sampleFault = Fault.NonFinite;
        _claim.Abort(Fault.NonFinite);
    }

    private void FollowActuator()
    {
        long run = _claim.Run;
        _claim.Follow();
        if (_sync.ActuatorBoot != _followedBoot || (_claim.Run != run && _claim.Run != 0))
        {
            // Answering now instead of at the next sample shortens the way back into the loop.
            _followedBoot = _sync.ActuatorBoot;
            _inbox.Clear();
            _sync.SendOnAllPaths();
        }
    }
}
