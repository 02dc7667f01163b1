using Gainc.Firmware.Hosting;

namespace Gainc.Simulation.Rig.Benches;

/// <summary>
/// Real time that stands still while the computer is too far behind. A rig whose nodes are all its own then loses no packet
/// to a busy machine; the run only takes longer, and the samples that it happened in count as overruns.
/// </summary>
internal sealed class PausingClock(IClock wall, long periodMicros) : IClock
{
    private long _limit = long.MaxValue, _sample, _pausedInSample;

    /// <summary>How long the clock has stood still in all.</summary>
    public long PausedMicros { get; private set; }

    /// <summary>Samples in which it stood still for over half a period, which is all the slack that a packet has.</summary>
    public long Overruns { get; private set; }

    /// <summary>Lets the clock run until just past a time at which there is work to do.</summary>
    /// <remarks>A command passes four such waits on its way, which together must stay well under half a period.</remarks>
    public void RunTo(long dueMicros) => _limit = dueMicros + Math.Max(1, periodMicros / 20);

    public long NowMicros()
    {
        long now = wall.NowMicros() - PausedMicros;
        if (now <= _limit)
        {
            return now;
        }

        long before = _limit / periodMicros == _sample ? _pausedInSample : 0;
        (_sample, _pausedInSample) = (_limit / periodMicros, before + now - _limit);
        Overruns += before <= periodMicros / 2 && _pausedInSample > periodMicros / 2 ? 1 : 0;
        PausedMicros += now - _limit;
        return _limit;
    }
}
