using Gainc.Design.Support;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class ControllerTests
{
    [TestMethod]
    public void State_IsTheMeasurementLessTheSetPointThenWhatIsInFlight()
    {
        float[] unlimited = [float.PositiveInfinity, float.PositiveInfinity];
        using var loop = new TestLoop(new TableHeader(1, TestLoop.Period, 0, [1, 3], [10], [0, 0], [-1e9f, -1e9f], unlimited));
        List<float[]> states = [];
        loop.Law = (step, state, commands) =>
        {
            states.Add([.. state]);
            (commands[0], commands[1], commands[2], commands[3]) = (step + 0.25f, step + 0.5f, 100 + step, 200 + step);
            return 3;
        };
        loop.ControllerBoard.Reading = 12;
        loop.StartAll();
        loop.RunUntil(() => states.Count == 4);
        CollectionAssert.AreEqual(new float[] { 2, 0, 0, 0, 0, 0, 0, 0, 0 }, states[0]);
        CollectionAssert.AreEqual(new float[] { 2, 2.25f, 2.5f, 100, 200, 101, 201, 102, 202 }, states[3]);

        // Steps 4 and 5 have no state, so they send nothing and the older packets move on.
        loop.ControllerBoard.Reading = null;
        loop.Run(2.5);
        loop.ControllerBoard.Reading = 12;
        loop.RunUntil(() => states.Count == 5);
        CollectionAssert.AreEqual(new float[] { 2, 0, 0, 103, 203, 0, 0, 0, 0 }, states[4]);
        Assert.AreEqual(2u, loop.ControllerBoard.Count(Counter.NoState));
        Assert.AreEqual(5u, loop.Controller.Counters.Of(0, PathCounter.Sent));
    }

    [TestMethod]
    public void State_UnderStallsGapsAndReboots_HoldsExactlyWhatThisRunSent()
    {
        var random = new SeededRandom(1);
        using var loop = new TestLoop(TestLoop.Header([2, 1, 5]), controllerDriftPpm: 300);
        Dictionary<(long Run, int Path, long Due), float> sent = [];
        (float[] InFlight, long Sample) seen = ([], 0);
        int checks = 0, jitterMicros = 1000;
        loop.Link = (_, _, datagram, deliver) => deliver(random.Next(jitterMicros), datagram);
        loop.Law = (_, state, commands) =>
        {
            seen = (state[1..], loop.Controller.Sample);
            (commands[0], commands[1], commands[2]) = (1 + random.Next(999), 1 + random.Next(999), 1 + random.Next(999));
            return 7;
        };
        loop.ControllerSent += (_, path, datagram) =>
        {
            if (datagram.IsCommand() && path == 0)
            {
                IEnumerable<float> expected = loop.Table.Delays.SelectMany((delay, each) =>
                    Enumerable.Range(0, delay)
                        .Select(ahead => sent.GetValueOrDefault((datagram.Run(), each, seen.Sample + ahead))));
                CollectionAssert.AreEqual(expected.ToList(), seen.InFlight);
                checks++;
            }

            if (datagram.IsCommand())
            {
                sent.Add((datagram.Run(), path, datagram.Due()), datagram.Value());
            }
        };
        Action[] mishaps =
        [
            () => loop.ControllerBoard.Computer.Stall(random.Next(400_000)),
            () => loop.ControllerBoard.Reading = random.Chance(0.5) ? null : float.NaN,
            () => loop.Restart("actuator", random.Next(3_000_000)),
            () => jitterMicros = random.Chance(0.5) ? 1000 : 400_000,
        ];
        loop.StartAll();
        for (int turn = 0; turn < 2000; turn++)
        {
            loop.Run(20 * random.NextDouble());
            mishaps[random.Next(mishaps.Length)]();
            loop.Run(3 * random.NextDouble());
            loop.ControllerBoard.Reading = 0;
        }

        Assert.IsGreaterThan(5000, checks);
    }

    [TestMethod]
    public void Sensor_NotFiniteWhileTheClockIsUncertain_StillGivesTheSafeOutput()
    {
        using var loop = TestLoop.Running(settings: new NodeSettings { SafeOutput = [-7], MaxClockErrorMicros = 30_000 });
        Link nominal = loop.Link;
        loop.Link = (path, forward, datagram, deliver) => nominal(path, forward, datagram, path == 0 ? (_, _) => { } : deliver);
        Assert.IsLessThan(2000, loop.RunUntil(() => loop.Controller.Fault == Fault.ClockUncertain, mostSamples: 2000));
        loop.ControllerBoard.Reading = float.NaN;
        loop.RunUntil(() => loop.Actuator.State != NodeState.Running);
        Assert.AreEqual((Fault.NonFinite, -7f), (loop.Actuator.Fault, loop.ActuatorBoard.Output));
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void Horizon_PassedDuringABlackout_TheOutputStaysSafe(bool statesGoOn)
    {
        using var loop = new TestLoop(TestLoop.Header([1, 5], horizon: 80));
        float? state = 0;
        loop.FeedStates(_ => state);
        loop.StartAll();
        loop.Run(30);
        Assert.AreEqual(3, loop.ActuatorBoard.Output);
        Link nominal = loop.Link;
        loop.Link = (_, _, _, _) => { };
        loop.Run(200);
        (state, loop.Link) = (statesGoOn ? 0 : null, nominal);
        Assert.IsTrue(loop.Outputs(100).All(output => output == -7));
    }

    [TestMethod]
    public void Command_IsLaidOutAndSignedAsDocumented()
    {
        using var loop = TestLoop.Running();
        var recorder = new Recorder(loop);
        loop.Run(1);
        byte[] timed = recorder.Commands.Last();
        long[] fields =
            [loop.Controller.BootId, timed.Long(24), loop.Actuator.BootId, timed.Long(40), 0, 0x4002, loop.Actuator.Sample + 5];
        CollectionAssert.AreEqual(Datagram.Make(Datagram.TimedCommand, 1, 0xC0FFEE42, recorder.Run, fields, 2f), timed);
        Assert.AreEqual(loop.Actuator.Sample * TestLoop.Period, timed.Long(24) + timed.Long(40), delta: 100);

        loop.PassOnlyFirstKinds();
        loop.Run(200);
        byte[] expected = Datagram.Make(Datagram.Command, 1, 0xC0FFEE42, recorder.Run, [loop.Actuator.Sample + 5, 0], 2f);
        CollectionAssert.AreEqual(expected, recorder.Commands.Last());
    }

    [TestMethod]
    public void Control_NoReplyComesBack_GoesOn()
    {
        using var loop = TestLoop.Running();
        Link nominal = loop.Link;
        loop.Link = (path, forward, datagram, deliver) => nominal(path, forward, datagram, forward ? deliver : (_, _) => { });
        Assert.IsTrue(loop.Outputs(200).All(output => output == 3));
        Assert.AreEqual(Fault.LinkLost, loop.Controller.Fault);
    }

    [TestMethod]
    [DataRow(float.NaN)]
    [DataRow(float.PositiveInfinity)]
    [DataRow(float.NegativeInfinity)]
    public void Sensor_NotFinite_GivesTheSafeOutputUntilItRecovers(float reading)
    {
        using var loop = TestLoop.Running();
        loop.ControllerBoard.Reading = reading;
        loop.Run(2);
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
        Assert.AreEqual(Fault.NonFinite, loop.Controller.Fault);
        Assert.AreEqual(52u, loop.ControllerBoard.Count(Counter.NonFinite));

        loop.ControllerBoard.Reading = 0;
        loop.Run(10);
        Assert.AreEqual(3, loop.ActuatorBoard.Output);
    }

    [TestMethod]
    public void Law_Overflows_NothingIsSentAndTheOutputIsSafe()
    {
        using var loop = TestLoop.Running();
        var recorder = new Recorder(loop);
        loop.Law = (_, _, commands) =>
        {
            commands[1] = float.PositiveInfinity;
            return 3;
        };
        loop.Run(2);
        Assert.IsTrue(loop.Outputs(50).All(output => output == -7));
        Assert.IsEmpty(recorder.Commands);
    }

    [TestMethod]
    public void StatePacket_ActsOnlyInItsOwnRunAndSample()
    {
        using var loop = new TestLoop { Settings = new NodeSettings { HasPlant = true } };
        var recorder = new Recorder(loop);
        List<(long Sample, float State)> steps = [];
        loop.Law = (_, state, _) =>
        {
            steps.Add((loop.Controller.Sample, state[0]));
            return 1;
        };
        loop.ControllerBoard.HasSensor = false;
        loop.StartAll();
        loop.Run(100.2);
        long run = recorder.FromActuator.Last(datagram => datagram.Kind() == Datagram.Output).Run(), now = loop.Controller.Sample;
        byte[] State(long inRun, long sample, float value) =>
            Datagram.Make(Datagram.State, 0, loop.Table.Id, inRun, [sample], value);
        recorder.Play(
            loop.ControllerBoard,
            State(run, now + 2, 2),
            State(run, now + 2, 9),
            State(run, now, 1),
            State(run, now - 1, 9),
            State(run + 2, now + 1, 9),
            State(run, now + 1000, 9),
            State(run, now + 3, float.NaN));
        loop.Run(5);
        CollectionAssert.AreEqual(new[] { (now, 1f), (now + 2, 2f) }, steps);
        CollectionAssert.AreEqual(new[] { now + 1, now + 3 }, recorder.Commands.Select(command => command.Due()).ToList());
        Counter[] refusals = [Counter.Replay, Counter.StaleState, Counter.WrongRun, Counter.TooFarAhead, Counter.NonFinite];
        foreach (Counter counter in refusals)
        {
            Assert.AreEqual(1u, loop.ControllerBoard.Count(counter), counter.ToString());
        }

        Assert.IsFalse(loop.ActuatorBoard.Live);
    }

    [TestMethod]
    public void Horizon_BrokenByABlackout_IsNotProlonged()
    {
        using var loop = TestLoop.Running(TestLoop.Header([1, 5], horizon: 150));
        var recorder = new Recorder(loop);
        Link nominal = loop.Link;
        loop.Run(1);
        loop.Link = (_, _, _, _) => { };
        loop.Run(40);
        loop.Link = nominal;
        loop.Run(150);
        Assert.AreEqual(2, recorder.Commands.Select(command => command.Run()).Distinct().Count());
        Assert.AreEqual(1, recorder.Commands.Select(command => command.End()).Distinct().Count());
        Assert.AreEqual(NodeState.Finished, loop.Actuator.State);
    }

    [TestMethod]
    public void Telemetry_ComesEachSecondWithTheCounters()
    {
        using var loop = TestLoop.Running(settings: new NodeSettings { HasMonitor = true, Name = "bench" });
        List<(byte[] Packet, uint Sent)> reports = [];
        loop.ControllerSent += (_, _, datagram) => reports.Add((datagram, loop.Controller.Counters.Of(1, PathCounter.Sent)));
        loop.Run(100);
        reports.RemoveAll(report => report.Packet.Kind() != Datagram.Telemetry);
        Assert.HasCount(5, reports);
        (byte[] packet, uint sent) = reports[^1];
        CollectionAssert.AreEqual(packet.Body().Signed(), packet);
        Assert.AreEqual("bench", System.Text.Encoding.ASCII.GetString(packet, 54, packet[53]));
        Assert.AreEqual(sent, BitConverter.ToUInt32(packet, 88 + (4 * (packet[52] + 4))));
    }
}
