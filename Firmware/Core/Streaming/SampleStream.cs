using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Streaming;

/// <summary>
/// Sends a node's samples to the monitor in batches, for as long as one keeps asking. It works only in a sample's spare time.
/// </summary>
internal abstract class SampleStream
{
    public const long LeaseMicros = 3_000_000;

    /// <summary>When the stream ends, unless it is asked for again.</summary>
    public long EndsAt;

    private const long ShortestTrustMicros = 1_000_000;

    private readonly Node _node;
    private readonly IClock _clock;
    private readonly StreamPlan _plan;
    private readonly Packet _batch;
    private readonly long _reserveMicros;

    // The first sample of the batch that is being filled, or -1, and the clock that numbers it.
    private long _first = -1, _batchClock;

    // A controller whose clock is corrected backwards passes through a sample twice, and does nothing the second time.
    private long _lastSample = -1;

    // What the last batch took to send, and the shorter of the last two, since one may hold a collection.
    private long _lastSendMicros, _sendMicros;

    // That time counts only until _trustedUntil, or a passing stall would end the stream for good. The wait for the next try
    // doubles with each batch in a row that delays a sample.
    private long _trustedUntil, _trustMicros = ShortestTrustMicros;

    protected SampleStream(Node node, IClock clock, TableHeader table, Role role)
    {
        _node = node;
        _clock = clock;
        _plan = new StreamPlan(table, role);
        _reserveMicros = table.SamplePeriodMicros / 8;
        _batch = new Packet(PacketKind.Stream, tableId: 0, _plan.Length);
        _batch.PutCount(StreamLayout.Table, table.Id);
        _batch.Bytes[StreamLayout.Role] = (byte)role;
    }

    protected abstract long Sample { get; }

    /// <summary>The boot id of the node whose clock gives <see cref="Sample"/>.</summary>
    protected abstract long SampleClock { get; }

    /// <param name="watcher">
    /// The monitor's random id. Batches carry it, so an old stream cannot be passed off as this one.
    /// </param>
    /// <param name="now">The node's clock.</param>
    /// <returns>False if not even one record fits a packet.</returns>
    public bool Watch(long watcher, long now)
    {
        if (_plan.BatchSamples == 0)
        {
            return false;
        }

        if (now >= EndsAt)
        {
            Clear();
            _lastSendMicros = _sendMicros = 0;
            _trustMicros = ShortestTrustMicros;
        }

        _batch.PutLong(Frame.RunAt, watcher);
        EndsAt = now + LeaseMicros;
        return true;
    }

    /// <summary>
    /// Call after each sample's work until <see cref="EndsAt"/>. A sample with too little time to spare is left out.
    /// </summary>
    public void Add()
    {
        long start = _clock.NowMicros(), sample = Sample, clock = SampleClock;
        long needed = start < _trustedUntil ? _reserveMicros + _sendMicros : _reserveMicros;
        if (sample < 0 || sample == _lastSample || _node.NextSampleAt - start < needed)
        {
            return;
        }

        _lastSample = sample;

        // Both ends thin by the sample's number, so they keep the same samples.
        int place = (int)(sample % _plan.WindowSamples), index = place % _plan.BatchSamples;
        if (_first >= 0 && (_first != sample - index || _batchClock != clock))
        {
            Send(start);
        }

        if (place >= _plan.KeptSamples)
        {
            return;
        }

        _first = sample - index;
        _batchClock = clock;
        Write(_batch, StreamLayout.Records + (index * _plan.RecordBytes));
        if (index == _plan.BatchSamples - 1)
        {
            Send(start);
        }
    }

    /// <summary>Fills the record of the present sample, which starts as zeros.</summary>
    protected abstract void Write(Packet batch, int at);

    private void Send(long start)
    {
        _batch.PutLong(StreamLayout.Clock, _batchClock);
        _batch.PutLong(StreamLayout.FirstSample, _first);
        _node.Channel.Send(Peer.Monitor, _batch);
        Clear();
        long end = _clock.NowMicros(), took = end - start;
        _sendMicros = took < _lastSendMicros ? took : _lastSendMicros;
        _lastSendMicros = took;
        _trustMicros = end > _node.NextSampleAt ? 2 * _trustMicros : ShortestTrustMicros;
        _trustedUntil = end + _trustMicros;
    }

    private void Clear()
    {
        Array.Clear(_batch.Bytes, StreamLayout.Records, _batch.Length - StreamLayout.Records);
        _first = -1;
    }
}
