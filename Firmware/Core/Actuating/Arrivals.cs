using System;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Actuating;

/// <summary>What has come from the controller that holds the run, or last asked for one: the matter of a receipt.</summary>
internal sealed class Arrivals
{
    public const long Never = long.MinValue;

    public long Controller;

    /// <summary>
    /// Its newest packet on each path: when it left by the controller's clock, and when it came by this node's.
    /// </summary>
    public readonly long[] SentAt, ArrivedAt;

    /// <summary>The path of the newest of those.</summary>
    public int Newest;

    /// <summary>It has announced that it knows the kind.</summary>
    public bool TakesReceipts;

    private readonly int[] _delays;
    private readonly long _period;
    private readonly int _beat;

    // For each path, the latest sample for which a packet came in time.
    private readonly long[] _lastDue;

    public Arrivals(TableHeader table)
    {
        _delays = table.Delays;
        _period = table.SamplePeriodMicros;
        _beat = table.HasFailover ? table.Beat : 1;
        SentAt = new long[table.Paths];
        ArrivedAt = new long[table.Paths];
        _lastDue = new long[table.Paths];
    }

    public void Note(long controller, int path, long sentAt, long now, bool takesReceipts)
    {
        if (controller != Controller)
        {
            Welcome(controller, now);
        }

        TakesReceipts |= takesReceipts;
        if (sentAt > SentAt[path])
        {
            Newest = sentAt > SentAt[Newest] ? path : Newest;
            SentAt[path] = sentAt;
            ArrivedAt[path] = now;
        }
    }

    /// <summary>
    /// A late command is lost, so a path that is always late is missing. A request is judged as if it were one.
    /// </summary>
    /// <param name="packet">A fresh request or timed command.</param>
    /// <param name="claimedTime">When it left, on this node's clock.</param>
    /// <param name="lastOutput">The last sample whose output has been written.</param>
    public void NoteDue(Packet packet, long claimedTime, long lastOutput)
    {
        int path = packet.Bytes[Frame.PathAt];
        long due = packet.Length == SyncRequestLayout.Length
            ? ((claimedTime + (_period / 4)) / _period) + _delays[path]
            : BitConverter.ToInt64(packet.Bytes, TimedCommandLayout.Due);
        if (due > lastOutput && due > _lastDue[path])
        {
            _lastDue[path] = due;
        }
    }

    /// <summary>Nothing is known to be missing of any other controller.</summary>
    public void PutMissing(Packet receipt, long controller, long now)
    {
        long sample = now / _period;
        for (int path = 0; path < _lastDue.Length; path++)
        {
            long samples = controller == Controller ? sample - _lastDue[path] : 0;
            receipt.Bytes[ReceiptLayout.Missing + path] = PathHealth.MissingBeats(samples, _beat);
        }
    }

    private void Welcome(long controller, long now)
    {
        Controller = controller;
        TakesReceipts = false;

        // Its packets tell the time only once it has heard this node, which may take the slowest path's round trip.
        long firstDue = (now / _period) + (2 * NodeSettings.LongestDelay(_delays)) + _beat;
        for (int path = 0; path < _lastDue.Length; path++)
        {
            SentAt[path] = Never;
            _lastDue[path] = firstDue;
        }
    }
}
