using Gainc.Firmware.Nodes;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.InterpreterBenchmark;

/// <summary>Sends a command down each path in every sample, and sync requests as a controller does.</summary>
internal sealed class ScriptedController : ScriptedPeer
{
    private readonly Packet _command, _request;
    private readonly int[] _delays;
    private readonly byte[] _buffer = new byte[Frame.MaxBytes];
    private long _sample;

    public ScriptedController(TableHeader table)
    {
        _delays = table.Delays;
        _command = Tagged(PacketKind.Command, table, CommandLayout.Length(table.Inputs));
        _request = Tagged(PacketKind.SyncRequest, table, SyncRequestLayout.Length);
        _request.PutLong(SyncRequestLayout.Controller, Id);
        _request.PutLong(SyncRequestLayout.Boot, Id);
        _request.Bytes[SyncRequestLayout.Intent] = (byte)SyncIntent.Drive;
    }

    public override bool Send(int peer, byte[] datagram, int length) => true;

    /// <param name="actuator">Or null, to do only this peer's own work and the calls that an actuator makes on it.</param>
    /// <param name="turns">How many seconds.</param>
    public void Drive(Node? actuator, int turns)
    {
        for (int left = turns * SampleBenchmark.SamplesEachTurn; left > 0; left--)
        {
            Now = ++_sample * SampleBenchmark.PeriodMicros;
            Deliver(actuator, null);
            for (int path = 0; path < _delays.Length; path++)
            {
                _command.Bytes[Frame.PathAt] = (byte)path;
                _command.PutLong(CommandLayout.Due, _sample + _delays[path]);
                Deliver(actuator, _command.Bytes);
            }

            if (_sample % NodeSettings.DefaultSyncEvery == 0)
            {
                _request.PutLong(SyncRequestLayout.SentAt, Now);
                Deliver(actuator, _request.Bytes);
            }
        }
    }

    private void Deliver(Node? actuator, byte[]? datagram)
    {
        Waiting = datagram;
        if (actuator != null)
        {
            actuator.Poll();
        }
        else if (Receive(_buffer) > 0)
        {
            Sign(_buffer);
        }
    }
}
