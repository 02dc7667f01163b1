using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.FieldTools.Recording;

/// <summary>
/// Turns the two ends' streams into one row for each k, in order, whatever is lost or late. It keeps only the rows that still
/// wait
/// for their other half, so its memory does not grow with time.
/// </summary>
internal sealed class SampleJoiner(TableHeader table, Action<RecordedSample> take)
{
    /// <summary>With a batch's own tenth of a second, this keeps a row's way to the disk well under a second.</summary>
    public const long WaitMicros = 500_000;

    // A sample this far ahead of this computer's clock has been numbered afresh.
    private const long MostLeadMicros = 5_000_000;

    private readonly SortedDictionary<long, Waiting> _waiting = [];

    // For each node's clock that has been heard, its sample at k = 0. An actuator that restarts numbers its samples anew.
    private readonly Dictionary<long, long> _origins = [];
    private long _next, _newest = -1, _newestAt;

    public void Offer(StreamBatch batch, long nowMicros)
    {
        if (batch.Records.Count == 0)
        {
            return;
        }

        long period = table.SamplePeriodMicros, last = batch.Records[^1].Sample;
        long expected = _newest < 0
            ? last - batch.Records[0].Sample
            : _newest + ((nowMicros - _newestAt + (period / 2)) / period);
        if (!_origins.TryGetValue(batch.Clock, out long origin) || last - origin > expected + 1 + (MostLeadMicros / period))
        {
            _origins[batch.Clock] = origin = last - expected;
        }

        foreach ((long sample, byte[] record) in batch.Records.Where(entry => entry.Sample - origin >= _next))
        {
            Waiting row = _waiting.GetValueOrDefault(sample - origin) ?? new Waiting(nowMicros + WaitMicros, null, null);
            _waiting[sample - origin] = batch.Role == Role.Actuator
                ? row with { Actuator = record }
                : row with { Controller = record };
        }

        (_newest, _newestAt) = last - origin > _newest ? (last - origin, nowMicros) : (_newest, _newestAt);
        Release(nowMicros);
    }

    /// <summary>Hands on the rows that are whole, or have waited long enough. <see cref="long.MaxValue"/> hands on all.</summary>
    public void Release(long nowMicros)
    {
        while (_waiting.Count > 0 && _waiting.First() is var (k, row)
            && (nowMicros >= row.Until || (k == _next && row is { Controller: not null, Actuator: not null })))
        {
            for (; _next < k; _next++)
            {
                take(StreamBatch.Join(table, _next, null, null));
            }

            _waiting.Remove(k);
            take(StreamBatch.Join(table, _next++, row.Controller, row.Actuator));
        }
    }

    private sealed record Waiting(long Until, byte[]? Controller, byte[]? Actuator);
}
