using Gainc.Firmware.Configuration;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;
using static Gainc.OnInterpreter.Tests.SignalTests;

namespace Gainc.OnInterpreter.Tests;

/// <summary>Quadrature encoders, edge by edge, and the AS5600, register by register.</summary>
[TestClass]
public class EncoderTests
{
    private const int A = 32, B = 33, Sda = 21;
    private const long Period = 50_000;
    private const string Encoder = "sensor.1.pinA = 32\nsensor.1.pinB = 33\n";
    private const string Magnetic = "sensor.1.sda = 21\nsensor.1.scl = 22\n";
    private const string InCounts = "sensor.1.scale = 1\nsensor.1.offset = 0\n", WithRate = "sensor.2.derivativeOf = 1\n";

    // In degrees from upright, with 36 counts a turn. It is zeroed while it hangs.
    private const string Pendulum = Encoder + "sensor.1.scale = 10\nsensor.1.offset = 180\nsensor.1.wrap = yes\n"
        + "sensor.1.countsPerTurn = 36\nsensor.1.turnFrom = -36\n";

    [TestMethod]
    public void Encoder_CountsFourEdgesACycleWithTheirSign()
    {
        var shaft = new Shaft(Encoder + "sensor.1.scale = -0.5\nsensor.1.offset = 3\nsensor.1.zero = start\n");
        shaft.Expect(3);
        shaft.Turn(9);
        shaft.Expect(-1.5f);
        shaft.Turn(-14);
        shaft.Expect(5.5f);
    }

    [TestMethod]
    public void Encoder_DoesNotDriftWithChatterOnAnyEdge()
    {
        var shaft = new Shaft(Encoder + InCounts + "sensor.1.zero = start\n");
        for (int edge = 0; edge < 4; edge++)
        {
            for (int bounce = 0; bounce < 5; bounce++)
            {
                shaft.Turn(1);
                shaft.Turn(-1);
            }

            shaft.Expect(edge);
            shaft.Turn(1);
        }
    }

    [TestMethod]
    public void Encoder_ReadsAgainWhenItMeetsTheCountersCarry()
    {
        var shaft = new Shaft(Encoder + InCounts + "sensor.1.zero = start\n");
        shaft.Board.Pin(B).Counts = 32_760;
        shaft.Expect(32_760);
        shaft.Board.Pin(B).Glitch = 32_767;
        shaft.Expect(32_760);
    }

    [TestMethod]
    public void Pendulum_IsUprightWhicheverWayItIsLifted()
    {
        var shaft = new Shaft(Pendulum + "sensor.1.zero = start\n");
        shaft.Turn(17);
        shaft.Expect(-10);
        shaft.Turn(-36);
        shaft.Expect(-10);
        shaft.Turn(1);
        shaft.Expect(0);

        // A float could not count this far.
        shaft.Board.Pin(B).Counts += (36 * 50_000_000) + 1;
        shaft.Expect(10);
    }

    [TestMethod]
    public void Rate_TakesTheShorterWayRoundTheWrap()
    {
        var shaft = new Shaft(Pendulum + "sensor.1.zero = start\n" + WithRate);
        shaft.Turn(-1);
        shaft.Read();
        foreach (int counts in new[] { 2, -2, 1 })
        {
            shaft.Turn(counts);
            Assert.IsTrue(shaft.Read(), "No reading");
            ExpectNear(counts, shaft.Values[1] / 200);
        }
    }

    [TestMethod]
    public void Speed_StaysExactHoweverFarTheShaftHasTurned()
    {
        var shaft = new Shaft(
            Encoder + "sensor.1.scale = 0.001\nsensor.1.offset = 0\nsensor.1.zero = never\nsensor.1.speed = yes\n");
        shaft.Board.Pin(B).Counts = (1 << 30) - 7500;
        Assert.IsFalse(shaft.Read(), "One reading gives no speed.");
        foreach (int counts in new[] { 5000, 5000, 5001, -9000 })
        {
            shaft.Board.Pin(B).Counts += counts;
            Assert.IsTrue(shaft.Read(), "No reading");
            ExpectNear(counts / 1000f, shaft.Values[0] / 20);
        }
    }

    [TestMethod]
    public void ZeroOnCommand_GivesNothingUntilThenAndNoJumpInTheRate()
    {
        var shaft = new Shaft(Pendulum + "sensor.1.zero = command\n" + WithRate);
        for (int order = 0; order < 2; order++)
        {
            shaft.Turn(7);
            shaft.Read();
            Assert.AreEqual(order == 1, shaft.Read(), "Reads");
            Assert.AreEqual(order == 0, shaft.Sensors.AwaitsZero, "Awaits");
            Assert.IsTrue(shaft.Sensors.Zero(), "Refused");
            Assert.IsFalse(shaft.Read(), "One reading gives no rate.");
            shaft.Expect(-180);
            ExpectNear(0, shaft.Values[1]);
        }
    }

    [TestMethod]
    public void ZeroOnCommand_HoldsTheLoopUnderItsOwnFault()
    {
        var actuator = new Bench(Configs.Actuator);
        var controller = new Bench(
            Configs.Base + Configs.Wifi + Configs.Paths + "role = controller\n" + Encoder
            + "sensor.1.scale = 1\nsensor.1.offset = 2\nsensor.1.zero = command\n"
            + WithRate + "sensor.3.derivativeOf = 1\nsensor.4.derivativeOf = 1\n",
            actuator.Network);
        Bench.Connect(actuator, controller);
        Bench.RunBoth(actuator, controller, 12);
        actuator.ExpectAlwaysSafe();
        Assert.AreEqual((int)Fault.NotZeroed, (int)controller.Program.Node!.Fault);
    }

    [TestMethod]
    public void Encoder_IsRefusedOnAChipWithNoCounter()
    {
        var bench = new Bench(
            Configs.Without(Configs.Base, "chip = esp32\n") + "chip = esp32c3\n" + Configs.Paths + "role = controller\n"
            + Encoder + InCounts + "sensor.1.zero = start\n");
        bench.Board.Target = "ESP32_C3";
        bench.ExpectHalt(Fault.ConfigurationDamaged, "no pulse counters", led: 10);
    }

    [TestMethod]
    public void As5600_CountsTurnsFromItsAbsoluteAngle()
    {
        var shaft = new Shaft(Magnetic + InCounts + "sensor.1.zero = never\nsensor.1.turnFrom = -2048\n", angle: 4000);
        shaft.Expect(-96);
        int[] angles = { 100, 2000, 4000, 1000, 3100 }, counts = { 100, 2000, 4000, 5096, 3100 };
        for (int i = 0; i < angles.Length; i++)
        {
            shaft.Point(angles[i]);
            shaft.Expect(counts[i]);
        }

        Assert.IsFalse(shaft.Sensors.Zero(), "It has no zero.");
    }

    [TestMethod]
    public void As5600_ZeroesAtStartAndWraps()
    {
        var shaft = new Shaft(
            Magnetic + InCounts + "sensor.1.zero = start\nsensor.1.wrap = yes\nsensor.1.turnFrom = -2048\n", angle: 3000);
        shaft.Expect(0);
        shaft.Point(900);
        shaft.Expect(1996);
        shaft.Point(1000);
        shaft.Expect(-2000);
    }

    [TestMethod]
    public void As5600_WithNoAnswerGivesNothingAndWithNoMagnetIsBroken()
    {
        var shaft = new Shaft(Magnetic + InCounts + "sensor.1.zero = start\n", angle: 500);
        shaft.Board.Pin(Sda).Registers = null;
        Assert.IsFalse(shaft.Read() || shaft.Sensors.Zero(), "Silent");
        shaft.Point(2500, status: 0x10);
        Assert.IsTrue(shaft.Read() && float.IsNaN(shaft.Values[0]), "No magnet");
        Assert.IsFalse(shaft.Sensors.Zero(), "Zeroed with no magnet");
        shaft.Point(510);
        shaft.Expect(10);
    }

    [TestMethod]
    public void As5600_ThatIsAbsentAtStartIsNamed()
    {
        var bench = new Bench(
            Configs.Base + Configs.Wifi + Configs.Paths + "role = controller\n" + Magnetic + InCounts + "sensor.1.zero = never\n"
            + WithRate + "sensor.3.derivativeOf = 1\nsensor.4.derivativeOf = 1\n");
        Assert.IsFalse(bench.Run(50, StatusLight.SlotMicros), "No restart");
        Assert.IsTrue(bench.Board.Said("Fault 8: "), bench.LastLine);
        Assert.IsTrue(bench.Board.Said("AS5600 on GPIO 21 and 22 does not answer"), bench.LastLine);
    }

    private sealed class Shaft
    {
        public readonly TestBoard Board = new(new Network(), 1);
        public readonly float[] Values = new float[2];
        public readonly SensorBank Sensors;

        private long _now;
        private int _edges;

        public Shaft(string sensors, int angle = 0)
        {
            Point(angle);
            Wiring wiring = Configs.Parse(Configs.Base + Configs.Paths + "role = controller\n" + sensors).Wiring;
            Sensors = new SensorBank(wiring.Sensors, Board, Period);
        }

        /// <summary>Forwards, A and B go 00, 10, 11, 01.</summary>
        public void Turn(int edges)
        {
            for (int end = _edges + edges; _edges != end;)
            {
                _edges += edges > 0 ? 1 : -1;
                Board.Pin(A).Write((_edges & 3) is 1 or 2);
                Board.Pin(B).Write((_edges & 3) is 2 or 3);
            }
        }

        /// <summary>The data sheet's STATUS is at 0x0B, and its RAW ANGLE at 0x0C, high byte first.</summary>
        public void Point(int angle, byte status = 0x20)
        {
            byte[] registers = Board.Pin(Sda).Registers = new byte[16];
            registers[0x0B] = status;
            registers[0x0C] = (byte)(angle >> 8);
            registers[0x0D] = (byte)angle;
        }

        public bool Read() => Sensors.Read(_now += Period, Values);

        public void Expect(float value)
        {
            Assert.IsTrue(Read(), "No reading");
            ExpectNear(value, Values[0]);
        }
    }
}
