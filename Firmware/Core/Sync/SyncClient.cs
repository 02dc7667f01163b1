using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Sync;

/// <summary>The controller's side of the sync exchange, which carries the time, the run and the proof of life.</summary>
internal sealed class SyncClient
{
    public readonly SampleClock Samples;
    public readonly SyncSchedule Schedule;
    public readonly Packet Reply, Receipt;

    /// <summary>Says all that a request would. Its sender adds the command, and has it stamped.</summary>
    public readonly Packet TimedCommand;

    /// <summary>What the newest answer said. The run is 0 unless this controller holds it.</summary>
    public long ActuatorBoot, GrantedRun;

    public NodeState ActuatorState;
    public Fault ActuatorFault = Fault.NoPeer;

    /// <summary>The local time of the last answer.</summary>
    public long HeardAt;

    // With failover, in samples.
    private const int ShortestTimingGap = 3;

    private readonly IClock _clock;
    private readonly Channel _channel;
    private readonly Counters _counters;
    private readonly Packet _request;
    private readonly PathHealth? _health;
    private readonly long _id, _longestReturnMicros, _timingGap;
    private readonly int _paths, _allPaths;

    // For each path: the sending time of the newest request that a reply has answered, and that of the newest receipt.
    private readonly long[] _replied, _receiptAt;
    private long _bootLearntAt = -1, _sentAt = -1, _newestAnswerAt, _nextTimingAt;
    private bool _stopping;

    // When the last stop was sent. A stop has no room to offer a receipt, so its plain reply refuses none.
    private long _stopSentAt = -1;

    public SyncClient(
        IClock clock, Channel channel, Counters counters, long id, TableHeader table, SyncSchedule schedule, PathHealth? health)
    {
        Samples = new SampleClock(counters, table.SamplePeriodMicros, clock.NowMicros());
        Schedule = schedule;
        _clock = clock;
        _channel = channel;
        _counters = counters;
        _health = health;
        _id = id;
        _paths = table.Paths;
        _allPaths = table.AllPaths;
        _longestReturnMicros = (long)NodeSettings.LongestDelay(table.Delays) * table.SamplePeriodMicros;
        _timingGap = table.HasFailover ? ShortestTimingGap * (long)table.SamplePeriodMicros : 0;
        _replied = new long[_paths];
        _receiptAt = new long[_paths];
        Forget(_replied);
        Reply = channel.Expect(PacketKind.SyncReply, SyncReplyLayout.Length);
        Receipt = channel.Expect(PacketKind.Receipt, ReceiptLayout.Length(_paths));
        _request = channel.Outgoing(PacketKind.SyncRequest, SyncRequestLayout.Length);
        TimedCommand = channel.Outgoing(PacketKind.TimedCommand, TimedCommandLayout.Length(table.Inputs, table.HasBias));
        Say(SyncRequestLayout.Controller, id);
    }

    /// <summary>Sets what every request says from now on. An urgent one goes on every path in every sample.</summary>
    public void Ask(SyncIntent intent, long run, long end, Fault reason, bool urgent)
    {
        Say(Frame.RunAt, run);
        Say(SyncRequestLayout.End, end);
        _request.Bytes[SyncRequestLayout.Intent] = (byte)intent;
        TimedCommand.Bytes[SyncRequestLayout.Intent] = (byte)intent;
        _request.Bytes[SyncRequestLayout.Fault] = (byte)reason;
        _stopping = intent == SyncIntent.Stop;
        Schedule.Urgent = urgent;
    }

    /// <summary>Call once a sample, with the paths on which it has sent commands.</summary>
    public void Tick(long now, int commanded)
    {
        if (Schedule.IsAlarmed(now))
        {
            // With no answers to revise it, the estimate's drift must still reach the deadlines and the requests.
            ApplyEstimate(now);
            Schedule.NoteSilence(now);
        }

        int paths = Schedule.Tick(now, commanded);
        if (paths != 0)
        {
            SendRequests(paths);
        }
    }

    public void SendOnAllPaths() => SendRequests(_allPaths);

    /// <summary>Puts the time into a request or a timed command that is about to leave on these paths.</summary>
    /// <returns>Those of them on which it is to ask for a receipt.</returns>
    public int Stamp(Packet packet, int paths)
    {
        // The actuator takes a second request with the same time for a copy.
        long now = _clock.NowMicros();
        long sentAt = now > _sentAt ? now : _sentAt + 1;
        _sentAt = sentAt;
        packet.PutLong(SyncRequestLayout.SentAt, sentAt);
        return Schedule.Send(paths, sentAt);
    }

    /// <param name="answer"><see cref="Reply"/> or <see cref="Receipt"/>, now holding an authentic packet.</param>
    /// <param name="now">A time no earlier than its arrival.</param>
    /// <returns>True if it brings news: the actuator's boot, state or fault has changed, or the run.</returns>
    public bool Take(Packet answer, long now)
    {
        byte[] bytes = answer.Bytes;
        int path = bytes[Frame.PathAt];
        if (path >= _paths)
        {
            _counters.Add(Counter.Malformed);
            return false;
        }

        // A run belongs to one controller and one boot, so an answer that names ours needs no other check of its origin.
        long run = BitConverter.ToInt64(bytes, Frame.RunAt);
        if ((run == 0 || run != GrantedRun) && !CheckOrigin(bytes, now))
        {
            return false;
        }

        long answeredAt = answer == Receipt ? TakeReceipt(bytes, path) : TakeReply(bytes, path);
        if (answeredAt < 0)
        {
            _counters.Add(Counter.Replay);
            return false;
        }

        HeardAt = now;
        _counters.Add(Counter.SyncReceived);
        if ((Schedule.TimingPaths & (1 << path)) != 0 || _newestAnswerAt < 0)
        {
            TakeTime(bytes, answeredAt, now);
        }

        // A slow path brings old news.
        return answeredAt > _newestAnswerAt && TakeNewest(bytes, run, answeredAt, now);
    }

    private static void Forget(long[] times)
    {
        for (int path = 0; path < times.Length; path++)
        {
            times[path] = -1;
        }
    }

    /// <summary>Sets a field of every request and timed command from now on.</summary>
    private void Say(int at, long value)
    {
        _request.PutLong(at, value);
        TimedCommand.PutLong(at, value);
    }

    /// <returns>When it left, or -1 if it is no newer than the path's last.</returns>
    private long TakeReceipt(byte[] receipt, int path)
    {
        long answeredAt = BitConverter.ToInt64(receipt, ReceiptLayout.AnsweredAt);
        if (answeredAt <= _receiptAt[path])
        {
            return -1;
        }

        _receiptAt[path] = answeredAt;
        _health?.Hear(path, answeredAt, receipt, ReceiptLayout.Missing);
        if ((Schedule.SettledPaths & (1 << path)) == 0)
        {
            Schedule.HearReceipt(path, BitConverter.ToInt64(receipt, SyncReplyLayout.SentAt), receipt);
        }

        return answeredAt;
    }

    /// <returns>When it left, or -1 if its request is no newer than the path's last to be answered.</returns>
    private long TakeReply(byte[] reply, int path)
    {
        long sentAt = BitConverter.ToInt64(reply, SyncReplyLayout.SentAt);
        if (sentAt <= _replied[path])
        {
            return -1;
        }

        _replied[path] = sentAt;
        if (sentAt > _stopSentAt)
        {
            Schedule.HearReply(path);
        }

        return BitConverter.ToInt64(reply, SyncReplyLayout.ActuatorTime);
    }

    private void TakeTime(byte[] answer, long answeredAt, long now)
    {
        long sentAt = BitConverter.ToInt64(answer, SyncReplyLayout.SentAt);
        if (sentAt > Schedule.Acknowledged)
        {
            Schedule.Acknowledged = sentAt;
        }

        // Unasked receipts come far more often than the clock needs them.
        if (now < _nextTimingAt)
        {
            return;
        }

        _nextTimingAt = Schedule.Urgent ? 0 : now + _timingGap;
        if (Samples.Estimate.Add(sentAt, BitConverter.ToInt64(answer, SyncReplyLayout.ActuatorTime), answeredAt, now))
        {
            ApplyEstimate(now);
        }
    }

    /// <summary>Follows the actuator to a new boot if the answer shows one.</summary>
    /// <returns>False, after counting it, if the answer is for another controller or from an earlier boot.</returns>
    private bool CheckOrigin(byte[] answer, long now)
    {
        if (BitConverter.ToInt64(answer, SyncReplyLayout.Controller) != _id)
        {
            _counters.Add(Counter.WrongRun);
            return false;
        }

        long boot = BitConverter.ToInt64(answer, SyncReplyLayout.Boot);
        if (boot == ActuatorBoot)
        {
            return true;
        }

        // Another boot is the newer one only if it answers a request made after the present one was heard.
        if (BitConverter.ToInt64(answer, SyncReplyLayout.SentAt) < _bootLearntAt)
        {
            _counters.Add(Counter.Replay);
            return false;
        }

        ActuatorBoot = boot;
        Say(SyncRequestLayout.Boot, boot);
        _bootLearntAt = now > _sentAt ? now : _sentAt;
        _newestAnswerAt = -1;
        _nextTimingAt = 0;
        Forget(_receiptAt);
        Samples.Estimate.Forget();
        Schedule.Forget();
        _health?.ForgetTime();
        return true;
    }

    /// <returns>Whether it brings news.</returns>
    private bool TakeNewest(byte[] answer, long run, long answeredAt, long now)
    {
        bool newBoot = _newestAnswerAt < 0;
        _newestAnswerAt = answeredAt;
        var state = (NodeState)answer[SyncReplyLayout.State];
        var fault = (Fault)answer[SyncReplyLayout.Fault];
        if (newBoot)
        {
            Samples.Realign(now);
        }
        else if (run == GrantedRun && state == ActuatorState && fault == ActuatorFault)
        {
            return false;
        }

        GrantedRun = run;
        ActuatorState = state;
        ActuatorFault = fault;
        return true;
    }

    private void ApplyEstimate(long now)
    {
        // A request keeps the run from the time that it claims. Delayed requests can push the estimate ahead without limit,
        // but nothing can raise the lower bound, so the claim stays within one return trip of that.
        long offset = Samples.Estimate.Offset(now), most = Samples.Estimate.LeastOffset(now) + _longestReturnMicros;
        Say(SyncRequestLayout.Offset, offset < most ? offset : most);
        Samples.Recheck();
    }

    private void SendRequests(int paths)
    {
        int asking = Stamp(_request, paths);
        for (int path = 0; path < _paths; path++)
        {
            if ((paths & (1 << path)) == 0)
            {
                continue;
            }

            if (_stopping)
            {
                _stopSentAt = _sentAt;
            }
            else
            {
                _request.Bytes[SyncRequestLayout.Answers] = (byte)Schedule.Answers(path, (asking & (1 << path)) != 0);
            }

            _request.Bytes[Frame.PathAt] = (byte)path;
            _channel.Send(path, _request);
            _counters.Add(Counter.SyncSent);
        }
    }
}
