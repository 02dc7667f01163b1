using System;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;
using static Gainc.OnInterpreter.Tests.Bench;

namespace Gainc.OnInterpreter.Tests;

/// <summary>Orders, the stream and uploads, on boards in memory.</summary>
[TestClass]
public class OrderTests
{
    private const int PeriodAt = 12;

    [TestMethod]
    public void Stop_OutlastsAPowerCutAndARecordedStart()
    {
        Bench actuator = Driving(out Bench controller);
        var bench = new Operator(actuator);
        Expect(Verdict.Done, bench.Give(OrderKind.Start));
        byte[] oldStart = bench.LastOrder;
        Expect(Verdict.Done, bench.Give(OrderKind.Stop));
        actuator.ExpectSafe();
        Expect(Verdict.Stale, bench.Send(oldStart));
        actuator.CutPower();
        RunBoth(actuator, controller, 24);
        Expect(Verdict.Stale, bench.Send(oldStart));
        actuator.ExpectSafe();
        Assert.AreEqual((int)Fault.Stopped, (int)actuator.Program.Node!.Fault);
        Expect(Verdict.Done, bench.Give(OrderKind.Start));
        RunBoth(actuator, controller, 12);
        actuator.ExpectLive();
    }

    [TestMethod]
    public void Zero_IsRefusedInARunAndMovesTheEncodersZeroOutsideOne()
    {
        string encoder =
            "sensor.3.pinA = 32\nsensor.3.pinB = 33\nsensor.3.scale = 1\nsensor.3.offset = 0\nsensor.3.zero = command\n";
        string analog = "sensor.3.channel = 3\nsensor.3.scale = -2e-3\nsensor.3.offset = 0\nsensor.3.average = 4\n";
        var actuator = new Bench(Configs.Actuator);
        var controller = new Bench(Configs.Without(Configs.Controller, analog) + encoder, actuator.Network);
        var bench = new Operator(controller);
        controller.Board.Channel(0).Counts = 2004;
        Connect(actuator, controller);
        RunBoth(actuator, controller, 12);
        actuator.ExpectSafe();
        Expect(Verdict.Done, bench.Give(OrderKind.Zero));
        RunBoth(actuator, controller, 24);
        actuator.ExpectLive();
        Expect(Verdict.Running, bench.Give(OrderKind.Zero));
    }

    [TestMethod]
    public void Stream_CarriesTheMeasurementAndEndsByItself()
    {
        Bench actuator = Driving(out Bench controller);
        var bench = new Operator(controller);
        Expect(Verdict.Done, bench.Give(OrderKind.Watch, 0, BitConverter.GetBytes(99L)));
        RunBoth(actuator, controller, 64);

        // Three seconds of two samples a batch. A record has 4 bytes, then 4 measurements and 2 commands.
        int batches = bench.Batches.Count;
        byte[] batch = (byte[])bench.Batches[5]!;
        Assert.IsTrue(batches is >= 29 and <= 31, batches + " batches");
        Assert.AreEqual(40 + (2 * 28) + 16, batch.Length);
        Assert.AreEqual(99L, BitConverter.ToInt64(batch, 8));
        Assert.AreEqual(2L, BitConverter.ToInt64((byte[])bench.Batches[6]!, 24) - BitConverter.ToInt64(batch, 24));
        Assert.AreEqual(7, (int)batch[40 + 28]);
        Assert.AreEqual(Bits.Of((0.5f * 2004) - 1000), BitConverter.ToInt32(batch, 40 + 28 + 4));
        RunBoth(actuator, controller, 6);
        Assert.AreEqual(batches, bench.Batches.Count);
    }

    [TestMethod]
    public void Upload_SwitchesToATableWhicheverItsIdsTopBit()
    {
        Bench actuator = Driving(out _);
        var bench = new Operator(actuator);
        Expect(Verdict.NotStopped, bench.Give(OrderKind.Store, 0, new byte[4]));
        bench.Give(OrderKind.Stop);
        for (int period = 50_001, topBits = 0; topBits != 3; period++)
        {
            byte[] table = TableWith(PeriodAt, period);
            topBits |= table[table.Length - 1] < 128 ? 1 : 2;
            Expect(Verdict.Done, bench.Upload(table));
            RestartWhenAsked(actuator);
            Expect(Verdict.Done, bench.Give(OrderKind.Ask));
            Assert.AreEqual(BitConverter.ToUInt32(table, table.Length - 4), bench.Table);
            Assert.AreEqual(period, BitConverter.ToInt32(actuator.Board.TableFile!, PeriodAt));
            actuator.ExpectSafe();
        }
    }

    [TestMethod]
    public void Upload_RefusesADamagedTableAndAnotherTrim()
    {
        Bench actuator = Driving(out _);
        var bench = new Operator(actuator);
        bench.Give(OrderKind.Stop);
        byte[] damaged = Vectors.Table();
        damaged[200] ^= 1;
        Expect(Verdict.Damaged, bench.Upload(damaged));

        // The trim follows 14 fixed words, 2 delays and a set point of 4.
        Expect(Verdict.NewLimits, bench.Upload(TableWith(4 * 20, Bits.Of(0.125f))));
        Assert.AreEqual(0, actuator.Board.Flash.OpenFiles);
    }

    [TestMethod]
    public void Upload_ThatDoesNotStartLeavesTheOldTable()
    {
        Bench actuator = Driving(out _);
        var bench = new Operator(actuator);
        bench.Give(OrderKind.Stop);
        Expect(Verdict.Done, bench.Upload(TableWith(PeriodAt, 1000)));
        Assert.IsFalse(actuator.Run(100, 10_000), "It did not restart.");
        actuator.CutPower();
        actuator.Board.SignMicros = 1000;
        RestartWhenAsked(actuator);
        Expect(Verdict.Done, bench.Give(OrderKind.Ask));
        Assert.AreEqual(Vectors.TableId, bench.Table);
        Assert.IsTrue(bench.LastAnswer[45] > 20 && bench.LastAnswer[46 + 6] == '6', "The reason is not fault 6.");
    }

    private static void Expect(Verdict expected, Verdict given) => Assert.AreEqual((int)expected, (int)given);

    private static void RestartWhenAsked(Bench board)
    {
        Assert.IsFalse(board.Run(100, 10_000), "It did not restart.");
        board.CutPower();
        board.Run(4, 10_000);
    }

    private static byte[] TableWith(int at, int word)
    {
        byte[] table = Vectors.Table();
        BitConverter.GetBytes(word).CopyTo(table, at);
        uint checksum = uint.MaxValue;
        for (int i = 0; i < table.Length - 4; i++)
        {
            checksum ^= table[i];
            for (int bit = 0; bit < 8; bit++)
            {
                checksum = (checksum & 1) == 0 ? checksum >> 1 : (checksum >> 1) ^ 0xEDB88320;
            }
        }

        BitConverter.GetBytes(~checksum).CopyTo(table, table.Length - 4);
        return table;
    }
}
