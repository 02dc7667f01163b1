using System;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.InterpreterBenchmark;

/// <summary>
/// Grants the run, and sends a receipt a millisecond after each packet that asks for one, or with failover after every one.
/// </summary>
internal sealed class ScriptedActuator : ScriptedPeer
{
    private const int ReplyMicros = 1000;

    private readonly byte[][] _receipts;
    private readonly bool _unasked;
    private int _owed;

    public ScriptedActuator(TableHeader table)
    {
        _unasked = table.HasFailover;
        _receipts = new byte[table.Paths][];
        for (int path = 0; path < _receipts.Length; path++)
        {
            Packet receipt = Tagged(PacketKind.Receipt, table, ReceiptLayout.Length(table.Paths));
            receipt.PutLong(SyncReplyLayout.Controller, Id);
            receipt.PutLong(SyncReplyLayout.Boot, Id);
            receipt.Bytes[SyncReplyLayout.State] = (byte)NodeState.Running;
            receipt.Bytes[Frame.PathAt] = (byte)path;
            _receipts[path] = receipt.Bytes;
        }
    }

    public override bool Send(int peer, byte[] datagram, int length)
    {
        if (peer < _receipts.Length && (_unasked || (datagram[SyncRequestLayout.Answers] & SyncRequestLayout.WantsReceipt) != 0))
        {
            // Both clocks are the same, and the answer leaves at once.
            byte[] receipt = _receipts[peer];
            Array.Copy(datagram, SyncRequestLayout.SentAt, receipt, SyncReplyLayout.SentAt, 8);
            Array.Copy(datagram, SyncRequestLayout.SentAt, receipt, SyncReplyLayout.ActuatorTime, 8);
            Array.Copy(datagram, SyncRequestLayout.SentAt, receipt, ReceiptLayout.AnsweredAt, 8);
            _owed |= 1 << peer;
        }

        return true;
    }

    public void Drive(Node controller, int samples)
    {
        for (; samples > 0; samples--)
        {
            long next = controller.Poll();
            int owed = _owed;
            _owed = 0;
            for (int path = 0; owed != 0; path++, owed >>= 1)
            {
                if ((owed & 1) != 0)
                {
                    Now += ReplyMicros;
                    Waiting = _receipts[path];
                    next = controller.Poll();
                }
            }

            Now = next;
        }
    }
}
