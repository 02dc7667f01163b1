using Gainc.Firmware.Hosting;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Links;
using Gainc.Simulation.Rig.Benches;

namespace Gainc.Simulation.Rig;

/// <summary>Sits on one path straight after the controller, and passes datagrams both ways as the link model says.</summary>
internal sealed class LinkEmulator(IStation station, int path, int delay, LinkModel model, Timeline timeline)
{
    // Far more than a loop ever has in flight: it only bounds what a stranger's junk can take.
    private const int MostInFlight = 10_000;

    private readonly PriorityQueue<(int Peer, byte[] Datagram), (long At, long Order)> _inFlight = new();
    private readonly byte[] _datagram = new byte[Frame.MaxBytes + 1];
    private long _accepted;

    public long Poll()
    {
        long now = station.NowMicros();
        if (station.Receive(_datagram) is >= Frame.HeaderBytes and int length && _inFlight.Count < MostInFlight)
        {
            Accept(_datagram[..length], now);
        }

        while (_inFlight.TryPeek(out (int Peer, byte[] Datagram) next, out (long At, long) due))
        {
            if (due.At > now)
            {
                return due.At;
            }

            _inFlight.Dequeue();
            station.Send(next.Peer, next.Datagram, next.Datagram.Length);
        }

        return long.MaxValue;
    }

    private void Accept(byte[] datagram, long now)
    {
        var kind = (PacketKind)datagram[Frame.KindAt];
        bool back = Frame.TravelsBack(kind);
        int dueAt = Frame.DueAt(kind);

        // A command names its own sample, so its fate does not depend on when the computer got round to it.
        long? sample = dueAt >= 0 && datagram.Length >= dueAt + sizeof(long)
            ? timeline.Of(BitConverter.ToInt64(datagram, Frame.RunAt), BitConverter.ToInt64(datagram, dueAt) - delay)
            : null;
        Direction direction = back ? Direction.ToController : Direction.ToActuator;
        foreach (Delivery delivery in model.Carry(datagram, path, direction, now, sample ?? timeline.At(now)))
        {
            _inFlight.Enqueue((back ? Peer.Previous : Peer.Next, delivery.Datagram), (delivery.AtMicros, _accepted++));
        }
    }
}
