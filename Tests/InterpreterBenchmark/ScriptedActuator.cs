using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.InterpreterBenchmark;

/// <summary>Answers each sync request a millisecond later, granting the run.</summary>
internal sealed class ScriptedActuator : ScriptedPeer
{
    private const int ReplyMicros = 1000;

    private readonly byte[] _reply, _buffer = new byte[Frame.MaxBytes];

    public ScriptedActuator(TableHeader table)
    {
        Packet reply = Tagged(PacketKind.SyncReply, table, SyncReplyLayout.Length);
        reply.PutLong(SyncReplyLayout.Boot, Id);
        reply.Bytes[SyncReplyLayout.State] = (byte)Firmware.Status.NodeState.Running;
        _reply = reply.Bytes;
    }

    public override bool Send(int peer, byte[] datagram, int length)
    {
        if (length == SyncRequestLayout.Length + Frame.TagBytes)
        {
            _reply[Frame.PathAt] = (byte)peer;
            Array.Copy(datagram, SyncRequestLayout.Controller, _reply, SyncReplyLayout.Controller, 16);
            Array.Copy(datagram, SyncRequestLayout.SentAt, _reply, SyncReplyLayout.ActuatorTime, 8);
            Waiting = _reply;
        }

        return true;
    }

    public void Drive(Node controller, int turns)
    {
        for (int left = turns * SampleBenchmark.SamplesEachTurn; left > 0; left--)
        {
            long next = controller.Poll();
            if (Waiting != null)
            {
                Now += ReplyMicros;
                next = controller.Poll();
            }

            Now = next;
        }
    }

    /// <summary>Only this peer's own part of <see cref="Drive"/>, and the calls of the law, the signer and the socket.</summary>
    public void Idle(NodeHost host, IControlLaw law, int turns)
    {
        IDatagramPort port = host.Port;
        ISigner signer = host.Signer;
        byte[] buffer = _buffer;
        float[] values = new float[0];
        for (int left = turns * SampleBenchmark.SamplesEachTurn / NodeSettings.DefaultSyncEvery; left > 0; left--)
        {
            for (int sample = NodeSettings.DefaultSyncEvery; sample > 0; sample--)
            {
                port.Receive(buffer);
                law.Evaluate(0, values, values);
                port.Send(0, signer.Sign(buffer), 0);
                port.Send(1, signer.Sign(buffer), 0);
                Now = Waiting == null ? left : 0;
            }

            signer.Sign(buffer);
            port.Send(0, buffer, SyncRequestLayout.Length + Frame.TagBytes);
            port.Receive(buffer);
            signer.Sign(buffer);
        }
    }
}
