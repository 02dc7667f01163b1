using Gainc.FieldTools.Steering;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Recording;

/// <summary>Keeps both ends streaming to the monitor's port, and makes rows of what they send. It never waits.</summary>
internal sealed class StreamWatcher
{
    // A node streams for several times this long after each request, so a few may be lost.
    private const long RenewMicros = 500_000;

    private readonly IBenchLine _line;
    private readonly byte[] _key;
    private readonly long _id = OrderClient.NewId();
    private readonly Dictionary<Role, (Answer Answer, long At)> _heard = [];
    private readonly HashSet<Role> _retried = [];
    private SampleJoiner _joiner;
    private long _renewAt, _orderId;

    public StreamWatcher(IBenchLine line, byte[] key, TableHeader table)
    {
        (_line, _key, Table) = (line, key, table);
        _joiner = NewJoiner();
    }

    public event Action<RecordedSample>? Sampled;

    /// <summary>Streams under any other table are ignored.</summary>
    public TableHeader Table { get; private set; }

    /// <summary>How the node stood when it last answered; null if it has not for a few seconds.</summary>
    public Answer? Latest(Role node) =>
        _heard.TryGetValue(node, out (Answer Answer, long At) last) && _line.NowMicros() - last.At < OrderLayout.TicketMicros
            ? last.Answer
            : null;

    /// <summary>Starts again at k = 0, with another table.</summary>
    public void Follow(TableHeader table)
    {
        Finish();
        Table = table;
        _joiner = NewJoiner();
    }

    /// <summary>Call it several times a second.</summary>
    public void Tick()
    {
        long now = _line.NowMicros();
        _joiner.Release(now);
        if (now >= _renewAt)
        {
            (_renewAt, _orderId) = (now + RenewMicros, OrderClient.NewId());
            _retried.Clear();
            foreach (Role node in BenchBundle.Ends)
            {
                Request(node);
            }
        }
    }

    /// <returns>False if the datagram is of no kind that a watcher takes.</returns>
    public bool Offer(ReadOnlySpan<byte> datagram)
    {
        if (StreamBatch.Read(datagram, _key, _id, Table) is { } batch)
        {
            _joiner.Offer(batch, _line.NowMicros());
        }
        else if (Answer.Read(datagram, _key) is { } answer && answer.OrderId == _orderId
            && BenchBundle.Ends.Contains(answer.Role))
        {
            _heard[answer.Role] = (answer, _line.NowMicros());
            if (answer.Verdict == Verdict.Stale && _retried.Add(answer.Role))
            {
                Request(answer.Role);
            }
        }

        return datagram is [Frame.Magic, Frame.Version, (byte)PacketKind.Stream or (byte)PacketKind.Answer, ..];
    }

    /// <summary>Hands on the rows that still wait for their other half.</summary>
    public void Finish() => _joiner.Release(long.MaxValue);

    private SampleJoiner NewJoiner() => new(Table, sample => Sampled?.Invoke(sample));

    private void Request(Role node) =>
        _line.Send(node, new Order(OrderKind.Watch, Data: BitConverter.GetBytes(_id)).Seal(
            _orderId, Latest(node), replyPort: 0, _key));
}
