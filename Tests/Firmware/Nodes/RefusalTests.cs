using Gainc.Design.Support;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class RefusalTests
{
    private static readonly Counter[] Refusals = [.. Enum.GetValues<Counter>().TakeWhile(counter => counter != Counter.Runs)];

    [TestMethod]
    [DataRow("sound", null)]
    [DataRow("empty", "Empty")]
    [DataRow("one byte", "Truncated")]
    [DataRow("cut", "Truncated")]
    [DataRow("longer", "Oversized")]
    [DataRow("huge", "Oversized")]
    [DataRow("text", "Malformed")]
    [DataRow("kind", "Malformed")]
    [DataRow("path", "Malformed")]
    [DataRow("version", "WrongVersion")]
    [DataRow("key", "WrongKey")]
    [DataRow("table", "WrongTable")]
    [DataRow("table of another shape", "WrongTable")]
    [DataRow("run", "WrongRun")]
    [DataRow("old", "Replay")]
    [DataRow("far ahead", "TooFarAhead")]
    [DataRow("end of time", "TooFarAhead")]
    [DataRow("NaN", "NonFinite")]
    [DataRow("infinity", "NonFinite")]
    public void Command_WithOneFlaw_MovesItsOwnCounterAndNotThePlant(string flaw, string? counter)
    {
        using var loop = TestLoop.Running();
        var recorder = new Recorder(loop);
        loop.Run(100);
        loop.Law = (_, _, _) => 0;
        loop.Run(6);
        (uint table, long run, long due) = (loop.Table.Id, recorder.Run, loop.Actuator.Sample + 2);
        byte[] sound = Datagram.Make(Datagram.Command, 0, table, run, [due, 0], 9);
        recorder.Play(loop.ActuatorBoard, flaw switch
        {
            "sound" => sound,
            "empty" => [],
            "one byte" => sound[..1],
            "cut" => sound[..^1],
            "longer" => [.. sound, 0],
            "huge" => [.. sound, .. new byte[3000]],
            "text" => "M-SEARCH * HTTP/1.1 and more than a header's worth"u8.ToArray(),
            "kind" => Datagram.Make(Datagram.State, 0, table, run, [due, 0], 9),
            "path" => Datagram.Make(Datagram.Command, 2, table, run, [due, 0], 9),
            "version" => ((byte[])[0xC7, 2, .. sound.Body()[2..]]).Signed(),
            "key" => sound.Body().Signed(new byte[32]),
            "table" => Datagram.Make(Datagram.Command, 0, table + 1, run, [due, 0], 9),
            "table of another shape" => Datagram.Make(Datagram.Command, 0, table + 1, run, [due, 0], 9, 9),
            "run" => Datagram.Make(Datagram.Command, 0, table, run + 2, [due, 0], 9),
            "old" => recorder.Commands.First(),
            "far ahead" => Datagram.Make(Datagram.Command, 0, table, run, [due + 6, 0], 9),
            "end of time" => Datagram.Make(Datagram.Command, 0, table, run, [long.MaxValue, 0], 9),
            "NaN" => Datagram.Make(Datagram.Command, 0, table, run, [due, 0], float.NaN),
            _ => Datagram.Make(Datagram.Command, 0, table, run, [due, 0], float.NegativeInfinity),
        });

        float whenDue = counter switch { null => 9, "NonFinite" => -7, _ => 0 };
        CollectionAssert.AreEqual(new float[] { 0, whenDue, 0, 0, 0, 0, 0, 0, 0, 0 }, loop.Outputs(10));
        Assert.AreEqual(counter ?? "", string.Join(' ', Refusals.Where(refusal => loop.ActuatorBoard.Count(refusal) > 0)));
    }

    [TestMethod]
    public void Command_AnyBitFlipped_IsRefused()
    {
        using var loop = TestLoop.Running();
        var recorder = new Recorder(loop);
        loop.Run(1);
        byte[] sound = recorder.Commands.Last();
        for (int bit = 0; bit < 8 * sound.Length; bit++)
        {
            byte[] damaged = [.. sound];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            recorder.Play(loop.ActuatorBoard, damaged);
        }

        Assert.AreEqual(8 * sound.Length, Refusals.Sum(refusal => loop.ActuatorBoard.Count(refusal)));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Recording_OfAWholeRun_NeverMovesTheActuator(bool actuatorReboots)
    {
        using var loop = new TestLoop();
        var recorder = new Recorder(loop);
        loop.StartAll();
        loop.Run(60);
        loop.ControllerBoard.Computer.Stop();
        loop.Run(20);
        if (actuatorReboots)
        {
            // The worst case: the new boot passes through the very sample numbers of the recording.
            loop.ActuatorBoard.Computer.SetClock(0);
            loop.StartActuator();
        }

        bool moved = false;
        loop.ActuatorBoard.Written += (_, live) => moved |= live;
        foreach (byte[][] burst in recorder.FromController.Chunk(3).ToList())
        {
            recorder.Play(loop.ActuatorBoard, burst);
            loop.Run(1);
        }

        Assert.IsFalse(moved);
        Assert.AreEqual((uint)recorder.Commands.Count, loop.ActuatorBoard.Count(Counter.WrongRun));
        int quotingTheBoot =
            recorder.FromController.Count(datagram => datagram.Kind() == Datagram.SyncRequest && datagram.Long(32) != 0);
        Assert.IsInRange(quotingTheBoot, recorder.FromController.Count - recorder.Commands.Count,
            (int)loop.ActuatorBoard.Count(Counter.Replay));
    }

    [TestMethod]
    public void Recording_PlayedWithoutPause_DoesNotKeepAControllerOut()
    {
        using var loop = TestLoop.Running();
        var recorder = new Recorder(loop);
        loop.Run(8);
        List<byte[]> recording = [.. recorder.FromController.Where(datagram => datagram.IsRequest())];
        loop.ControllerBoard.Computer.Stop();
        loop.StartActuator();
        recorder.Play(loop.ActuatorBoard, recording);
        loop.StartController();
        for (int sample = 0; sample < 6; sample++)
        {
            recorder.Play(loop.ActuatorBoard, recording);
            loop.Run(1);
        }

        Assert.IsTrue(loop.ActuatorBoard.Live);
    }

    [TestMethod]
    public void Recording_OfTheLastSyncRequests_DoesNotKeepTheRunAlive()
    {
        using var loop = TestLoop.Running();
        var recorder = new Recorder(loop);
        loop.Run(8);
        loop.ControllerBoard.Computer.Stop();
        for (int sample = 0; sample < 20; sample++)
        {
            recorder.Play(loop.ActuatorBoard, recorder.FromController);
            loop.Run(0.5);
        }

        Assert.IsFalse(loop.ActuatorBoard.Live);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Recording_OfAnEarlierActuator_DoesNotMoveTheControllersClock(bool controllerReboots)
    {
        using var loop = new TestLoop();
        var recorder = new Recorder(loop);
        loop.StartAll();
        loop.Run(60);
        List<byte[]> recording = [.. recorder.FromActuator];
        loop.ActuatorBoard.Computer.SetClock(987_654_321);
        loop.StartActuator();
        if (controllerReboots)
        {
            loop.StartController();
        }

        loop.Run(40);
        long Refused() => loop.ControllerBoard.Count(controllerReboots ? Counter.WrongRun : Counter.Replay);
        long before = Refused();
        recorder.Play(loop.ControllerBoard, recording);
        Assert.AreEqual(recording.Count, Refused() - before);
        Assert.IsTrue(loop.Outputs(20).All(output => output == 3));
    }

    [TestMethod]
    public void SecondController_IsRefusedUntilTheFirstFallsSilent()
    {
        using var loop = TestLoop.Running();
        Station rival = loop.AddControllerBoard();
        loop.StartController(rival);
        Assert.IsTrue(loop.Outputs(200).All(output => output == 3));
        Assert.AreEqual(Fault.RivalController, rival.Node!.Fault);
        Assert.AreEqual(0u, rival.Node.Counters.Of(0, PathCounter.Sent));
        Assert.IsGreaterThan(0u, loop.ActuatorBoard.Count(Counter.RivalController));

        loop.ControllerBoard.Computer.Stop();
        loop.Run(30);
        Assert.AreEqual((NodeState.Running, 3f), (rival.Node.State, loop.ActuatorBoard.Output));
    }

    [TestMethod]
    public void Peer_WithAnotherKeyOrTable_ShowsAsTheActuatorsFault()
    {
        using var loop = new TestLoop();
        using var otherKey = new HmacSigner(new byte[32]);
        loop.StartController();
        loop.ActuatorBoard.Start(host => new Actuator(host, loop.Settings, loop.Table), otherKey);
        loop.Run(5);
        Assert.AreEqual(Fault.WrongKey, loop.Actuator.Fault);

        loop.Start(loop.ActuatorBoard, host => new Actuator(host, loop.Settings, TestLoop.Header([1, 5], id: 7)));
        loop.Run(5);
        Assert.AreEqual(Fault.WrongTable, loop.Actuator.Fault);
    }

    [TestMethod]
    public void Junk_WithoutEnd_DelaysNoOutputByMoreThanNineDatagramsAndAllocatesNothing()
    {
        var flood = new Flood();
        using var signer = new HmacSigner(TestLoop.Key);
        var actuator = new Actuator(
            new NodeHost(flood, flood, signer, flood) { Output = flood }, new NodeSettings(), TestLoop.Header([1, 5]));
        long allocated = 0;
        for (int poll = 0; poll < 20_000; poll++)
        {
            // The first polls may still be compiling.
            allocated = poll == 2000 ? GC.GetAllocatedBytesForCurrentThread() : allocated;
            actuator.Poll();
        }

        Assert.AreEqual(0, GC.GetAllocatedBytesForCurrentThread() - allocated);
        Assert.AreEqual(0u, actuator.Counters.Of(Counter.Overruns));
        Assert.IsInRange(1, 9 * Flood.MicrosEach, flood.WorstLateness);
        Assert.IsGreaterThan(20_000u, actuator.Counters.Of(Counter.WrongKey));
    }

    /// <summary>A socket that always has one more forged command, each of which takes time.</summary>
    private sealed class Flood : IClock, IDatagramPort, IMachine, IOutput
    {
        public const long MicrosEach = 700;

        private readonly byte[] _forged =
            Datagram.Make(Datagram.Command, 0, 0xC0FFEE42, 1, [1, 0], 9).Body().Signed(new byte[32]);
        private readonly SeededRandom _random = new(1);
        private long _now;

        public long WorstLateness { get; private set; }

        public long NowMicros() => _now;

        public int Receive(byte[] buffer)
        {
            _now += MicrosEach;
            _forged.CopyTo(buffer, 0);
            return _forged.Length;
        }

        public bool Send(int peer, byte[] datagram, int length) => true;

        public long RandomBits() => (long)_random.NextBits();

        public int FreeBytes() => -1;

        public void Write(float[] values, bool live) => WorstLateness = Math.Max(WorstLateness, _now % TestLoop.Period);
    }
}
