using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using static Gainc.OnInterpreter.Tests.Bench;

namespace Gainc.OnInterpreter.Tests;

/// <summary>The image's whole program, from reset, on a board in memory.</summary>
[TestClass]
public class BoardTests
{
    [TestMethod]
    public void Start_WithNoConfigurationTouchesOnlyTheLed()
    {
        var bench = new Bench(null);
        bench.ExpectHalt(Fault.ConfigurationMissing, "node.cfg is not on the flash");
        for (int pin = 0; pin < 50; pin++)
        {
            Assert.AreEqual(pin == Led, bench.Board.Pin(pin).Opened, "Pin " + pin);
        }
    }

    [TestMethod]
    public void Start_WithADamagedConfigurationTrustsNoneOfItsPins()
    {
        var bench = new Bench(Configs.Actuator + "rubbish\n");
        bench.ExpectHalt(Fault.ConfigurationDamaged, "is not 'key = value'");
        Assert.IsFalse(bench.Board.Pin(Pwm).Opened, "Opened");
    }

    [TestMethod]
    public void Start_OnAnotherChipUsesThatChipsLedAndNoOtherPin()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Board.Target = "ESP32_C3";
        bench.ExpectHalt(Fault.ConfigurationDamaged, "not written for this board", led: 10);
        Assert.IsFalse(bench.Board.Pin(Pwm).Opened || bench.Board.Pin(Led).Opened, "Opened");
    }

    [TestMethod]
    public void Start_WithNoTableHoldsTheSafeOutput()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Board.TableFile = null;
        bench.ExpectHalt(Fault.TableMissing, "table.bin is not on the flash");
        bench.ExpectAlwaysSafe();
    }

    [TestMethod]
    public void Start_WithADamagedTableHoldsTheSafeOutput()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Board.TableFile![200] ^= 1;
        bench.ExpectHalt(Fault.TableDamaged, "damaged");
        bench.ExpectAlwaysSafe();
    }

    [TestMethod]
    public void Start_ClosesATableThatItRefuses()
    {
        // The first byte is refused at once, and the other only by the checksum.
        foreach (int damaged in new[] { 0, 200 })
        {
            var bench = new Bench(Configs.Controller);
            bench.Board.TableFile![damaged] ^= 1;
            bench.ExpectHalt(Fault.TableDamaged, "table.bin");
            Assert.AreEqual(0, bench.Board.Flash.OpenFiles);
        }

        Bench other = Generated(Vectors.TableId + 1);
        other.ExpectHalt(Fault.LawMismatch, "belongs to table");
        Assert.AreEqual(0, other.Board.Flash.OpenFiles);
    }

    [TestMethod]
    public void Start_OutOfMemoryStaysSafeUnderItsOwnFault()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Board.HeapFull = true;
        Assert.IsTrue(bench.Run(100, StatusLight.SlotMicros), "Restarted");
        Assert.IsTrue(bench.Board.Said("Fault 31: The heap is full."), "No message");
        bench.ExpectAlwaysSafe();
    }

    [TestMethod]
    public void Start_TimesALawWithAnEstimatorFailoverAndLimits()
    {
        // The stand-in measurements are far outside its state limits, which must not keep the loop from closing.
        Compensator law = FailingOverLaw.Create();
        foreach (string role in new[] { "controller", "actuator" })
        {
            var board = new TestBoard(new Network(), 1) { SignMicros = 1000 };
            NodeConfig config = Configs.Parse(Configs.Base + Configs.Paths + "role = " + role + "\n");
            var host = new NodeHost(board, board.Port, board, board);
            long micros = new StepMeter(board, config, host, law.Header, role == "controller" ? law : null).Measure();

            // A command and a report on each of two paths, and the telemetry.
            Assert.IsTrue(micros >= 5000, role + " took " + micros);
        }
    }

    [TestMethod]
    public void Start_TimesTheTelemetry()
    {
        string silent = Configs.Without(Configs.Actuator, "monitor = 192.0.2.9:47009\n");
        Assert.AreEqual(1000, TimedMicros(Configs.Actuator, 1000, 0) - TimedMicros(silent, 1000, 0));
    }

    [TestMethod]
    public void Start_TimesTheSwitchesAndIgnoresWhatTheySay()
    {
        Assert.AreEqual(2000, TimedMicros(Configs.Actuator + "pin.enable = 19\n", 0, 1000));
        Assert.AreEqual(2000, TimedMicros(Configs.Controller + "pin.stop = 18\npin.enable = 19\n", 0, 1000));
    }

    [TestMethod]
    public void Start_LeavesAServosPwmCycleOutOfTheTiming()
    {
        var bench = new Bench(Configs.Actuator + "pwmFrequency = 50\n");
        bench.Board.RestMicros = 10_000;
        bench.Run(3, 1000);
        Assert.IsTrue(bench.Board.Said("A sample's work takes 0 us"), "It said: " + bench.LastLine);
    }

    [TestMethod]
    public void Start_RefusesAGeneratedLawThatIsAbsentOrForAnotherTable()
    {
        new Bench(Configs.Controller + "law = generated\n").ExpectHalt(Fault.LawMismatch, "has no generated law");
        Generated(Vectors.TableId + 1).ExpectHalt(Fault.LawMismatch, "belongs to table");
        Bench right = Generated(Vectors.TableId);
        right.Run(3, 1000);
        Assert.IsNotNull(right.Program.Node);
    }

    [TestMethod]
    public void Start_RefusesAPeriodThatCannotBeKept()
    {
        // Both ends sign or check at least two packets in a busy sample, and at most eight.
        foreach (string config in new[] { Configs.Actuator, Configs.Controller })
        {
            var slow = new Bench(config);
            slow.Board.SignMicros = 18_000;
            slow.ExpectHalt(Fault.PeriodTooShort, "of 50000 us, and may take 70%");
            var quick = new Bench(config);
            quick.Board.SignMicros = 4000;
            quick.Run(3, 1000);
            Assert.IsNotNull(quick.Program.Node);
        }
    }

    [TestMethod]
    public void Start_MeasuresTheStepWithoutMovingOrSending()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Run(2, 1000);
        Assert.IsTrue(bench.Board.Said("A sample's work takes") && bench.Program.Node != null, "Not started");
        Assert.AreEqual(0, bench.Board.Port.Sent);
        bench.ExpectAlwaysSafe();
    }

    [TestMethod]
    public void Start_KeepsTryingTheNetworkAndNeverShowsASecret()
    {
        var bench = new Bench(Configs.Relay);
        bench.Board.WifiRefusal = "Refused.";
        bench.ExpectHalt(Fault.NoNetwork, "Refused. Trying again.", led: 4);
        bench.Board.WifiRefusal = null;
        bench.Run(40, StatusLight.SlotMicros);
        Assert.IsTrue(bench.Board.Said("No fault.") && bench.Board.Pin(4).High, "Not running");
        Assert.IsFalse(bench.Board.Said("p#ss") || bench.Board.Said("0405060708"), "A secret was shown.");
    }

    [TestMethod]
    public void Start_RestartsWhenTheNetworkStaysAway()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Board.WifiRefusal = "Refused.";
        Assert.IsFalse(bench.Run(2000, StatusLight.SlotMicros), "No restart");
        Assert.AreEqual(BoardProgram.JoinsBeforeRestart, bench.Board.Joins);
        Assert.IsTrue(bench.Board.Said("Fault 7: Refused. Restarting."), "No message");
        bench.ExpectAlwaysSafe();
    }

    [TestMethod]
    public void Start_HoldsBackOnlyWhatALargeHeapHasToSpare()
    {
        var board = new TestBoard(new Network(), 1) { FreeHeap = WorkingHeap.MostFreeBytes };
        Assert.AreEqual(0, new WorkingHeap(board).HeldBackBytes);
        board.FreeHeap += 50_000;
        int held = new WorkingHeap(board).HeldBackBytes;
        Assert.IsTrue(held is > 40_000 and <= 50_000, "Held " + held);
    }

    [TestMethod]
    public void Start_WithTheSiteNotFilledInSaysSo() =>
        new Bench(Configs.Base + "role = relay\nnext = 127.0.0.1:1\nprevious = 127.0.0.1:2\n")
            .ExpectHalt(Fault.NoNetwork, "Fill in site.json");

    [TestMethod]
    public void Start_RestartsForNewWifiSettings()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Board.WifiChanges = true;
        Assert.IsFalse(bench.Program.Turn(), "No restart");
        bench.ExpectAlwaysSafe();
    }

    [TestMethod]
    public void Start_WithAPinThatFailsBlinksAndRestarts()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Board.Pin(Pwm).Broken = true;
        Assert.IsFalse(bench.Run(50, StatusLight.SlotMicros), "No restart");
        Assert.AreEqual((int)Fault.Hardware, bench.Board.Pin(Led).Rises);
        Assert.IsFalse(bench.Board.Pin(Driver).High, "Enabled");
    }

    [TestMethod]
    public void Loop_DrivesThePinsUntilTheEmergencyStop()
    {
        Bench actuator = Driving(out Bench controller);
        int collections = actuator.Board.Collections + controller.Board.Collections;
        RunBoth(actuator, controller, 4);
        Assert.AreEqual(collections, actuator.Board.Collections + controller.Board.Collections, "Collections");
        actuator.Board.StopPressed = true;
        actuator.Program.Turn();
        actuator.ExpectSafe();
    }

    [TestMethod]
    public void Loop_ReadsTheStopEveryFiveMillisecondsHoweverFastItPolls()
    {
        Bench actuator = Driving(out _);
        actuator.Board.StopReads = 0;
        actuator.Run(201, 100);
        Assert.AreEqual(5, actuator.Board.StopReads);
        Assert.IsTrue(actuator.Board.Pin(Driver).High, "The driver is off.");
        actuator.Board.StopPressed = true;
        actuator.Run(50, 100);
        actuator.ExpectSafe();
    }

    [TestMethod]
    public void Loop_KeptPollingSeesTheStopAndReturnsOnceASlotOfTheLight()
    {
        Bench actuator = Driving(out _);
        actuator.Board.SwitchMicros = 5000;
        Assert.IsTrue(actuator.Program.Turn(keepPolling: true), "Restarted");
        long start = actuator.Board.NowMicros();
        actuator.Board.StopPressed = true;
        Assert.IsTrue(actuator.Program.Turn(keepPolling: true), "Restarted");
        long micros = actuator.Board.NowMicros() - start;
        Assert.IsTrue(micros >= StatusLight.SlotMicros && micros < 2 * StatusLight.SlotMicros, "It took " + micros);
        Assert.AreEqual((int)Fault.EmergencyStop, (int)actuator.Program.Node!.Fault);
    }

    [TestMethod]
    public void Loop_GoesSafeWhenASensorIsShorted()
    {
        Bench actuator = Driving(out Bench controller);
        controller.Board.Channel(0).Counts = 4095;
        RunBoth(actuator, controller, 4);
        actuator.ExpectSafe();
    }

    [TestMethod]
    public void Loop_OnAnExceptionGoesSafeAtOnceThenRestarts()
    {
        Bench actuator = Driving(out _);
        actuator.Board.StopBroken = true;
        Assert.IsTrue(actuator.Program.Turn(), "It must blink first.");
        actuator.ExpectSafe();
        int rises = actuator.Board.Pin(Led).Rises;
        Assert.IsFalse(actuator.Run(50, StatusLight.SlotMicros), "No restart");
        Assert.AreEqual((int)Fault.Crash, actuator.Board.Pin(Led).Rises - rises);
        Assert.IsTrue(actuator.Board.Said("Fault 9: System.InvalidOperationException"), "No message");
    }

    [TestMethod]
    public void Loop_WhenTheDriverPinFailsStillSetsTheSafeDuty()
    {
        Bench actuator = Driving(out Bench controller);
        actuator.Board.Pin(Driver).Broken = true;
        RunBoth(actuator, controller, 2);
        Assert.AreEqual(SafeDutyBits, Bits.Of(actuator.Board.Pin(Pwm).Duty));
    }

    [TestMethod]
    public void Loop_WithTheNetworkDownCarriesOnAndSaysSo()
    {
        var bench = new Bench(Configs.Actuator);
        bench.Run(40, StatusLight.SlotMicros + 10_000);
        bench.Board.NetworkDown = true;
        Assert.IsTrue(bench.Run(40, StatusLight.SlotMicros + 10_000), "Restarted");
        Assert.IsTrue(bench.Board.Said("Fault 10") && bench.Board.Said("Fault 7"), "No message");
        bench.ExpectAlwaysSafe();
    }

    private static int TimedMicros(string config, long signMicros, long switchMicros)
    {
        const string Takes = "A sample's work takes ";
        var bench = new Bench(config);
        bench.Board.SignMicros = signMicros;
        bench.Board.SwitchMicros = switchMicros;
        bench.Board.StopPressed = bench.Board.SwitchedOff = true;
        bench.Run(2, 1000);
        foreach (string line in bench.Board.Lines)
        {
            if (line.IndexOf(Takes) >= 0)
            {
                return int.Parse(line.Substring(Takes.Length).Split(' ')[0]);
            }
        }

        return -1;
    }

    private static Bench Generated(uint tableId)
    {
        var bench = new Bench(Configs.Controller + "law = generated\n");
        bench.Board.GeneratedLaw = ControlTable.Load(new ArraySource(Vectors.Table()));
        bench.Board.GeneratedFor = tableId;
        return bench;
    }
}
