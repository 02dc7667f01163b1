using Gainc.FieldTools.Probing;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Links;

namespace Gainc.FieldTools.Tests.Probing;

[TestClass]
public sealed class ProbeStatusTests
{
    private static readonly byte[] OtherKey = [.. Enumerable.Repeat((byte)1, 32)];

    [TestMethod]
    public void Status_FollowsTheNodesAsTheyComeUp()
    {
        using var field = new TestField();
        RequireStatus(field, "The actuator is not heard.");
        field.StartActuator();
        RequireStatus(field, "The sender is not heard.");
        field.StartSender();
        RequireStatus(field, "Measuring.");
        field.Actuator.Stop();
        RequireStatus(field, "The actuator answered the sender, but is not heard here.");
    }

    [TestMethod]
    public void Status_NamesAWrongKeyOrTable()
    {
        using var field = new TestField();
        field.StartSender();
        field.StartActuator(key: OtherKey);
        RequireStatus(field, "The actuator is not heard, and a node is signing with another key.");
        field.StartActuator(table: 0xAB);
        RequireStatus(field, "The actuator has another table (000000AB, not 00000001).");
        field.StartActuator();
        field.StartSender(key: OtherKey);
        RequireStatus(field, "The sender is not heard, and a node is signing with another key.");
        Assert.IsEmpty(field.Rows());
    }

    [TestMethod]
    public void Status_NamesDeadPaths()
    {
        using var field = new TestField(new LinkFaults { Fade = 1 }).StartBoth();
        RequireStatus(field, "The sender has not heard the actuator on any path.");
    }

    [TestMethod]
    public void RunningLoop_IsNamedAndMeasuredOnceItStops()
    {
        using var field = new TestField();
        var controller = field.AddSender();
        field.Start(controller, host => new Controller(host, new NodeSettings { TimeoutSamples = 40 }, new SilentLaw()));
        field.StartActuator();
        field.Run(40);
        field.StartSender();
        RequireStatus(field, "A loop is running");
        Assert.IsEmpty(field.Rows());
        controller.Stop();
        RequireStatus(field, "Measuring.");
        field.RequireTrue(field.Rows());
    }

    [TestMethod]
    public void TwoSenders_AreNamedAndMakeNoLosses()
    {
        using var field = new TestField().StartBoth();
        field.StartSender(field.AddSender());
        field.Run(200);
        RequireStatus(field, "Two senders");
        Assert.IsEmpty(field.Rows());
    }

    private static void RequireStatus(TestField field, string start)
    {
        field.Run(120);
        Assert.StartsWith(start, ProbeStatus.Of(field.Collector));
    }

    private sealed class SilentLaw : IControlLaw
    {
        public TableHeader Header { get; } = TestField.Table();

        public int Evaluate(int step, float[] state, float[] commands) => 0;
    }
}
