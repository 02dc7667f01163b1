using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Sync;

/// <summary>
/// When the controller sends sync requests, on which paths, and what answer each asks for. Until commands can carry the
/// timing, the paths take turns. From then on a request goes only where commands have left a gap.
/// </summary>
internal sealed class SyncSchedule
{
    /// <summary>Commands are <see cref="PacketKind.TimedCommand"/>s.</summary>
    public bool CommandsAreTimed;

    /// <summary>An answer is awaited that matters: every path asks for one in every sample.</summary>
    public bool Urgent;

    /// <summary>The sending time of the newest request known to have arrived.</summary>
    public long Acknowledged;

    /// <summary>
    /// The paths whose answers set the clock. With failover every path brings a stream of them, and the quickest living one
    /// bounds the time best.
    /// </summary>
    public int TimingPaths;

    /// <summary>With failover, receipts along these paths tell <see cref="HearReceipt"/> nothing new.</summary>
    public int SettledPaths;

    // A path that has brought this many plain replies to offers, and no receipt, has a relay or an actuator of the first release.
    private const int Offers = 16;

    // A path that delivers nothing for this many samples may have been given such a relay since.
    private const int LongestAbsence = 100;

    private readonly int[] _delays, _refusedOffers;
    private readonly long[] _lastSentAt;
    private readonly long _period, _round, _beat;
    private readonly int _syncEvery, _allPaths;
    private readonly bool _offers, _needsTimed;
    private long _overdue, _askAt;

    // When something last left on all paths at once, which _lastSentAt leaves out.
    private long _allSentAt;
    private int _receiptPaths, _quickest, _turn, _wait;

    /// <param name="table">The loop.</param>
    /// <param name="syncEvery">Samples between exchanges while all is well.</param>
    /// <param name="offersReceipts">False to use only the kinds of the first release.</param>
    public SyncSchedule(TableHeader table, int syncEvery, bool offersReceipts)
    {
        _delays = table.Delays;
        _period = table.SamplePeriodMicros;
        _syncEvery = syncEvery;
        _allPaths = table.AllPaths;
        _round = syncEvery * table.Paths * _period;
        _beat = offersReceipts ? table.Beat * _period : 0;
        _offers = offersReceipts;

        // No node of the first release can load such a table, so naming it announces the newer kinds.
        _needsTimed = offersReceipts && (table.HasBias || table.HasFailover);
        _lastSentAt = new long[table.Paths];
        _refusedOffers = new int[table.Paths];
        SetReceiptPaths(0);
        SetAlive(_allPaths);
    }

    /// <summary>The table needs the newer kinds, and some path carries only the older.</summary>
    public bool HasOldRelay
    {
        get
        {
            if (!_needsTimed || _receiptPaths == _allPaths)
            {
                return false;
            }

            bool found = false;
            foreach (int refused in _refusedOffers)
            {
                found |= refused >= Offers;
            }

            return found;
        }
    }

    /// <summary>Answers are expected along the quickest of these paths.</summary>
    public void SetAlive(int alive)
    {
        _quickest = -1;
        for (int path = 0; path < _delays.Length; path++)
        {
            if ((alive == 0 || (alive & (1 << path)) != 0) && (_quickest < 0 || _delays[path] < _delays[_quickest]))
            {
                _quickest = path;
            }
        }

        // With none alive any path must do: after a long blackout its packets are in time only once it has set the clock.
        TimingPaths = _beat == 0 || alive == 0 ? _allPaths : 1 << _quickest;

        // A round of the paths, or a beat each way, and the round trip. Waiting for a slow path would use up the timeout.
        _overdue = (_round > 2 * _beat ? _round : 2 * _beat) + (((2 * _delays[_quickest]) - 1) * _period);
    }

    public bool IsAlarmed(long now) => Urgent || now - Acknowledged > _overdue;

    /// <summary>Call once a sample.</summary>
    /// <param name="now">The local time.</param>
    /// <param name="commanded">The paths on which this sample has sent a command.</param>
    /// <returns>The paths on which to send a request.</returns>
    public int Tick(long now, int commanded)
    {
        if (!CommandsAreTimed)
        {
            return TakeTurn(now);
        }

        int paths = _receiptPaths == _allPaths ? 0 : TakeTurn(now) & ~_receiptPaths;
        return commanded == _allPaths ? paths : paths | (QuietPaths(now) & ~commanded);
    }

    /// <summary>Notes that timed commands or requests leave on these paths.</summary>
    /// <returns>Those of them that ask for a receipt.</returns>
    public int Send(int paths, long now)
    {
        if (paths == _allPaths)
        {
            _allSentAt = now;
        }
        else
        {
            NoteSent(paths, now);
        }

        if (!CommandsAreTimed)
        {
            return paths;
        }

        // With failover the receipts come unasked.
        int asking = IsAlarmed(now) ? AlarmedPaths(now) : 0;
        if (_beat == 0 && now >= _askAt && (paths & (1 << _quickest)) != 0)
        {
            // If it goes unanswered, ask again after the round trip.
            int roundTrip = 2 * _delays[_quickest];
            _askAt = SamplesAfter(now, roundTrip < _syncEvery ? roundTrip : _syncEvery);
            asking |= 1 << _quickest;
        }

        return asking & paths;
    }

    /// <summary>A request's <see cref="SyncRequestLayout.Answers"/>. A path that has brought no receipt is offered one.</summary>
    public int Answers(int path, bool asks)
    {
        if ((_receiptPaths & (1 << path)) != 0)
        {
            return SyncRequestLayout.NoReply | (asks ? SyncRequestLayout.WantsReceipt : 0);
        }

        return _offers && (_needsTimed || _refusedOffers[path] < Offers) ? SyncRequestLayout.WantsReceipt : 0;
    }

    public void HearReply(int path)
    {
        if ((_receiptPaths & (1 << path)) == 0 && _refusedOffers[path] < Offers)
        {
            _refusedOffers[path]++;
        }
    }

    /// <summary>A receipt shows that the actuator and every relay of its path know the newer kinds.</summary>
    public void HearReceipt(int path, long sentAt, byte[] receipt)
    {
        _refusedOffers[path] = 0;
        int paths = _receiptPaths | (1 << path);
        if (_beat == 0)
        {
            long askAt = SamplesAfter(sentAt, _syncEvery);
            _askAt = askAt > _askAt ? askAt : _askAt;
            for (int each = 0; each < _delays.Length; each++)
            {
                if (receipt[ReceiptLayout.Missing + each] >= LongestAbsence)
                {
                    paths &= ~(1 << each);
                }
            }
        }

        if (paths != _receiptPaths)
        {
            SetReceiptPaths(paths);
        }
    }

    /// <summary>
    /// Call while answers are overdue. A relay or an actuator of the first release drops timed commands without a word, so a
    /// long silence brings back the requests that it answers.
    /// </summary>
    public void NoteSilence(long now)
    {
        if (_beat == 0 && now - Acknowledged > LongestAbsence * _period)
        {
            SetReceiptPaths(0);
        }
    }

    /// <summary>The actuator has restarted, perhaps as another release.</summary>
    public void Forget()
    {
        System.Array.Clear(_refusedOffers, 0, _refusedOffers.Length);
        SetReceiptPaths(0);
    }

    private void NoteSent(int paths, long now)
    {
        for (int path = 0; paths != 0; path++, paths >>= 1)
        {
            if ((paths & 1) != 0)
            {
                _lastSentAt[path] = now;
            }
        }
    }

    private void SetReceiptPaths(int paths)
    {
        _receiptPaths = paths;
        SettledPaths = _beat == 0 ? 0 : paths;
        CommandsAreTimed = _needsTimed || paths == _allPaths;
    }

    /// <summary>Half a period early, so that jitter never costs a sample.</summary>
    private long SamplesAfter(long time, int samples) => time + (samples * _period) - (_period / 2);

    private int TakeTurn(long now)
    {
        if (--_wait > 0 && !Urgent)
        {
            return 0;
        }

        if (IsAlarmed(now))
        {
            _wait = 1;
            return _allPaths;
        }

        _wait = _syncEvery;
        _turn = (_turn + 1) % _delays.Length;
        return 1 << _turn;
    }

    /// <summary>
    /// The paths that ask in every sample of an alarm. Most alarms end with the quickest one's next answer, so it goes first.
    /// </summary>
    private int AlarmedPaths(long now) => IsAlarmed(now - (_syncEvery * _period)) ? _allPaths : 1 << _quickest;

    private int QuietPaths(long now)
    {
        // A routine question waits a little for a command to carry it.
        bool mustAsk = _beat == 0 && now >= _askAt + ((_round - (_syncEvery * _period)) / 2);
        int paths = (IsAlarmed(now) ? AlarmedPaths(now) : 0) | (mustAsk ? 1 << _quickest : 0);
        long soon = now + (_period / 2);
        for (int path = 0; path < _delays.Length; path++)
        {
            // Any one path keeps the run: each carries something within a round of the last packet known to have arrived.
            long quiet = soon - (_lastSentAt[path] > _allSentAt ? _lastSentAt[path] : _allSentAt);
            if ((_beat != 0 && quiet >= _beat) || (quiet >= _round && soon - Acknowledged >= _round))
            {
                paths |= 1 << path;
            }
        }

        return paths;
    }
}
