using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Sync;

/// <summary>The controller's side of the sync exchange, which carries the time, the run and the proof of life.</summary>
internal sealed class SyncClient
{
    public readonly ClockEstimate Estimate = new();
    public readonly Packet Reply;

    /// <summary>What the newest reply said. The run is 0 unless this controller holds it.</summary>
    public long ActuatorBoot, GrantedRun;

    public NodeState ActuatorState;
    public Fault ActuatorFault = Fault.NoPeer;

    /// <summary>Samples since the last reply, up to a limit.</summary>
    public int SilentSamples;

    private readonly IClock _clock;
    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly Packet _request;
    private readonly long _id;
    private readonly int _syncEvery, _paths, _overdueAfter;

    // For each path, the sending time of the newest request answered.
    private readonly long[] _answered;
    private long _bootLearntAt = -1, _lastSentAt = -1, _newestActuatorTime;
    private int _turn, _wait;

    public SyncClient(IClock clock, Channel channel, Counters counters, long id, int paths, int syncEvery)
    {
        _clock = clock;
        _channel = channel;
        _counters = counters;
        _id = id;
        _paths = paths;
        _syncEvery = syncEvery;
        _overdueAfter = (syncEvery * paths) + 1;
        _answered = new long[paths];
        for (int path = 0; path < paths; path++)
        {
            _answered[path] = -1;
        }

        Reply = channel.Expect(PacketKind.SyncReply, SyncReplyLayout.Length);
        _request = channel.Outgoing(PacketKind.SyncRequest, SyncRequestLayout.Length);
        _request.PutLong(SyncRequestLayout.Controller, id);
    }

    /// <summary>Sets what every request says from now on.</summary>
    public void Ask(Wish wish, long run, long end, Fault reason)
    {
        _request.PutLong(Frame.RunAt, run);
        _request.PutLong(SyncRequestLayout.End, end);
        _request.Bytes[SyncRequestLayout.Wish] = (byte)wish;
        _request.Bytes[SyncRequestLayout.Fault] = (byte)reason;
    }

    /// <summary>Call once a sample. The paths take turns, unless the matter is urgent or the replies have stopped.</summary>
    public void Tick(bool urgent)
    {
        if (SilentSamples < int.MaxValue)
        {
            SilentSamples++;
        }

        if (urgent || SilentSamples > _overdueAfter)
        {
            SendOnAllPaths();
        }
        else if (--_wait <= 0)
        {
            _wait = _syncEvery;
            _turn = (_turn + 1) % _paths;
            Send(_turn, _clock.NowMicros());
        }
    }

    public void SendOnAllPaths()
    {
        // The actuator takes a second request with the same time for a copy.
        long now = _clock.NowMicros();
        for (int path = 0; path < _paths && now != _lastSentAt; path++)
        {
            Send(path, now);
        }

        _lastSentAt = now;
    }

    /// <summary>Takes the authentic reply that is now in <see cref="Reply"/>.</summary>
    /// <returns>True if it tells something new about the actuator or the run.</returns>
    public bool TakeReply()
    {
        long now = _clock.NowMicros();
        byte[] reply = Reply.Bytes;
        int path = reply[Frame.PathAt];
        long sentAt = BitConverter.ToInt64(reply, SyncReplyLayout.SentAt);
        if (BitConverter.ToInt64(reply, SyncReplyLayout.Controller) != _id)
        {
            _counters.Add(Counter.WrongRun);
            return false;
        }

        if (path >= _paths || sentAt > now)
        {
            _counters.Add(Counter.Malformed);
            return false;
        }

        // Another boot is the newer one only if it answers a request made after the present one was heard.
        long boot = BitConverter.ToInt64(reply, SyncReplyLayout.Boot);
        bool rebooted = boot != ActuatorBoot;
        if (sentAt <= _answered[path] || (rebooted && sentAt < _bootLearntAt))
        {
            _counters.Add(Counter.Replay);
            return false;
        }

        _answered[path] = sentAt;
        SilentSamples = 0;
        _counters.Add(Counter.SyncReceived);
        if (rebooted)
        {
            ActuatorBoot = boot;
            _request.PutLong(SyncRequestLayout.Boot, boot);
            _bootLearntAt = now;
            _newestActuatorTime = -1;
            Estimate.Known = false;
        }

        long actuatorTime = BitConverter.ToInt64(reply, SyncReplyLayout.ActuatorTime);
        Estimate.Add(sentAt, actuatorTime, now);
        if (actuatorTime <= _newestActuatorTime)
        {
            // A slow path brings old news.
            return false;
        }

        _newestActuatorTime = actuatorTime;
        long run = BitConverter.ToInt64(reply, Frame.RunAt);
        var state = (NodeState)reply[SyncReplyLayout.State];
        var fault = (Fault)reply[SyncReplyLayout.Fault];
        if (!rebooted && run == GrantedRun && state == ActuatorState && fault == ActuatorFault)
        {
            return false;
        }

        GrantedRun = run;
        ActuatorState = state;
        ActuatorFault = fault;
        return true;
    }

    private void Send(int path, long now)
    {
        Packet request = _request;
        request.Bytes[Frame.PathAt] = (byte)path;
        request.PutLong(SyncRequestLayout.SentAt, now);
        request.PutLong(SyncRequestLayout.ActuatorTime, Estimate.ActuatorTime(now));
        _channel.Send(path, request);
        _counters.Add(Counter.SyncSent);
    }
}
