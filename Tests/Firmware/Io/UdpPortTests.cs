using Gainc.Design;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Io;
using Gainc.Simulation.Hosting;

namespace Gainc.Firmware.Tests.Io;

[TestClass]
public sealed class UdpPortTests
{
    private const int PatienceMicros = 10_000_000;

    private readonly byte[] _buffer = new byte[4];

    [TestMethod]
    public void Datagrams_ArriveOneAtATimeCutToTheBuffer()
    {
        using UdpPort sender = Open(), receiver = Open();
        sender.SetPeer(0, Addresses.Of(receiver));
        Assert.AreEqual(-1, receiver.Receive(_buffer));
        foreach (int length in new[] { 0, 3, 6 })
        {
            Assert.IsTrue(sender.Send(0, [1, 2, 3, 4, 5, 6], length));
            Assert.IsTrue(receiver.Wait(PatienceMicros));
            Assert.AreEqual(Math.Min(length, 4), receiver.Receive(_buffer));
        }

        CollectionAssert.AreEqual(new byte[] { 1, 2, 3, 4 }, _buffer);
        Assert.IsFalse(sender.Send(1, _buffer, 4));
    }

    [TestMethod]
    public void PeerThatHasGone_DoesNotDisturbTheSocket()
    {
        using UdpPort port = Open();
        using (UdpPort gone = Open())
        {
            port.SetPeer(0, Addresses.Of(gone));
        }

        port.SetPeer(1, Addresses.Of(port));
        port.Send(0, _buffer, 4);
        Assert.IsTrue(port.Send(1, _buffer, 2));
        Assert.IsTrue(port.Wait(PatienceMicros));
        Assert.AreEqual(2, port.Receive(_buffer));
    }

    [TestMethod]
    public void FailedSend_RestsThatPeerAloneUntilItsTimeIsUp()
    {
        var clock = new SetClock();
        using UdpPort port = Addresses.Open("The test", clock, Addresses.Loopback());
        port.SetPeer(0, Addresses.Of(port));
        port.SetPeer(1, Addresses.Of(port));

        // No datagram is this long.
        Assert.IsFalse(port.Send(0, new byte[70_000], 70_000));
        clock.Micros += 9_999;
        Assert.AreEqual((false, true), (port.Send(0, _buffer, 4), port.Send(1, _buffer, 4)));
        clock.Micros++;
        Assert.IsTrue(port.Send(0, _buffer, 4));
    }

    [TestMethod]
    public void SendAndReceive_AllocateNothing()
    {
        using UdpPort port = Open();
        port.SetPeer(0, Addresses.Of(port));
        Exchange();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exchange();
        Assert.AreEqual(0, GC.GetAllocatedBytesForCurrentThread() - before);

        void Exchange()
        {
            port.Send(0, _buffer, 4);
            port.Wait(PatienceMicros);
            port.Receive(_buffer);
            port.Receive(_buffer);
        }
    }

    [TestMethod]
    public void PortInUse_IsRefusedWithItsAddress()
    {
        using UdpPort first = Open();
        var error = Assert.ThrowsExactly<CheckFailedException>(() => Open(Addresses.Of(first)));
        Assert.Contains($"{Addresses.Of(first)}: another program", error.Message);
    }

    private static UdpPort Open(UdpAddress? address = null) =>
        Addresses.Open("The test", new DesktopMachine(), address ?? Addresses.Loopback());

    private sealed class SetClock : IClock
    {
        public long Micros { get; set; }

        public long NowMicros() => Micros;
    }
}
