using Gainc.Design.Model;
using Gainc.Firmware.Sync;

namespace Gainc.Design.Sampling;

/// <summary>
/// The beats and reports of one run with failover, around the firmware's own <see cref="PathHealth"/>. At each sample, call
/// <see cref="Believe"/> before the law and <see cref="Pass"/> after it. In a mask, bit i is path i. For one thread.
/// </summary>
internal sealed class PathWatch
{
    private readonly Detection _detection;
    private readonly int[] _delays, _lastSent, _lastDue;

    // Rings over the longest delay: the paths that carried a packet ahead, and each report's entry for every path.
    private readonly int[] _carried;
    private readonly byte[] _reports;
    private PathHealth _health;
    private int _sample;

    public PathWatch(Detection detection, int[] delays)
    {
        (_detection, _delays, _lastSent, _lastDue) = (detection, delays, new int[delays.Length], new int[delays.Length]);
        (_carried, _reports) = (new int[delays.Max() + 1], new byte[(delays.Max() + 1) * delays.Length]);
        Reset();
    }

    /// <summary>
    /// The paths that carried an empty packet in the last sample, because the law had left them idle for a beat.
    /// </summary>
    public int Beats { get; private set; }

    /// <summary>Whether the actuator sent a report along every path in the last sample.</summary>
    public bool Reported { get; private set; }

    /// <summary>Starts a run.</summary>
    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(_health))]
    public void Reset()
    {
        (_health, _sample) = (new PathHealth(_detection.Beat, _detection.SilentLimit, _detection.MissingLimit, _delays), 0);
        Array.Fill(_lastSent, -_detection.Beat);
        _delays.CopyTo(_lastDue, 0);
    }

    /// <param name="arrivedBack">The paths that would deliver a report to the controller now.</param>
    /// <returns>The paths believed alive.</returns>
    public int Believe(int arrivedBack)
    {
        for (int path = 0; path < _delays.Length; path++)
        {
            if (_sample - _delays[path] is >= 0 and var sentAt && sentAt % _detection.Beat == 0 && LossLaw.Has(arrivedBack, path))
            {
                _health.Hear(path, sentAt, _reports, sentAt % _carried.Length * _delays.Length);
            }
        }

        return _health.Tick();
    }

    /// <param name="sent">The paths on which the law sent.</param>
    /// <param name="arrived">The paths that would deliver a packet to the actuator now.</param>
    public void Pass(int sent, int arrived)
    {
        int slot = _sample % _carried.Length;
        (Beats, Reported) = (0, _sample % _detection.Beat == 0);
        for (int path = 0; path < _delays.Length; path++)
        {
            Beats |= _sample - _lastSent[path] >= _detection.Beat ? ~sent & (1 << path) : 0;
            _lastSent[path] = LossLaw.Has(sent | Beats, path) ? _sample : _lastSent[path];
            if (_sample - _delays[path] is >= 0 and var sentAt && LossLaw.Has(_carried[sentAt % _carried.Length] & arrived, path))
            {
                _lastDue[path] = _sample;
            }

            _reports[(slot * _delays.Length) + path] = PathHealth.MissingBeats(_sample - _lastDue[path], _detection.Beat);
        }

        _carried[slot] = sent | Beats;
        _sample++;
    }
}
