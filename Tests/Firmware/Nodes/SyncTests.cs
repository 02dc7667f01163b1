using Gainc.Design.Support;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class SyncTests
{
    private const long Second = 1_000_000;

    [TestMethod]
    [DataRow(150)]
    [DataRow(-150)]
    public void Estimate_AWeekOfDriftAndJitter_StaysInsideItsBoundAndLearnsTheRate(int ppm)
    {
        var random = new SeededRandom(ppm);
        var estimate = new ClockEstimate();
        long Truth(long local) => 5_000_000_123 + local + (local * ppm / Second);
        long worst = 0;
        for (long sent = 0; sent < 7 * 24 * 3600 * Second; sent += Second / 5)
        {
            // The quick path is down for every third hour.
            long oneWay = sent / (3600 * Second) % 3 == 2 ? 225_000 : 25_000;
            long stamped = sent + oneWay + random.Next(10_000), received = stamped + oneWay + random.Next(10_000);
            estimate.Add(sent, Truth(stamped), Truth(stamped), received);
            long error = Math.Abs(received + estimate.Offset(received) - Truth(received));
            if (error > estimate.ErrorBound(received))
            {
                Assert.Fail($"at {received} the error {error} is outside the bound {estimate.ErrorBound(received)}");
            }

            worst = Math.Max(worst, error);
            sent = Math.Max(sent, received - (Second / 5));
        }

        Assert.IsLessThan(5000, worst);
        Assert.AreEqual(ppm * 1000, estimate.DriftPpb, delta: 30_000);
    }

    [TestMethod]
    public void Estimate_OneWayTakesAllTheTime_IsOutByHalfTheRoundTripAndSaysSo()
    {
        var estimate = new ClockEstimate();
        Assert.AreEqual(-1, estimate.ErrorBound(0));
        estimate.Add(sent: 1000, arrived: 41_000, answered: 41_000, received: 41_000);
        Assert.AreEqual(20_000, estimate.Offset(41_000));
        Assert.IsInRange(20_000, 20_050, estimate.ErrorBound(41_000));
    }

    [TestMethod]
    public void Estimate_TimesThatWouldOverflow_AreIgnored()
    {
        long[] wild = [long.MinValue + 50_000, -(1L << 62), 1L << 62, long.MaxValue];
        foreach ((long arrived, long answered) in wild.SelectMany(first => wild.Select(second => (first, second))))
        {
            var estimate = new ClockEstimate();
            estimate.Add(sent: 1000, arrived: 41_000, answered: 41_000, received: 41_000);

            Assert.IsFalse(estimate.Add(sent: 30 * Second, arrived, answered, received: 31 * Second));
            Assert.AreEqual(20_000, estimate.Offset(31 * Second));
        }
    }

    [TestMethod]
    [DataRow(150.0, 0.25)]
    [DataRow(-150.0, 0.25)]
    [DataRow(150.0, 1.0)]
    public void Loop_DriftOnLossyPathsOrWithTheFastestDown_NoCommandIsLate(double ppm, double shortLoss) =>
        RunWithDrift(ppm, shortLoss, samples: 20_000);

    [TestMethod]
    [DataRow(10_000, 4, 150)]
    [DataRow(1_000_000, 4, 150)]
    [DataRow(10_000_000, 4, 150)]
    [DataRow(50_000, 1000, -150)]
    [DataRow(50_000, 1000, 450)]
    public void Loop_WhateverThePeriodAndTheSyncRate_LearnsTheDrift(int periodMicros, int syncEvery, int ppm)
    {
        using var loop = new TestLoop(new TableHeader(1, periodMicros, 0, [1], [0], [0], [-9], [9]), controllerDriftPpm: ppm);
        loop.Settings = new NodeSettings { SyncEvery = syncEvery };
        loop.Link = (_, _, datagram, deliver) => deliver(2000, datagram);
        loop.StartAll();
        loop.Run(40_000);
        Assert.IsTrue(loop.Outputs(3000).All(output => output == 1));
        Assert.AreEqual(-ppm * 1000, loop.Controller.DriftPpb, delta: 30_000);
    }

    [TestMethod]
    public void Loop_AWeekOfDrift_NoCommandIsLate()
    {
        LongRuns.RequireAsked();
        RunWithDrift(150, 0.25, samples: 7 * 24 * 3600 * 20);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void Loop_ClockOutBySamples_AppliesEachCommandOnlyAtItsDueSample(bool slowForward)
    {
        using var loop = new TestLoop(TestLoop.Header([5]));
        loop.Link = (_, forward, datagram, deliver) => deliver(forward == slowForward ? 220_000 : 1000, datagram);
        loop.Law = (_, _, commands) =>
        {
            commands[0] = loop.Controller.Sample + 5;
            return 1;
        };
        loop.StartAll();
        loop.Run(50.5);
        long next = loop.Actuator.Sample + 1;
        CollectionAssert.AreEqual(Enumerable.Range(0, 20).Select(i => (float)(next + i)).ToList(), loop.Outputs(20));
        Assert.IsGreaterThanOrEqualTo(2, Math.Abs(loop.Controller.Sample - loop.Actuator.Sample));
        Assert.IsInRange(109_500, 112_000, loop.Controller.ClockErrorMicros);
    }

    [TestMethod]
    [DataRow(20_000, false)]
    [DataRow(30_000, true)]
    public void Loop_LimitOnTheClockError_SendsOnlyWithinIt(int limitMicros, bool sends)
    {
        using var loop = new TestLoop { Settings = new NodeSettings { MaxClockErrorMicros = limitMicros } };
        loop.StartAll();
        loop.Run(30);
        Assert.AreEqual((sends, sends ? Fault.None : Fault.ClockUncertain), (loop.ActuatorBoard.Live, loop.Controller.Fault));
    }

    [TestMethod]
    [DataRow(1L << 31)]
    [DataRow(1L << 32)]
    [DataRow((1L << 31) * TestLoop.Period)]
    [DataRow((1L << 32) * TestLoop.Period)]
    public void Loop_ClocksOrSamplesPassAPowerOfTwo_NothingIsLost(long micros)
    {
        using var loop = new TestLoop();
        loop.ActuatorBoard.Computer.SetClock(micros - (50 * TestLoop.Period));
        loop.ControllerBoard.Computer.SetClock(micros - (60 * TestLoop.Period));
        loop.StartAll();
        loop.Run(30);
        Assert.IsTrue(loop.Outputs(60).All(output => output == 3));
    }

    private static void RunWithDrift(double ppm, double shortLoss, int samples)
    {
        var random = new SeededRandom(3);
        using var loop = new TestLoop(controllerDriftPpm: ppm);
        loop.Link = (path, _, datagram, deliver) =>
        {
            if (path == 1 || !random.Chance(shortLoss))
            {
                deliver(loop.NominalDelay(path) - 5000 + random.Next(10_000), datagram);
            }
        };
        loop.StartAll();
        loop.Run(samples);
        Counters counters = loop.Actuator.Counters;
        Assert.AreEqual(
            (0u, 0u, 1u), (counters.Of(0, PathCounter.Late), counters.Of(1, PathCounter.Late), counters.Of(Counter.Runs)));
        Assert.AreEqual(samples, counters.Of(1, PathCounter.Applied), delta: 30.0);
        Assert.AreEqual(-ppm * 1000, loop.Controller.DriftPpb, delta: 40_000);
    }
}
