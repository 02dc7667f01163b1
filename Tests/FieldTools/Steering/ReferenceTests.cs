using Gainc.Design;
using Gainc.FieldTools.Steering;
using Gainc.FieldTools.Tests.Recording;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Tests.Steering;

[TestClass]
public sealed class ReferenceTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly WatchedRig _rig = new WatchedRig().Run(2);

    public void Dispose()
    {
        _rig.Dispose();
        _scratch.Dispose();
    }

    [TestMethod]
    public void Reference_StepsOrRampsAndThePlantFollows()
    {
        _rig.Remote.SetReference([1.5], rampSeconds: 0);
        Assert.AreEqual(1.5, _rig.Run(1).Position, 0.03);
        _rig.Remote.SetReference([-0.5], rampSeconds: 4);
        Assert.AreEqual(0.5, _rig.Run(2).Position, 0.1);
        Assert.AreEqual(-0.5, _rig.Run(3).Position, 0.03);
        Assert.AreEqual(199, References(_rig).SkipWhile(value => value != 1.5).Count(value => value is > -0.5 and < 1.5));
    }

    [TestMethod]
    public void Reference_SetWhileStopped_IsReachedAfterTheStart()
    {
        _rig.Remote.Stop();
        _rig.Remote.SetReference([2], 0);
        Assert.IsLessThan(1, Math.Abs(_rig.Run(1).Position));
        _rig.Remote.Start();
        Assert.AreEqual(2, _rig.Run(5).Position, 0.03);
    }

    [TestMethod]
    [DataRow(3.001, "above plant.referenceMax, 3")]
    [DataRow(-3.001, "below plant.referenceMin, -3")]
    [DataRow(1e300, "too large")]
    [DataRow(double.NaN, "too large")]
    public void Reference_OutsideItsLimits_IsRefusedByTheBenchAndByTheController(double value, string reason)
    {
        Assert.Contains(reason, Assert.ThrowsExactly<BadInputException>(() => _rig.Remote.SetReference([value], 0)).Message);
        var client = new OrderClient(_rig.Orders, _rig.Bundle.Key);
        Assert.AreEqual(Verdict.OutOfRange, client.Give(Role.Controller, Order.Reference([(float)value], 0))!.Verdict);
        Assert.AreEqual(0, _rig.Run(1).Position, 0.03);
    }

    [TestMethod]
    public void Reference_OfTheWrongSizeOrToTheActuator_IsRefused()
    {
        var client = new OrderClient(_rig.Orders, _rig.Bundle.Key);
        Assert.AreEqual(Verdict.Unsupported, client.Give(Role.Controller, Order.Reference([1, 1], 0))!.Verdict);
        Assert.AreEqual(Verdict.Unsupported, client.Give(Role.Actuator, Order.Reference([1], 0))!.Verdict);
        Assert.AreEqual(Verdict.OutOfRange, client.Give(Role.Controller, Order.Reference([1], -1))!.Verdict);
    }

    [TestMethod]
    public void Follow_DrawsTheFilesLinesAndSteps()
    {
        _rig.Remote.Follow(Points("0,1\n2,2\n3,2\n3,-1\n4,-1\n"), _ => { });
        double[] reference = [.. References(_rig.Run(1)).SkipWhile(value => value != 1)];
        foreach ((int k, double expected) in new[] { (25, 1.25), (75, 1.75), (110, 2), (147, 2), (153, -1), (220, -1) })
        {
            Assert.AreEqual(expected, reference[k], 0.025, $"At {k}");
        }
    }

    [TestMethod]
    public void Follow_PointsCloserThanASample_EndsOnTime()
    {
        long start = _rig.Orders.NowMicros();
        _rig.Remote.Follow(Points(
            string.Concat(Enumerable.Range(0, 2001).Select(i => $"{i / 1000.0},{i / 1000.0}\n"))), _ => { });
        Assert.AreEqual(2e6, _rig.Orders.NowMicros() - start, 5e4);
        double[] reference = [.. References(_rig.Run(1)).SkipWhile(value => !(value > 0.015))];
        Assert.AreEqual(1, reference[60] - reference[10], 0.021);
        Assert.AreEqual(2, reference[^1]);
    }

    [TestMethod]
    public void Follow_EndsWhenTheLoopIsStopped()
    {
        _rig.Remote.Stop();
        Assert.Contains("not running", Assert.ThrowsExactly<CheckFailedException>(
            () => _rig.Remote.Follow(Points("1,1\n2,2\n"), _ => { })).Message);
        _rig.Remote.Start();
        Assert.AreEqual(0, _rig.Run(3).Position, 0.03, "No point of the file may be left waiting for the start.");
    }

    [TestMethod]
    [DataRow("0,1\n2.5,-0.5")]
    [DataRow("time,angle\r\n0,1\r\n\r\n2.5,-0.5\r\n")]
    [DataRow("\uFEFFt (ms);r\n0;1\n2500;-0,5\n")]
    [DataRow("# from numpy\n0.0e+00 1.0e+00\n2.5e+00  -5.0e-01\n")]
    [DataRow("\"t\"\t\"r\"\n\"0\"\t1\n2.5\t-0.5\t\n")]
    public void File_IsReadAsPeopleWriteIt(string text) =>
        CollectionAssert.AreEqual(new[] { 0, 1, 2.5, -0.5 }, Points(text).SelectMany(
            point => point.Values.Prepend(point.Seconds)).ToArray());

    [TestMethod]
    [DataRow("", "has no rows")]
    [DataRow("t,r\n", "has no rows")]
    [DataRow("0,1\n1,3.5\n", "line 2: the reference, 3.5, is above")]
    [DataRow("0,1\n2,1\n1,1\n", "line 3: the time 1 is out of order")]
    [DataRow("-1,1\n", "line 1: the time -1")]
    [DataRow("0,1\n1,nan\n", "line 2: 'nan' is not a number")]
    [DataRow("0,1,2\n1,1\n2,1\n", "line 1: the reference has 2 values")]
    [DataRow("angle,Time (s)\n0,0\n1,2\n", "Make that the first column")]
    [DataRow("0\n1\n", "has 0 values")]
    public void File_WithAnyBadRow_IsRefusedWhole(string text, string reason) =>
        Assert.Contains(reason, Assert.ThrowsExactly<BadInputException>(() => Points(text)).Message);

    private List<ReferencePoint> Points(string text) =>
        ReferenceFile.Load(_scratch.Write("reference.csv", text), _rig.Bundle.Table.Header);

    private static IEnumerable<double> References(WatchedRig rig) => rig.Recorded().Select(sample => sample.Signals.Reference[0]);
}
