using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Sync;

/// <summary>The controller's side of the sync exchange, which carries the time, the run and the proof of life.</summary>
internal sealed class SyncClient
{
    public readonly SampleClock Samples;
    public readonly Packet Reply;

    /// <summary>What the newest reply said. The run is 0 unless this controller holds it.</summary>
    public long ActuatorBoot, GrantedRun;

    public NodeState ActuatorState;
    public Fault ActuatorFault = Fault.NoPeer;

    /// <summary>The local time of the last reply.</summary>
    public long HeardAt;

    /// <summary>Samples until the next <see cref="Tick"/>. The node counts it down.</summary>
    public int Wait;

    private readonly IClock _clock;
    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly Packet _request;
    private readonly long _id;
    private readonly long _overdueMicros;
    private readonly int _syncEvery, _paths;

    // For each path, the sending time of the newest request answered.
    private readonly long[] _answered;
    private long _bootLearntAt = -1, _lastSentAt = -1, _newestActuatorTime, _newestSentAt;
    private int _turn;
    private bool _urgent;

    public SyncClient(IClock clock, Channel channel, Counters counters, long id, TableHeader table, int syncEvery)
    {
        int paths = table.Paths;
        Samples = new SampleClock(counters, table.SamplePeriodMicros, clock.NowMicros());
        _clock = clock;
        _channel = channel;
        _counters = counters;
        _id = id;
        _paths = paths;
        _syncEvery = syncEvery;

        // A round of the paths and the quickest one's round trip. Waiting for a slow path's reply would use up the timeout.
        int quickest = int.MaxValue;
        foreach (int delay in table.Delays)
        {
            quickest = delay < quickest ? delay : quickest;
        }

        _overdueMicros = (((long)syncEvery * paths) + (2 * quickest) - 1) * table.SamplePeriodMicros;
        _answered = new long[paths];
        for (int path = 0; path < paths; path++)
        {
            _answered[path] = -1;
        }

        Reply = channel.Expect(PacketKind.SyncReply, SyncReplyLayout.Length);
        _request = channel.Outgoing(PacketKind.SyncRequest, SyncRequestLayout.Length);
        _request.PutLong(SyncRequestLayout.Controller, id);
    }

    /// <summary>Sets what every request says from now on. An urgent one goes on every path in every sample.</summary>
    public void Ask(SyncIntent intent, long run, long end, Fault reason, bool urgent)
    {
        _request.PutLong(Frame.RunAt, run);
        _request.PutLong(SyncRequestLayout.End, end);
        _request.Bytes[SyncRequestLayout.Intent] = (byte)intent;
        _request.Bytes[SyncRequestLayout.Fault] = (byte)reason;
        _urgent = urgent;
        Wait = urgent ? 0 : Wait;
    }

    /// <summary>Call when <see cref="Wait"/> has run out. The paths take turns, unless the matter is urgent or a reply is overdue.</summary>
    public void Tick(long now)
    {
        if (_urgent || now - _newestSentAt > _overdueMicros)
        {
            // With no replies to revise it, the estimate's drift must still reach the deadlines.
            Samples.Recheck();
            Wait = 1;
            SendOnAllPaths();
        }
        else
        {
            Wait = _syncEvery;
            _request.PutLong(SyncRequestLayout.SentAt, _lastSentAt = _clock.NowMicros());
            Send(_turn = (_turn + 1) % _paths);
        }
    }

    public void SendOnAllPaths()
    {
        // The actuator takes a second request with the same time for a copy.
        long now = _clock.NowMicros();
        if (now == _lastSentAt)
        {
            return;
        }

        _request.PutLong(SyncRequestLayout.SentAt, _lastSentAt = now);
        _request.PutLong(SyncRequestLayout.Offset, Samples.Estimate.Offset(now));
        for (int path = 0; path < _paths; path++)
        {
            Send(path);
        }
    }

    /// <summary>Takes an authentic reply.</summary>
    /// <param name="reply">The bytes of <see cref="Reply"/>.</param>
    /// <param name="now">A time no earlier than its arrival.</param>
    /// <returns>True if it tells something new about the actuator or the run.</returns>
    public bool TakeReply(byte[] reply, long now)
    {
        long run = BitConverter.ToInt64(reply, Frame.RunAt);
        long sentAt = BitConverter.ToInt64(reply, SyncReplyLayout.SentAt);
        int path = reply[Frame.PathAt];

        // A run belongs to one controller and one boot, so a reply that names ours needs no other check of its origin.
        if (path >= _paths || sentAt > now || sentAt <= _answered[path]
            || ((run != GrantedRun || run == 0) && !CheckOrigin(reply, sentAt, now)))
        {
            CountRefusal(reply, sentAt, now);
            return false;
        }

        _answered[path] = sentAt;
        HeardAt = now;
        _counters.Add(Counter.SyncReceived);
        long actuatorTime = BitConverter.ToInt64(reply, SyncReplyLayout.ActuatorTime);
        if (Samples.Estimate.Add(sentAt, actuatorTime, now))
        {
            Revised(now);
        }

        if (actuatorTime <= _newestActuatorTime)
        {
            // A slow path brings old news.
            return false;
        }

        _newestActuatorTime = actuatorTime;
        _newestSentAt = sentAt;
        if (run == GrantedRun && (NodeState)reply[SyncReplyLayout.State] == ActuatorState
            && (Fault)reply[SyncReplyLayout.Fault] == ActuatorFault && _bootLearntAt != now)
        {
            return false;
        }

        GrantedRun = run;
        ActuatorState = (NodeState)reply[SyncReplyLayout.State];
        ActuatorFault = (Fault)reply[SyncReplyLayout.Fault];
        return true;
    }

    /// <summary>Follows the actuator to a new boot if the reply shows one.</summary>
    /// <returns>False if the reply is for another controller, or from an earlier boot.</returns>
    private bool CheckOrigin(byte[] reply, long sentAt, long now)
    {
        // Another boot is the newer one only if it answers a request made after the present one was heard.
        long boot = BitConverter.ToInt64(reply, SyncReplyLayout.Boot);
        if (BitConverter.ToInt64(reply, SyncReplyLayout.Controller) != _id || (boot != ActuatorBoot && sentAt < _bootLearntAt))
        {
            return false;
        }

        if (boot != ActuatorBoot)
        {
            _request.PutLong(SyncRequestLayout.Boot, ActuatorBoot = boot);
            _bootLearntAt = now;
            _newestActuatorTime = -1;
            Samples.Estimate.Forget();
        }

        return true;
    }

    private void CountRefusal(byte[] reply, long sentAt, long now) => _counters.Add(
        BitConverter.ToInt64(reply, SyncReplyLayout.Controller) != _id ? Counter.WrongRun
        : reply[Frame.PathAt] >= _paths || sentAt > now ? Counter.Malformed
        : Counter.Replay);

    private void Revised(long now)
    {
        _request.PutLong(SyncRequestLayout.Offset, Samples.Estimate.Offset(now));
        Samples.Recheck();
        if (_newestActuatorTime < 0)
        {
            Samples.Realign(now);
        }
    }

    private void Send(int path)
    {
        _request.Bytes[Frame.PathAt] = (byte)path;
        _channel.Send(path, _request);
        _counters.Add(Counter.SyncSent);
    }
}
