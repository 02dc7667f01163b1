using Gainc.Firmware.Sync;

namespace Gainc.Firmware.Tests.Nodes;

[TestClass]
public sealed class PathHealthTests
{
    private static readonly byte[] NoneMissing = [0, 0];

    [TestMethod]
    [DataRow(1, 4)]
    [DataRow(3, 2)]
    public void Path_WhoseReportsStop_IsDeadWhenTheLimitsLastOneIsMissedAndAliveAtTheNext(int beat, int limit)
    {
        var health = new PathHealth(beat, [limit, 100], [255, 255], [1, 1]);
        health.Hear(0, 0, NoneMissing, 0);
        for (int sample = 0; sample < limit * beat; sample++)
        {
            Assert.AreEqual(0b11, health.Tick(), $"sample {sample}");
        }

        Assert.AreEqual(0b10, health.Tick());
        health.Hear(0, 50, NoneMissing, 0);
        Assert.AreEqual(0b11, health.Tick());
    }

    [TestMethod]
    public void Path_ReportedMissing_IsDeadUntilANewerReportSaysOtherwise()
    {
        var health = new PathHealth(1, [100, 100], [3, 3], [1, 5]);
        int After(int path, long sentAt, byte missing)
        {
            health.Hear(path, sentAt, [9, missing, 0], first: 1);
            return health.Tick();
        }

        Assert.AreEqual(0b11, After(0, 10, missing: 2));
        Assert.AreEqual(0b10, After(0, 11, missing: 3));
        Assert.AreEqual(0b10, After(1, 7, missing: 0));
        Assert.AreEqual(0b11, After(1, 12, missing: 0));
    }

    [TestMethod]
    [DataRow(-3L, 1, 0)]
    [DataRow(7L, 4, 1)]
    [DataRow(8L, 4, 2)]
    [DataRow(1L << 40, 4, 255)]
    public void MissingBeats_AreWholeAndFitAByte(long samples, int beat, int expected) =>
        Assert.AreEqual(expected, PathHealth.MissingBeats(samples, beat));
}
