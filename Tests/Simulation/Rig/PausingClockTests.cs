using Gainc.Firmware.Hosting;
using Gainc.Simulation.Rig.Benches;

namespace Gainc.Simulation.Tests.Rig;

[TestClass]
public sealed class PausingClockTests
{
    [TestMethod]
    public void Stall_StopsTheClockAndCountsOneOverrun()
    {
        var wall = new SetClock { Micros = 20_500 };
        var clock = new PausingClock(wall, periodMicros: 20_000);
        clock.RunTo(20_000);
        Assert.AreEqual(20_500, clock.NowMicros());

        wall.Micros = 30_000;
        Assert.AreEqual((21_000, 0), (clock.NowMicros(), clock.Overruns));
        wall.Micros = 500_000;
        Assert.AreEqual((21_000, 1, 479_000), (clock.NowMicros(), clock.Overruns, clock.PausedMicros));

        clock.RunTo(40_000);
        wall.Micros = 510_000;
        Assert.AreEqual((31_000, 1), (clock.NowMicros(), clock.Overruns));
    }

    private sealed class SetClock : IClock
    {
        public long Micros { get; set; }

        public long NowMicros() => Micros;
    }
}
