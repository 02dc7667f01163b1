using System;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Starting;

namespace Gainc.OnInterpreter.Tests;

/// <summary>Only the desktop can count allocations.</summary>
[TestClass]
public class AllocationTests
{
    [TestMethod]
    public void BoardLoop_WithItsPinsAndLightAllocatesNothing()
    {
        // With no monitor and no peer nothing is signed, which is the one thing that this board allocates for.
        var network = new Network();
        byte[] config = Configs.File(Configs.Actuator.Replace("monitor", "# monitor"));
        var board = new TestBoard(network, 1) { ConfigFile = config, TableFile = Vectors.Table() };
        var program = new BoardProgram(board);
        var sensor = new SensorBank(Configs.Parse(Configs.Controller).Wiring.Sensors, board, 50_000);
        float[] state = new float[4];
        board.Channel(0).Counts = 2000;
        Run();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run();
        Assert.AreEqual(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.IsNotNull(program.Node);
        Assert.IsGreaterThan(2, board.Pin(2).Rises);

        void Run()
        {
            for (int turn = 0; turn < 1000; turn++, network.Now += 10_000)
            {
                program.Turn();
                sensor.Read(network.Now, state);
            }
        }
    }
}
