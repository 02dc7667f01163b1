using Gainc.Design;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Tests.Steering;

[TestClass]
public sealed class OrderTests
{
    [TestMethod]
    [DataRow("", "controller")]
    [DataRow("", "actuator")]
    [DataRow("", "controller actuator")]
    [DataRow("latch = yes\n", "")]
    [DataRow("latch = yes\n", "actuator")]
    public void Stop_LastsUntilAStart_ThroughRestarts(string settings, string restarted)
    {
        var boards = new TwoBoards(moreForBoth: settings);
        boards.Remote.Stop();
        Assert.IsFalse(boards.IsLive, "The output is safe before the stop is confirmed.");
        foreach (Role role in BenchBundle.Ends.Where(role => restarted.Contains($"{role}", StringComparison.OrdinalIgnoreCase)))
        {
            boards.BoardOf(role).Restart();
        }

        Assert.IsFalse(boards.Run(5));
        Assert.IsTrue(boards.Remote.Ask().All(answer => answer is { Stopped: true, Fault: Fault.Stopped }));
        boards.Remote.Start();
        Assert.IsTrue(boards.Remote.AwaitRunning().All(answer => answer.State == NodeState.Running));
        Assert.IsTrue(boards.Run(1));
    }

    [TestMethod]
    [DataRow(false, "The controller has stopped")]
    [DataRow(true, "The actuator has stopped")]
    public void Stop_ThatReachesOneEnd_FailsYetStopsTheLoop(bool reachesActuator, string news)
    {
        var boards = new TwoBoards();
        boards.Passes = (board, _) => (board == boards.Actuator) == reachesActuator;
        string message = Assert.ThrowsExactly<CheckFailedException>(() => boards.Remote.Stop()).Message;
        Assert.Contains($"No answer came from the {(reachesActuator ? "controller" : "actuator")}", message);
        Assert.Contains(news, message);
        boards.Controller.Restart();
        boards.Actuator.Restart();
        Assert.IsFalse(boards.Run(5));
    }

    [TestMethod]
    public void Stop_ThatCannotBeWritten_StopsAndSaysSo()
    {
        var boards = new TwoBoards();
        boards.Actuator.FlashBytes = 0;
        Assert.Contains("could not note that", Assert.ThrowsExactly<CheckFailedException>(() => boards.Remote.Stop()).Message);
        Assert.IsFalse(boards.Run(2));
    }

    [TestMethod]
    public void Orders_GetThroughWhenTwoDatagramsInThreeAreLost()
    {
        var boards = new TwoBoards();
        var random = new Design.Support.SeededRandom(3);
        boards.Passes = (_, _) => random.NextDouble() < 1 / 3.0;
        var client = new OrderClient(boards, boards.Bundle.Key);
        Assert.HasCount(2, client.Give(BenchBundle.Ends, new Order(OrderKind.Stop), patienceMicros: 30_000_000));
        Assert.IsFalse(boards.IsLive);
    }

    [TestMethod]
    public void Start_NeitherClearsAnEmergencyStopNorLiftsTheStopUnderIt()
    {
        var boards = new TwoBoards();
        boards.Remote.Stop();
        boards.Actuator.StopPressed = true;
        boards.Run(1);
        boards.Actuator.StopPressed = false;
        Assert.Contains("Nothing over the network clears", Assert.ThrowsExactly<CheckFailedException>(
            () => boards.Remote.Start()).Message);
        Dictionary<Role, Answer> answers =
            new OrderClient(boards, boards.Bundle.Key).Give(BenchBundle.Ends, new Order(OrderKind.Start));
        Assert.AreEqual(2, answers.Values.Count(answer => answer is { Verdict: Verdict.Latched, Fault: Fault.EmergencyStop }));
        boards.Controller.Restart();
        boards.Actuator.Restart();
        Assert.IsFalse(boards.Run(5));
    }

    [TestMethod]
    [DataRow(0.0, false)]
    [DataRow(3.0, false)]
    [DataRow(0.0, true)]
    public void RecordedOrders_MoveNothing(double laterSeconds, bool afterRestarts)
    {
        var boards = new TwoBoards();
        List<(VirtualBoard To, byte[] Datagram)> starts = Capture(boards, () => boards.Remote.Start());
        List<(VirtualBoard To, byte[] Datagram)> stops = Capture(boards, () => boards.Remote.Stop());
        Replay(starts);
        Assert.IsFalse(boards.Run(2), "An old start");

        stops.AddRange(Capture(boards, () => boards.Remote.Stop()));
        boards.Remote.Start();
        Replay(stops);
        boards.Run(2);
        Assert.IsTrue(boards.IsLive, "An old stop");
        Assert.IsGreaterThan(0u, boards.Actuator.Node!.Counters.Of(Counter.Replay));

        void Replay(List<(VirtualBoard To, byte[] Datagram)> recording)
        {
            if (afterRestarts)
            {
                boards.Controller.Restart();
                boards.Actuator.Restart();
                boards.Run(3);
            }

            boards.Run(laterSeconds);
            foreach ((VirtualBoard board, byte[] datagram) in recording)
            {
                board.Computer.Deliver(datagram);
                boards.Run(0.005);
            }
        }
    }

    [TestMethod]
    [DataRow(1.0, false, true)]
    [DataRow(2.1, false, false)]
    [DataRow(0.1, true, false)]
    public void StartThatWasHeldBack_WorksOnlyWhileFreshAndNotAfterAStop(double heldSeconds, bool stoppedMeanwhile, bool works)
    {
        var boards = new TwoBoards();
        boards.Remote.Stop();
        Answer[] tickets = boards.Remote.Ask();
        if (stoppedMeanwhile)
        {
            boards.Remote.Stop();
        }

        boards.Run(heldSeconds);
        Array.ForEach(tickets, ticket => boards.Send(
            ticket.Role, new Order(OrderKind.Start).Seal(77, ticket, 0, boards.Bundle.Key)));
        Assert.AreEqual(works, boards.Run(2));
    }

    [TestMethod]
    public void Order_UnderAnotherKey_IsNeitherObeyedNorAnswered()
    {
        var boards = new TwoBoards();
        Answer ticket = boards.Remote.Ask()[1];
        boards.Send(Role.Actuator, new Order(OrderKind.Stop).Seal(77, ticket, TwoBoards.AnswerPort, new byte[32]));
        Assert.IsNull(boards.Receive(boards.NowMicros() + 1_000_000));
        Assert.IsTrue(boards.IsLive);
        Assert.AreEqual((1u, Fault.None), (boards.Actuator.Node!.Counters.Of(Counter.WrongKey), boards.Actuator.Node.Fault));
    }

    [TestMethod]
    public void Stop_IsNotShutOutByOtherOrders()
    {
        var boards = new TwoBoards();
        Answer ticket = boards.Remote.Ask()[0];
        Assert.Contains("the loop is running", Assert.ThrowsExactly<CheckFailedException>(() => boards.Remote.Zero()).Message);
        boards.Send(Role.Controller, new Order(OrderKind.Stop).Seal(77, ticket, 0, boards.Bundle.Key));
        boards.Run(0.2);
        Assert.IsFalse(boards.IsLive);
    }

    [TestMethod]
    public void RecordedAnswers_ConfirmNothing()
    {
        var boards = new TwoBoards();
        List<byte[]> answers = [];
        boards.Passes = (_, datagram) =>
        {
            answers.AddRange(datagram[2] == 17 ? [datagram] : []);
            return true;
        };
        boards.Remote.Stop();
        Assert.IsNotEmpty(answers);
        Assert.IsEmpty(new OrderClient(new Echo(answers), boards.Bundle.Key).Give(BenchBundle.Ends, new Order(OrderKind.Stop)));
    }

    private static List<(VirtualBoard, byte[])> Capture(TwoBoards boards, Action orders)
    {
        List<(VirtualBoard, byte[])> recording = [];
        boards.Passes = (board, datagram) =>
        {
            recording.AddRange(datagram[2] == 16 ? [(board, datagram)] : []);
            return true;
        };
        orders();
        boards.Passes = (_, _) => true;
        return recording;
    }

    /// <summary>A line on which nothing is heard but a recording, round and round.</summary>
    private sealed class Echo(List<byte[]> recording) : IBenchLine
    {
        private long _now;

        public int Port => 0;

        public long NowMicros() => _now;

        public void Send(Role node, byte[] datagram)
        {
        }

        public byte[]? Receive(long untilMicros) =>
            (_now += 1000) < untilMicros ? recording[(int)(_now / 1000 % recording.Count)] : null;
    }
}
