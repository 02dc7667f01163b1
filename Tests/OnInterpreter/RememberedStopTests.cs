using Gainc.Firmware.Status;
using static Gainc.OnInterpreter.Tests.Bench;

namespace Gainc.OnInterpreter.Tests;

/// <summary>The emergency stop through power cuts, on two boards in memory.</summary>
[TestClass]
public class RememberedStopTests
{
    // Enough for a lost run to time out and a new one to start.
    private const int Settle = 24;

    [TestMethod]
    public void Stop_OutlastsAPowerCutUntilTheEnableSwitchIsCycled()
    {
        Bench actuator = Remembering(out Bench controller);
        actuator.Board.StopPressed = true;
        RunBoth(actuator, controller, 4);
        actuator.Board.StopPressed = false;
        actuator.CutPower();
        controller.CutPower();
        ExpectStopped(actuator, controller);
        Cycle(actuator, controller);
        ExpectRunning(actuator, controller);
    }

    [TestMethod]
    public void Stop_ThatCutsTheBoardsOwnPowerIsRememberedToo()
    {
        Bench actuator = Remembering(out Bench controller);
        actuator.CutPower();
        ExpectStopped(actuator, controller);
        Cycle(actuator, controller);
        ExpectRunning(actuator, controller);
    }

    [TestMethod]
    public void Stop_IsNotClearedWhileItsCircuitIsOpenOrByClosingIt()
    {
        Bench actuator = Remembering(out Bench controller);
        actuator.Board.StopPressed = true;
        Cycle(actuator, controller);
        actuator.Board.StopPressed = false;
        ExpectStopped(actuator, controller);
        Cycle(actuator, controller);
        ExpectRunning(actuator, controller);
    }

    [TestMethod]
    public void Stop_AtTheControllerIsKeptByTheActuator()
    {
        Bench actuator = Remembering(out Bench controller);
        controller.Board.StopPressed = true;
        RunBoth(actuator, controller, 4);
        Cycle(actuator, controller);
        ExpectStopped(actuator, controller);
        controller.Board.StopPressed = false;
        controller.CutPower();
        ExpectStopped(actuator, controller);
        Cycle(actuator, controller);
        ExpectRunning(actuator, controller);
    }

    [TestMethod]
    public void Stop_WhileSwitchedOffIsRemembered()
    {
        Bench actuator = Remembering(out Bench controller);
        Switch(actuator, controller, on: false);
        actuator.Board.StopPressed = true;
        RunBoth(actuator, controller, 2);
        actuator.Board.StopPressed = actuator.Board.SwitchedOff = false;
        actuator.CutPower();
        ExpectStopped(actuator, controller);
    }

    [TestMethod]
    public void Stop_WhenClearedLeavesAnEarlierLatchInForce()
    {
        Bench actuator = Driving(out Bench controller, "rememberStop = yes\nlatch = yes\n", "pin.enable = 19\n");
        actuator.Run(10 * Settle, 5000);
        controller.CutPower();
        actuator.Board.StopPressed = true;
        RunBoth(actuator, controller, 4);
        actuator.Board.StopPressed = false;
        Cycle(actuator, controller);
        RunBoth(actuator, controller, Settle);
        actuator.ExpectSafe();
        Assert.AreEqual((int)Fault.LinkLost, (int)actuator.Program.Node!.Fault);
    }

    [TestMethod]
    public void Stop_OfASoundRunIsClearedUnderALatchToo()
    {
        Bench actuator = Driving(out Bench controller, "rememberStop = yes\nlatch = yes\n", "pin.enable = 19\n");
        actuator.Board.StopPressed = true;
        RunBoth(actuator, controller, 4);
        actuator.Board.StopPressed = false;
        Cycle(actuator, controller);
        ExpectRunning(actuator, controller);
    }

    [TestMethod]
    public void PowerCut_AfterSwitchingOffLeavesNoStopAndARunWritesNothing()
    {
        Bench actuator = Remembering(out Bench controller);
        Assert.AreEqual(1, actuator.Board.Flash.Changes);
        Switch(actuator, controller, on: false);
        actuator.CutPower();
        actuator.Board.SwitchedOff = false;
        ExpectRunning(actuator, controller);
        Assert.AreEqual(3, actuator.Board.Flash.Changes);
    }

    [TestMethod]
    public void WithoutTheKey_APowerCutClearsTheStop()
    {
        Bench actuator = Driving(out Bench controller);
        actuator.Board.StopPressed = true;
        RunBoth(actuator, controller, 4);
        actuator.Board.StopPressed = false;
        actuator.CutPower();
        controller.CutPower();
        ExpectRunning(actuator, controller);
        Assert.AreEqual(0, actuator.Board.Flash.Changes);
    }

    private static Bench Remembering(out Bench controller) =>
        Driving(out controller, "rememberStop = yes\n", "pin.enable = 19\n");

    private static void Switch(Bench actuator, Bench controller, bool on)
    {
        actuator.Board.SwitchedOff = !on;
        RunBoth(actuator, controller, 3);
    }

    private static void Cycle(Bench actuator, Bench controller)
    {
        Switch(actuator, controller, on: false);
        Switch(actuator, controller, on: true);
    }

    private static void ExpectStopped(Bench actuator, Bench controller)
    {
        int rises = actuator.Board.Pin(Driver).Rises;
        RunBoth(actuator, controller, Settle);
        actuator.ExpectSafe();
        Assert.AreEqual(rises, actuator.Board.Pin(Driver).Rises, "It ran");
        Assert.AreEqual((int)Fault.EmergencyStop, (int)actuator.Program.Node!.Fault);
    }

    private static void ExpectRunning(Bench actuator, Bench controller)
    {
        RunBoth(actuator, controller, Settle);
        actuator.ExpectLive();
    }
}
