using Gainc.Design.Designing;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Nodes;

/// <summary>The state's set point is 10 and its limits are 6 and 18, so a run starts between 8 and 14.</summary>
[TestClass]
public sealed class LimitTests
{
    private const long Dwell = 40 * TestLoop.Period;

    [TestMethod]
    [DataRow(7.9f, false)]
    [DataRow(14.1f, false)]
    [DataRow(14.1f, true)]
    public void Loop_StartsOnlyWithinHalfOfEachLimit_AndThenHasAllOfIt(float reading, bool fedByPackets)
    {
        using TestLoop loop = Limited(reading, fedByPackets, latch: true);
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
        Assert.AreEqual((NodeState.Waiting, Fault.OutsideStartRange), (loop.Controller.State, loop.Controller.Fault));
        loop.ControllerBoard.Reading = 13.9f;
        loop.Run(10);
        loop.ControllerBoard.Reading = 17.9f;
        Assert.IsTrue(loop.Outputs(50).All(output => output == 3));
    }

    [TestMethod]
    [DataRow(5.9f, 0L, false)]
    [DataRow(18.1f, 0L, false)]
    [DataRow(18.1f, Dwell, true)]
    public void State_PastALimit_TheOutputIsSafeAndStaysSo(float reading, long restartAfter, bool latch)
    {
        using TestLoop loop = Limited(10, fedByPackets: false, latch, restartAfter);
        loop.ControllerBoard.Reading = reading;
        Assert.IsLessThanOrEqualTo(2, loop.RunUntil(() => !loop.ActuatorBoard.Live));
        loop.ControllerBoard.Reading = 10;
        Assert.IsTrue(loop.Outputs(200).All(output => output == -7));
        Assert.AreEqual((Fault.StateLimit, Fault.StateLimit), (loop.Controller.Fault, loop.Actuator.Fault));

        Cycle(loop, loop.ControllerBoard);
        Assert.AreEqual(latch ? -7 : 3, loop.ActuatorBoard.Output);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Trip_WhereTheSiteAsksForARestart_WaitsForTheDwellAndHasNothingInFlight(bool fedByPackets)
    {
        using TestLoop loop = Limited(10, fedByPackets, latch: false, Dwell);
        loop.ControllerBoard.Reading = 19;
        loop.RunUntil(() => !loop.ActuatorBoard.Live);
        loop.ControllerBoard.Reading = 11;
        List<float[]> states = [];
        Func<int, float[], float[], int> law = loop.Law;
        loop.Law = (step, state, commands) =>
        {
            states.Add([.. state]);
            return law(step, state, commands);
        };
        Assert.IsInRange(39, 43, loop.RunUntil(() => loop.ActuatorBoard.Live));
        CollectionAssert.AreEqual(new float[] { 1, 0, 0, 0, 0, 0, 0 }, states[0]);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Trip_OutlastsAnEmergencyStopThatIsCleared(bool latch)
    {
        using TestLoop loop = Limited(10, fedByPackets: false, latch, rememberStop: true);
        loop.ControllerBoard.Reading = 19;
        loop.Run(5);
        (loop.ControllerBoard.Reading, loop.ActuatorBoard.StopPressed) = (10, true);
        loop.Run(10);
        Assert.AreEqual(Fault.EmergencyStop, loop.Controller.Fault);
        loop.ActuatorBoard.StopPressed = false;
        loop.Actuator.ReleaseStop();
        Assert.IsTrue(loop.Outputs(100).All(output => output == -7));
        Assert.AreEqual(Fault.StateLimit, loop.Controller.Fault);

        Cycle(loop, loop.ControllerBoard);
        Assert.AreEqual(latch ? -7 : 3, loop.ActuatorBoard.Output);
    }

    [TestMethod]
    public void Plant_FallenDuringABlackout_NeverGetsALiveOutput()
    {
        using TestLoop loop = Limited(10, fedByPackets: true, latch: false);
        Action mend = loop.Cut(0b11, "both");
        loop.Run(20);
        loop.ControllerBoard.Reading = 100;
        mend();
        Assert.IsTrue(loop.Outputs(100).All(output => output == -7));
    }

    [TestMethod]
    [DataRow(0.0, false)]
    [DataRow(0.25, false)]
    [DataRow(0.0, true)]
    public void Saturation_LastingThroughLosses_IsAFaultUntilTheOperatorClearsIt(double loss, bool latch)
    {
        var random = new SeededRandom(1);
        var settings = new NodeSettings { SafeOutput = [-7], MaxSaturationMicros = Dwell, Latch = latch, TimeoutSamples = 30 };
        using var loop = TestLoop.Running(TestLoop.Header([1], min: -2, max: 2), settings);
        float command = 5;
        loop.Law = (_, _, commands) =>
        {
            commands[0] = command;
            return 1;
        };
        loop.Run(4);
        Link nominal = loop.Link;
        loop.Link = (path, forward, datagram, deliver) =>
            nominal(path, forward, datagram, random.Chance(loss) ? TestLoop.Drop : deliver);
        Assert.IsInRange(37, 41, loop.RunUntil(() => !loop.ActuatorBoard.Live));
        (command, loop.Link) = (1, nominal);
        Assert.IsTrue(loop.Outputs(100).All(output => output == -7));
        Assert.AreEqual((Fault.LastingSaturation, Fault.LastingSaturation), (loop.Controller.Fault, loop.Actuator.Fault));

        Cycle(loop, loop.ActuatorBoard);
        Assert.AreEqual(latch ? -7 : 1, loop.ActuatorBoard.Output);
    }

    // Between commands the output is the bias alone, which creeps up to the limit and does not pass it.
    [TestMethod]
    [DataRow(1f)]
    [DataRow(-1f)]
    public void Motor_JammedWhileMostCommandsAreLost_IsAFault(float angle)
    {
        Problem motor = ProblemFile.Parse(
            """
            { "samplePeriod": 0.05, "paths": [{ "name": "air", "delay": 1, "loss": 0.6 }], "cost": { "state": 10, "input": 1 },
              "plant": { "time": "discrete", "A": 1, "B": 0.1, "noise": 1e-4, "sensorNoise": 1e-4, "loadDrift": 1e-5,
                         "inputMin": -2, "inputMax": 2 } }
            """,
            "motor");
        Compensator law = TableWriter.Write(Designer.DesignLean(motor, Job.Silent)).CreateLaw();
        using var loop = new TestLoop(law.Header) { Settings = new() { MaxSaturationMicros = 10 * Dwell, TimeoutSamples = 60 } };
        var random = new SeededRandom(1);
        Link nominal = loop.Link;
        loop.Link = (path, forward, datagram, deliver) =>
            nominal(path, forward, datagram, random.Chance(0.6) ? TestLoop.Drop : deliver);
        loop.ControllerBoard.Reading = angle;
        loop.StartActuator();
        loop.Start(loop.ControllerBoard, host => new Controller(host, loop.Settings, law));
        loop.Run(300);
        Assert.IsTrue(loop.Outputs(50).All(output => Math.Abs(output) > 1.99));
        loop.Run(300);
        Assert.AreEqual((false, Fault.LastingSaturation), (loop.ActuatorBoard.Live, loop.Actuator.Fault));
    }

    [TestMethod]
    public void Saturation_InShortSpells_IsNoFault()
    {
        using var loop =
            TestLoop.Running(TestLoop.Header([1], min: -2, max: 2), new NodeSettings { MaxSaturationMicros = Dwell });
        loop.Law = (step, _, commands) =>
        {
            commands[0] = step % 50 < 35 ? 5 : 1;
            return 1;
        };
        Assert.IsTrue(loop.Outputs(500).All(output => output >= 1));
    }

    private static void Cycle(TestLoop loop, Station board)
    {
        board.SwitchedOn = false;
        loop.Run(2);
        board.SwitchedOn = true;
        loop.Run(20);
    }

    private static TestLoop Limited(
        float reading, bool fedByPackets, bool latch, long restartAfter = 0, bool rememberStop = false)
    {
        var loop = new TestLoop(
            new TableHeader(1, TestLoop.Period, 0, [1, 5], [10], [0], [-9], [9]) { StateMin = [6], StateMax = [18] });
        if (fedByPackets)
        {
            loop.FeedStates(_ => loop.ControllerBoard.Reading);
        }

        loop.Settings = new NodeSettings
        {
            SafeOutput = [-7],
            HasPlant = fedByPackets,
            Latch = latch,
            RestartAfterMicros = restartAfter,
            RememberStop = rememberStop,
        };
        loop.ControllerBoard.Reading = reading;
        loop.StartAll();
        loop.Run(30);
        return loop;
    }
}
