using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Status;

namespace Gainc.OnInterpreter.Tests;

/// <summary>The image's program on a board in memory.</summary>
internal sealed class Bench
{
    public const int Led = 2, Pwm = 25, Driver = 27;
    public const int SafeDutyBits = 0x3F400000;

    public readonly Network Network;
    public readonly TestBoard Board;

    public Bench(string? config, Network? shared = null)
    {
        Network = shared ?? new Network();
        Board = new TestBoard(Network, shared == null ? 1 : 2)
        {
            ConfigFile = config == null ? null : Configs.File(config),
            TableFile = Vectors.Table(),
        };
        Program = new BoardProgram(Board);
    }

    public BoardProgram Program { get; private set; }

    public string LastLine => (string)Board.Lines[Board.Lines.Count - 1]!;

    /// <summary>An actuator whose output is live, and its controller.</summary>
    public static Bench Driving(out Bench controller, string moreForBoth = "", string moreForActuator = "")
    {
        var actuator = new Bench(Configs.Actuator + moreForBoth + moreForActuator);
        controller = new Bench(Configs.Controller + "pin.stop = 18\n" + moreForBoth, actuator.Network);
        controller.Board.Channel(0).Counts = 2004;
        Connect(actuator, controller);
        RunBoth(actuator, controller, 12);
        actuator.ExpectLive();
        return actuator;
    }

    public static void Connect(Bench actuator, Bench controller)
    {
        controller.Board.Port.Link(0, actuator.Board.Port, 0, 10_000);
        controller.Board.Port.Link(1, actuator.Board.Port, 1, 20_000);
    }

    public static void RunBoth(Bench actuator, Bench controller, int samples)
    {
        for (int turn = 0; turn < 10 * samples; turn++)
        {
            controller.Program.Turn();
            actuator.Run(1, 5000);
        }
    }

    /// <summary>Only the flash, the switches and the sensors are left as they were.</summary>
    public void CutPower()
    {
        Board.Pin(Driver).Write(false);
        Program = new BoardProgram(Board);
    }

    /// <returns>False if the board restarts.</returns>
    public bool Run(int turns, long microsEach)
    {
        bool running = true;
        for (; running && turns > 0; turns--)
        {
            running = Program.Turn();
            Network.MoveTo(Network.Now + microsEach);
        }

        return running;
    }

    /// <summary>For faults under 10, whose flashes are all short: one code is three slots a flash and a pause of eight.</summary>
    public void ExpectHalt(Fault fault, string reason, int led = Led)
    {
        Assert.IsTrue(Run(2 + (3 * (int)fault) + 8, StatusLight.SlotMicros), "Restarted");
        Assert.AreEqual((int)fault, Board.Pin(led).Rises, "Flashes");
        Assert.IsTrue(Board.Said("Fault " + (int)fault + ": ") && Board.Said(reason), "It said: " + LastLine);
        Assert.IsNull(Program.Node);
    }

    public void ExpectLive()
    {
        Assert.IsTrue(Board.Pin(Driver).High, "The driver is off.");
        Assert.AreNotEqual(SafeDutyBits, Bits.Of(Board.Pin(Pwm).Duty));
    }

    public void ExpectSafe()
    {
        Assert.AreEqual(SafeDutyBits, Bits.Of(Board.Pin(Pwm).Duty));
        Assert.IsFalse(Board.Pin(Driver).High, "The driver is on.");
    }

    public void ExpectAlwaysSafe()
    {
        ExpectSafe();
        Assert.IsFalse(Board.Pin(Pwm).Moved || Board.Pin(Driver).Rises > 0, "The output has moved.");
    }
}
