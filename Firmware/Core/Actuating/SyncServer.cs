using System;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>
/// The actuator's side of the sync exchange. Anyone with the key is told the time; only a fresh request keeps a run.
/// </summary>
internal sealed class SyncServer
{
    public readonly Packet Request;

    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly RunLease _lease;
    private readonly Arrivals _arrivals;
    private readonly Packet _reply, _receipt;
    private readonly long _boot, _timeoutMicros, _firstTimeoutMicros, _mostAheadMicros;

    // For each path, who last asked, and when on their own clock.
    private readonly long[] _lastController, _lastSentAt;
    private long _receiptAt;

    public SyncServer(Channel channel, Counters counters, RunLease lease, long boot, TableHeader table, long timeoutMicros)
    {
        _channel = channel;
        _counters = counters;
        _lease = lease;
        _arrivals = new Arrivals(table);
        _boot = boot;
        _timeoutMicros = timeoutMicros;

        // The grant has to travel to the controller before a fresh request can start back.
        long longestDelay = (long)NodeSettings.LongestDelay(table.Delays) * table.SamplePeriodMicros;
        _firstTimeoutMicros = timeoutMicros + longestDelay;
        _mostAheadMicros = longestDelay + table.SamplePeriodMicros;
        _lastController = new long[table.Paths];
        _lastSentAt = new long[table.Paths];
        Request = channel.Expect(PacketKind.SyncRequest, SyncRequestLayout.Length);
        _reply = channel.Outgoing(PacketKind.SyncReply, SyncReplyLayout.Length);
        _reply.PutLong(SyncReplyLayout.Boot, boot);
        _receipt = channel.Outgoing(PacketKind.Receipt, ReceiptLayout.Length(table.Paths));
        _receipt.PutLong(SyncReplyLayout.Boot, boot);
    }

    /// <summary>Obeys an authentic request or timed command, and answers down the same path as it asks.</summary>
    /// <param name="packet">Holds it.</param>
    /// <param name="now">A time no earlier than its arrival.</param>
    /// <param name="lastOutput">The last sample whose output has been written.</param>
    public void Take(Packet packet, long now, long lastOutput)
    {
        // A command is counted by the hold, as what it is.
        byte[] request = packet.Bytes;
        int count = packet == Request ? 1 : 0;
        int path = request[Frame.PathAt];
        long controller = BitConverter.ToInt64(request, SyncRequestLayout.Controller);
        long sentAt = BitConverter.ToInt64(request, SyncRequestLayout.SentAt);
        if (path >= _lastController.Length)
        {
            _counters.Add(Counter.Malformed, count);
            return;
        }

        if (controller == _lastController[path] && sentAt <= _lastSentAt[path])
        {
            _counters.Add(Counter.Replay, count);
            return;
        }

        _lastController[path] = controller;
        _lastSentAt[path] = sentAt;
        _counters.Add(Counter.SyncReceived, count);
        long boot = BitConverter.ToInt64(request, SyncRequestLayout.Boot);
        long claimedTime = sentAt + BitConverter.ToInt64(request, SyncRequestLayout.Offset);
        bool recent = boot == _boot && claimedTime > now - _timeoutMicros;
        bool fresh = recent && claimedTime <= now + _mostAheadMicros;
        if (!fresh && boot != 0)
        {
            _counters.Add(recent ? Counter.TooFarAhead : Counter.Replay, count);
        }

        var intent = (SyncIntent)request[SyncRequestLayout.Intent];
        if (intent is SyncIntent.Claim or SyncIntent.Drive)
        {
            Claim(controller, sentAt, claimedTime, fresh, now);
        }

        if (recent)
        {
            Obey(request, intent);
        }

        int answers = intent == SyncIntent.Stop ? 0 : request[SyncRequestLayout.Answers];
        if (controller == _lease.Owner || (fresh && _lease.Owner == 0))
        {
            _arrivals.Note(controller, path, sentAt, now, (answers & SyncRequestLayout.Announcing) != 0);
            if (fresh)
            {
                _arrivals.NoteDue(packet, claimedTime, lastOutput);
            }
        }

        Answer(request, answers, controller, sentAt, now);
    }

    /// <summary>Sends a receipt along every path, unasked, while there is a controller to hear it.</summary>
    public void SendReceipts(long now)
    {
        if (!_arrivals.TakesReceipts || now - _arrivals.ArrivedAt[_arrivals.Newest] > _timeoutMicros)
        {
            return;
        }

        FillReceipt(_arrivals.Controller, now);
        for (int path = 0; path < _lastController.Length; path++)
        {
            // Each answers its own path if it can: out by one path and back by another would skew the controller's clock.
            int answered = _arrivals.SentAt[path] == Arrivals.Never ? _arrivals.Newest : path;
            Send(_receipt, path, _arrivals.SentAt[answered], _arrivals.ArrivedAt[answered]);
        }
    }

    /// <summary>Tells of an emergency stop without waiting to be asked: the stop may be about to cut this node's power.</summary>
    public void Announce(long now)
    {
        for (int path = 0; path < _lastController.Length; path++)
        {
            if (_lastController[path] != 0)
            {
                // It answers the path's last request again, a microsecond on, so that it is not taken for a copy.
                Fill(_reply, _lastController[path]);
                Send(_reply, path, _lastSentAt[path] + 1, now);
            }
        }
    }

    private void Claim(long controller, long sentAt, long claimedTime, bool fresh, long now)
    {
        // Only the owner's newest request renews its run: one that was too far ahead must not count when its time has come.
        if (controller == _lease.Owner && controller == _arrivals.Controller && sentAt <= _arrivals.SentAt[_arrivals.Newest])
        {
            return;
        }

        // The lease runs from when the request was sent, so neither a slow path nor a copy can prolong it.
        long sentTime = claimedTime < now ? claimedTime : now;
        _lease.Claim(controller, fresh ? sentTime + _timeoutMicros : now + _firstTimeoutMicros, fresh);
    }

    private void Obey(byte[] request, SyncIntent intent)
    {
        bool namesRun = _lease.Run != 0 && BitConverter.ToInt64(request, Frame.RunAt) == _lease.Run;
        var reason = (Fault)request[SyncRequestLayout.Fault];
        if (intent == SyncIntent.Drive && namesRun)
        {
            _lease.Confirm(BitConverter.ToInt64(request, SyncRequestLayout.End));
        }
        else if (intent == SyncIntent.Stop && (namesRun || reason == Fault.EmergencyStop))
        {
            _lease.Stop(reason);
        }
    }

    private void Answer(byte[] request, int answers, long controller, long sentAt, long now)
    {
        int path = request[Frame.PathAt];
        bool replies = (answers & SyncRequestLayout.NoReply) == 0;
        if (replies)
        {
            Fill(_reply, controller);
            Send(_reply, path, sentAt, now);
        }

        // A controller that is wrong about its run is told at once.
        if ((answers & SyncRequestLayout.WantsReceipt) != 0
            || (!replies && BitConverter.ToInt64(request, Frame.RunAt) != RunOf(controller)))
        {
            FillReceipt(controller, now);
            Send(_receipt, path, sentAt, now);
        }
    }

    private long RunOf(long controller) => controller == _lease.Owner ? _lease.Run : 0;

    private void Fill(Packet answer, long controller)
    {
        answer.UpdateLong(Frame.RunAt, RunOf(controller));
        answer.UpdateLong(SyncReplyLayout.Controller, controller);
        answer.Bytes[SyncReplyLayout.State] = (byte)_lease.State;
        answer.Bytes[SyncReplyLayout.Fault] = (byte)_lease.Fault;
    }

    private void FillReceipt(long controller, long now)
    {
        Fill(_receipt, controller);

        // The controller takes a second receipt with the same time for a copy.
        _receiptAt = now > _receiptAt ? now : _receiptAt + 1;
        _receipt.PutLong(ReceiptLayout.AnsweredAt, _receiptAt);
        _arrivals.PutMissing(_receipt, controller, now);
    }

    private void Send(Packet answer, int path, long sentAt, long arrivedAt)
    {
        answer.PutLong(SyncReplyLayout.SentAt, sentAt);
        answer.PutLong(SyncReplyLayout.ActuatorTime, arrivedAt);
        answer.Bytes[Frame.PathAt] = (byte)path;
        _channel.Send(path, answer);
        _counters.Add(Counter.SyncSent);
    }
}
