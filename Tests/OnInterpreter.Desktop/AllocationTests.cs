using System;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.OnInterpreter.Tests;

/// <summary>
/// Only the desktop can count allocations. The socket and the signer here make none, so all are the firmware's.
/// </summary>
[TestClass]
public class AllocationTests
{
    [TestMethod]
    public void BoardLoop_LiveWithItsPinsLightAndTelemetry_AllocatesNothing()
    {
        var actuator = new Bench(Configs.Actuator);
        var controller = new Bench(Configs.Controller, actuator.Network);
        var port = new QuietPort();
        (actuator.Board.OtherPort, controller.Board.OtherPort) = (port, port.Partner());
        actuator.Board.OtherSigner = controller.Board.OtherSigner = new QuietSigner();
        controller.Board.Channel(0).Counts = 2004;
        Bench.RunBoth(actuator, controller, 60);
        uint applied = actuator.Program.Node!.Counters.Of(0, PathCounter.Applied);

        long before = GC.GetAllocatedBytesForCurrentThread();
        Bench.RunBoth(actuator, controller, 60);
        Assert.AreEqual(0, GC.GetAllocatedBytesForCurrentThread() - before);
        actuator.ExpectLive();
        Assert.IsGreaterThan(applied + 10, actuator.Program.Node.Counters.Of(0, PathCounter.Applied));
    }

    [TestMethod]
    public void Nodes_ThroughFailoverPredictionAndANewRun_AllocateNothing()
    {
        var network = new Network();
        var computer = new Computer(network, 1);
        var actuatorPort = new QuietPort();
        QuietPort controllerPort = actuatorPort.Partner();
        var sensor = new SettableSensor();
        var settings = new NodeSettings { HasMonitor = true, HasPlant = true, MaxSaturationMicros = 1_000_000 };
        var law = FailingOverLaw.Create();
        var controller = new Controller(
            new NodeHost(computer, controllerPort, new QuietSigner(), computer) { Sensor = sensor }, settings, law);
        var actuator = new Actuator(new NodeHost(computer, actuatorPort, new QuietSigner(), computer), settings, law.Header);
        Run(20);

        long before = GC.GetAllocatedBytesForCurrentThread();
        controllerPort.DeadPath = 0;
        Run(20);
        int aliveWhenCut = controller.Alive;
        (controllerPort.DeadPath, sensor.Fresh) = (-1, false);
        Run(30);
        sensor.Fresh = true;
        Run(20);
        Assert.AreEqual(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.AreEqual((0b10, 2u, NodeState.Running), (aliveWhenCut, actuator.Counters.Of(Counter.Runs), actuator.State));

        void Run(int samples)
        {
            for (int turn = 0; turn < 10 * samples; turn++, network.Now += 5000)
            {
                actuator.Poll();
                controller.Poll();
            }
        }
    }

    private sealed class QuietSigner : ISigner
    {
        private readonly byte[] _digest = new byte[32];

        public byte[] Sign(byte[] message) => _digest;
    }

    /// <summary>One end of paths with no delay. What is not for a path is dropped.</summary>
    private sealed class QuietPort : IDatagramPort
    {
        public int DeadPath = -1;

        private const int Slots = 8;

        private readonly byte[] _queue = new byte[Slots * Frame.MaxBytes];
        private readonly int[] _lengths = new int[Slots];
        private QuietPort? _partner;
        private int _written, _read;

        public QuietPort Partner() => _partner = new QuietPort { _partner = this };

        public int Receive(byte[] buffer)
        {
            if (_read == _written)
            {
                return -1;
            }

            int slot = _read++ % Slots, length = Math.Min(_lengths[slot], buffer.Length);
            Array.Copy(_queue, slot * Frame.MaxBytes, buffer, 0, length);
            return length;
        }

        public bool Send(int peer, byte[] datagram, int length)
        {
            QuietPort to = _partner!;
            if (peer < Frame.MaxPaths && peer != DeadPath && to._written - to._read < Slots)
            {
                int slot = to._written++ % Slots;
                to._lengths[slot] = length;
                Array.Copy(datagram, 0, to._queue, slot * Frame.MaxBytes, length);
            }

            return true;
        }
    }
}
