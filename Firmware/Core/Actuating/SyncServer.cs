using System;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>The actuator's side of the sync exchange. Anyone with the key is told the time; only a fresh request keeps a run.</summary>
internal sealed class SyncServer
{
    public readonly Packet Request;

    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly RunLease _lease;
    private readonly Packet _reply;
    private readonly long _boot, _timeoutMicros, _firstTimeoutMicros;

    // For each path, who last asked, and when on their own clock.
    private readonly long[] _lastController, _lastSentAt;
    private long _runInReply;

    public SyncServer(Channel channel, Counters counters, RunLease lease, long boot, TableHeader table, long timeoutMicros)
    {
        _channel = channel;
        _counters = counters;
        _lease = lease;
        _boot = boot;
        _timeoutMicros = timeoutMicros;

        // The grant has to travel to the controller before a fresh request can start back.
        _firstTimeoutMicros = timeoutMicros + ((long)NodeSettings.LongestDelay(table.Delays) * table.SamplePeriodMicros);
        _lastController = new long[table.Paths];
        _lastSentAt = new long[table.Paths];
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
        long claimedTime = sentAt + BitConverter.ToInt64(request, SyncRequestLayout.Offset);
        if (boot == _boot && claimedTime > now - _timeoutMicros)
        {
            // The lease runs from when the request was sent, so neither a slow path nor a copy can prolong it.
            Obey(request, controller, (claimedTime < now ? claimedTime : now) + _timeoutMicros);
        }
        else
        {
            _counters.Add(Counter.Replay, boot == 0 ? 0 : 1);
            if ((SyncIntent)request[SyncRequestLayout.Intent] is SyncIntent.Claim or SyncIntent.Drive)
            {
                _lease.Claim(controller, now + _firstTimeoutMicros, fresh: false);
            }
        }

        Array.Copy(request, SyncRequestLayout.Controller, _reply.Bytes, SyncReplyLayout.Controller, 16);
        Reply(path, controller == _lease.Owner ? _lease.Run : 0, now);
    }

    /// <summary>Tells of an emergency stop without waiting to be asked: the stop may be about to cut this node's power.</summary>
    public void Announce(long now)
    {
        for (int path = 0; path < _lastController.Length; path++)
        {
            if (_lastController[path] != 0)
            {
                // It answers the path's last request again, a microsecond on, so that it is not taken for a copy.
                _reply.PutLong(SyncReplyLayout.Controller, _lastController[path]);
                _reply.PutLong(SyncReplyLayout.SentAt, _lastSentAt[path] + 1);
                Reply(path, run: 0, now);
            }
        }
    }

    private void Obey(byte[] request, long controller, long expiresAt)
    {
        var intent = (SyncIntent)request[SyncRequestLayout.Intent];
        bool namesRun = _lease.Run != 0 && BitConverter.ToInt64(request, Frame.RunAt) == _lease.Run;
        if (intent is SyncIntent.Claim or SyncIntent.Drive)
        {
            _lease.Claim(controller, expiresAt, fresh: true);
            if (namesRun && intent == SyncIntent.Drive)
            {
                _lease.Confirm(BitConverter.ToInt64(request, SyncRequestLayout.End));
            }
        }
        else if (intent == SyncIntent.Stop && (namesRun || (Fault)request[SyncRequestLayout.Fault] == Fault.EmergencyStop))
        {
            _lease.Stop((Fault)request[SyncRequestLayout.Fault]);
        }
    }

    private void Reply(int path, long run, long now)
    {
        byte[] reply = _reply.Bytes;
        if (run != _runInReply)
        {
            _reply.PutLong(Frame.RunAt, _runInReply = run);
        }

        reply[Frame.PathAt] = (byte)path;
        _reply.PutLong(SyncReplyLayout.ActuatorTime, now);
        reply[SyncReplyLayout.State] = (byte)_lease.State;
        reply[SyncReplyLayout.Fault] = (byte)_lease.Fault;
        _channel.Send(path, _reply);
        _counters.Add(Counter.SyncSent);
    }
}
