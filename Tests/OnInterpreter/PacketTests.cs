using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.OnInterpreter.Tests;

[TestClass]
public class PacketTests
{
    private const uint TableId = 0xF1E2D3C4;

    [TestMethod]
    public void Put_WritesLittleEndianBytes()
    {
        var packet = new Packet(PacketKind.Command, TableId, 40);
        packet.PutLong(16, -0x0102030405060708);
        packet.PutCount(24, 0xFFFFFFFE);
        packet.PutMicros(28, 1L << 32);
        packet.PutFloats(32, new[] { 9f, -1.5f }, 1, 1);
        packet.PutMicros(36, -(1L << 32));
        Assert.AreEqual("C4D3E2F1", Hex(packet.Bytes, Frame.TableAt, 4));
        Assert.AreEqual("F8F8F9FAFBFCFDFE" + "FEFFFFFF" + "FFFFFF7F" + "0000C0BF" + "00000080", Hex(packet.Bytes, 16, 24));
    }

    [TestMethod]
    public void Open_TakesWhatWasSent()
    {
        var receiver = new End(TableId, 1);
        Packet? packet = receiver.Open(new End(TableId, 1).Command());
        Assert.IsNotNull(packet);
        Assert.AreEqual((1L << 32) + 5, BitConverter.ToInt64(packet!.Bytes, CommandLayout.Due));
    }

    [TestMethod]
    public void Open_RefusesAnyChangedByte()
    {
        var receiver = new End(TableId, 1);
        for (int at = 0; at < CommandLayout.Length(1) + Frame.TagBytes; at++)
        {
            byte[] datagram = receiver.Command();
            datagram[at] ^= 0x80;
            Assert.IsNull(receiver.Open(datagram), "Byte " + at);
        }
    }

    [TestMethod]
    public void Open_CountsEachRefusalApart()
    {
        var receiver = new End(TableId, 1);
        byte[] later = receiver.Command(), cut = new byte[later.Length - 1];
        Array.Copy(later, 0, cut, 0, cut.Length);
        later[Frame.VersionAt]++;
        receiver.ExpectRefusal(new End(TableId, 2).Command(), Counter.WrongKey);
        receiver.ExpectRefusal(new End(TableId & 0x7FFFFFFF, 1).Command(), Counter.WrongTable);
        receiver.ExpectRefusal(later, Counter.WrongVersion);
        receiver.ExpectRefusal(cut, Counter.Truncated);
        receiver.ExpectRefusal(new byte[0], Counter.Empty);
        receiver.ExpectRefusal(new byte[2000], Counter.Oversized);
    }

    [TestMethod]
    public void Counters_Wrap()
    {
        var counters = new Counters(1);
        counters.Add(Counter.Overruns, int.MaxValue);
        counters.Add(Counter.Overruns);
        Assert.AreEqual(1L << 31, (long)counters.Of(Counter.Overruns));
        counters.Add(Counter.Overruns, int.MaxValue);
        Assert.AreEqual((1L << 32) - 1, (long)counters.Of(Counter.Overruns));
        counters.Add(Counter.Overruns);
        Assert.AreEqual(0L, (long)counters.Of(Counter.Overruns));
        counters.Add(Counter.Overruns, (1L << 32) + 9);
        Assert.AreEqual(9L, (long)counters.Of(Counter.Overruns));
    }

    private static string Hex(byte[] bytes, int first, int count)
    {
        string text = "";
        for (int i = 0; i < count; i++)
        {
            text += bytes[first + i].ToString("X2");
        }

        return text;
    }

    private sealed class End
    {
        private readonly Computer _computer = new(new Network(), 1);
        private readonly Counters _counters = new(1);
        private readonly Channel _channel;
        private byte[] _sent = new byte[0];

        public End(uint tableId, int key)
        {
            _channel = new Channel(new NodeHost(_computer, _computer.Port, new PlainSigner(key), _computer), tableId, _counters);
            _channel.Expect(PacketKind.Command, CommandLayout.Length(1));
            _computer.Port.Tap = (_, datagram) => (_sent = datagram) == null;
        }

        public byte[] Command()
        {
            Packet packet = _channel.Outgoing(PacketKind.Command, CommandLayout.Length(1));
            packet.PutLong(CommandLayout.Due, (1L << 32) + 5);
            _channel.Send(0, packet);
            return _sent;
        }

        public Packet? Open(byte[] datagram)
        {
            _computer.Port.Deliver(datagram);
            return _channel.Open(_channel.Receive());
        }

        public void ExpectRefusal(byte[] datagram, Counter counter)
        {
            Assert.IsNull(Open(datagram), "Accepted for counter " + (int)counter);
            Assert.AreEqual(1L, (long)_counters.Of(counter), "Counter " + (int)counter);
        }
    }
}
