using System;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>The actuator's side of the sync exchange. Anyone with the key is told the time; only a fresh request moves the lease.</summary>
internal sealed class SyncServer
{
    public readonly Packet Request;

    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly RunLease _lease;
    private readonly Packet _reply;
    private readonly long _boot, _timeoutMicros;

    // For each path, who last asked, and when on their own clock.
    private readonly long[] _lastController, _lastSentAt;
    private long _runInReply;

    public SyncServer(Channel channel, Counters counters, RunLease lease, long boot, int paths, long timeoutMicros)
    {
        _channel = channel;
        _counters = counters;
        _lease = lease;
        _boot = boot;
        _timeoutMicros = timeoutMicros;
        _lastController = new long[paths];
        _lastSentAt = new long[paths];
        Request = channel.Expect(PacketKind.SyncRequest, SyncRequestLayout.Length);
        _reply = channel.Outgoing(PacketKind.SyncReply, SyncReplyLayout.Length);
        _reply.PutLong(SyncReplyLayout.Boot, boot);
    }

    /// <summary>Takes the authentic request that is now in <see cref="Request"/>, and replies down the same path.</summary>
    public void Answer(long now)
    {
        byte[] request = Request.Bytes;
        int path = request[Frame.PathAt];
        long controller = BitConverter.ToInt64(request, SyncRequestLayout.Controller);
        long sentAt = BitConverter.ToInt64(request, SyncRequestLayout.SentAt);
        if (path >= _lastController.Length)
        {
            _counters.Add(Counter.Malformed);
            return;
        }

        if (controller == _lastController[path] && sentAt <= _lastSentAt[path])
        {
            _counters.Add(Counter.Replay);
            return;
        }

        _lastController[path] = controller;
        _lastSentAt[path] = sentAt;
        _counters.Add(Counter.SyncReceived);
        long boot = BitConverter.ToInt64(request, SyncRequestLayout.Boot);
        long claimedTime = BitConverter.ToInt64(request, SyncRequestLayout.ActuatorTime);
        if (boot == _boot && claimedTime > now - _timeoutMicros)
        {
            // The lease runs from when the request was sent, so neither a slow path nor a copy can prolong it.
            Grant(request, controller, (claimedTime < now ? claimedTime : now) + _timeoutMicros);
        }
        else if (boot != 0)
        {
            _counters.Add(Counter.Replay);
        }

        Reply(request, path, controller == _lease.Owner ? _lease.Run : 0, now);
    }

    private void Grant(byte[] request, long controller, long expiresAt)
    {
        var wish = (Wish)request[SyncRequestLayout.Wish];
        bool namesRun = _lease.Run != 0 && BitConverter.ToInt64(request, Frame.RunAt) == _lease.Run;
        if (wish is Wish.Claim or Wish.Drive)
        {
            _lease.Claim(controller, expiresAt);
            if (namesRun && wish == Wish.Drive)
            {
                _lease.Confirm(BitConverter.ToInt64(request, SyncRequestLayout.End));
            }
        }
        else if (wish == Wish.Stop)
        {
            var reason = (Fault)request[SyncRequestLayout.Fault];
            if (namesRun || reason == Fault.EmergencyStop)
            {
                _lease.Stop(reason);
            }
        }
    }

    private void Reply(byte[] request, int path, long run, long now)
    {
        byte[] reply = _reply.Bytes;
        if (run != _runInReply)
        {
            _reply.PutLong(Frame.RunAt, _runInReply = run);
        }

        reply[Frame.PathAt] = (byte)path;
        Array.Copy(request, SyncRequestLayout.Controller, reply, SyncReplyLayout.Controller, 16);
        _reply.PutLong(SyncReplyLayout.ActuatorTime, now);
        reply[SyncReplyLayout.State] = (byte)_lease.State;
        reply[SyncReplyLayout.Fault] = (byte)_lease.Fault;
        _channel.Send(path, _reply);
        _counters.Add(Counter.SyncSent);
    }
}
