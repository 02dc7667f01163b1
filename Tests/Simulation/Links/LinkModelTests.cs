using System.Numerics;
using Gainc.Design.Problems;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Links;
using Gainc.Simulation.Tests.Ensembles;

namespace Gainc.Simulation.Tests.Links;

[TestClass]
public sealed class LinkModelTests
{
    private const long Period = 50_000;
    private const int Samples = 40_000;

    private static readonly Problem Lossy = Loops.Scalar(1, null, new("a", 1, 0.25), new("b", 3, 0.1));
    private static readonly Problem Perfect = Loops.Scalar(1, null, new("a", 1, 0), new("b", 3, 0));
    private static readonly byte[] Command = [Frame.Magic, Frame.Version, (byte)PacketKind.Command, .. new byte[49]];
    private static readonly byte[] Sync = [Frame.Magic, Frame.Version, (byte)PacketKind.SyncRequest, .. new byte[71]];

    [TestMethod]
    public void Delay_IsHalfAPeriodShortEitherWay()
    {
        var model = new LinkModel(Perfect, Period, new LinkFaults(), seed: 1);
        Assert.AreEqual(1000 + 25_000, model.Carry(Command, 0, Direction.ToActuator, 1000, 0).Single().AtMicros);
        Assert.AreEqual(1000 + 125_000, model.Carry(Sync, 1, Direction.ToController, 1000, -1).Single().AtMicros);
    }

    [TestMethod]
    public void Loss_MatchesEachPathAndDirectionIndependently()
    {
        var model = new LinkModel(Lossy, Period, new LinkFaults(), seed: 1);
        bool[] down = Lost(model, 0), up = Lost(model, 0, Direction.ToController), other = Lost(model, 1);
        Assert.AreEqual(0.25, Share(down), 0.01);
        Assert.AreEqual(0.25, Share(up), 0.01);
        Assert.AreEqual(0.1, Share(other), 0.01);
        Assert.AreEqual(0.25 * 0.25, Share(down.Zip(up, (a, b) => a && b)), 0.005);
        Assert.AreEqual(0.25 * 0.1, Share(down.Zip(other, (a, b) => a && b)), 0.004);
        Assert.AreEqual(0.25,
            Share(Enumerable.Range(0, Samples).Select(_ => model.Carry(Sync, 0, Direction.ToActuator, 0, -1).Length == 0)), 0.01);
    }

    [TestMethod]
    public void Command_FateIgnoresOrderAndOtherTraffic()
    {
        var faults =
            new LinkFaults { JitterMillis = 20, Duplicate = 0.2, Corrupt = 0.2, Reorder = 0.1, BurstLength = 3, Fade = 0.05 };
        LinkModel quiet = new(Lossy, Period, faults, 7), busy = new(Lossy, Period, faults, 7), other = new(Lossy, Period, faults, 8);
        string[] forwards = [.. Enumerable.Range(0, 300).Select(k => Fate(quiet, k))];
        for (int k = 299; k >= 0; k--)
        {
            busy.Carry(Sync, 0, Direction.ToActuator, 0, k);
            Assert.AreEqual(forwards[k], Fate(busy, k));
        }

        CollectionAssert.AreNotEqual(forwards, Enumerable.Range(0, 300).Select(k => Fate(other, k)).ToArray());

        static string Fate(LinkModel model, int k) =>
            string.Join(' ', model.Carry(Command, 0, Direction.ToActuator, 0, k)
                .Select(one => $"{one.AtMicros}:{Convert.ToHexString(one.Datagram)}"));
    }

    [TestMethod]
    [DataRow(null, 4.0)]
    [DataRow(4.0, 1.0)]
    [DataRow(9.0, 4.0)]
    public void Burst_KeepsTheMeanLossAndSetsTheMeanRun(double? inProblem, double byFlag)
    {
        Problem problem = Lossy with { Paths = [Lossy.Paths[0] with { Burst = inProblem }] };
        bool[] lost = Lost(new LinkModel(problem, Period, new LinkFaults { BurstLength = byFlag }, seed: 1), 0);
        int runs = lost.Where((loss, k) => loss && (k == 0 || !lost[k - 1])).Count();
        Assert.AreEqual(0.25, Share(lost), 0.02);
        Assert.AreEqual(4, (double)lost.Count(loss => loss) / runs, 0.25);
    }

    [TestMethod]
    public void JointLoss_CouplesPacketsDueTogether()
    {
        var model =
            new LinkModel(Lossy with { JointLoss = [new(0b00, 0.3), new(0b11, 0.7)] }, Period, new LinkFaults(), seed: 1);
        CollectionAssert.AreEqual(Lost(model, 0)[2..], Lost(model, 1)[..^2]);
        Assert.AreEqual(0.3, Share(Lost(model, 0)), 0.01);
    }

    [TestMethod]
    public void Fade_HitsPacketsSentTogether()
    {
        var model = new LinkModel(Perfect, Period, new LinkFaults { Fade = 0.4 }, seed: 1);
        CollectionAssert.AreEqual(Lost(model, 0), Lost(model, 1, Direction.ToController));
        Assert.AreEqual(0.4, Share(Lost(model, 0)), 0.01);
    }

    [TestMethod]
    public void BlackoutAndTrace_LoseExactlyTheirSamples()
    {
        var model = new LinkModel(
            Perfect, Period, new LinkFaults { Blackouts = [new Blackout(0b10, 2, 3)] }, 1,
                replay: new Replay([[true, false, true], null]));
        CollectionAssert.AreEqual(new[] { false, true, false, false, true, false }, Lost(model, 0)[..6]);
        CollectionAssert.AreEqual(new[] { false, false, true, true, false, false }, Lost(model, 1, Direction.ToController)[..6]);
    }

    [TestMethod]
    public void Jitter_IsUniformEitherWayAndNeverArrivesBeforeSending()
    {
        var model = new LinkModel(Perfect, Period, new LinkFaults { JitterMillis = 40 }, seed: 1);
        long[] slow = [.. All(model, 1).Select(fate => fate[0].AtMicros)];
        Assert.AreEqual(85_000, slow.Min(), 100);
        Assert.AreEqual(165_000, slow.Max(), 100);
        Assert.AreEqual(0.25, Share(slow.Select(at => at > 145_000)), 0.01);
        Assert.AreEqual(0, All(model, 0).Min(fate => fate[0].AtMicros));
    }

    [TestMethod]
    public void DuplicateCorruptAndReorder_HappenAtTheirRates()
    {
        Delivery[][] fates =
            All(new LinkModel(Perfect, Period, new LinkFaults { Duplicate = 0.1, Corrupt = 0.2, Reorder = 0.3 }, seed: 1), 0);
        int[] flipped =
            [.. fates.Select(fate => fate[0].Datagram.Zip(Command, (a, b) => BitOperations.PopCount((uint)(a ^ b))).Sum())];
        Assert.AreEqual(0.1, Share(fates.Select(fate => fate.Length == 2)), 0.01);
        Assert.AreEqual(0.2, flipped.Average(), 0.01);
        Assert.AreEqual(1, flipped.Max());
        Assert.AreEqual(0.3, Share(fates.Select(fate => fate[0].AtMicros >= Period + (Period / 2))), 0.01);
    }

    private static Delivery[][] All(LinkModel model, int path, Direction direction = Direction.ToActuator) =>
        [.. Enumerable.Range(0, Samples).Select(k => model.Carry(Command, path, direction, 0, k))];

    private static bool[] Lost(LinkModel model, int path, Direction direction = Direction.ToActuator) =>
        [.. All(model, path, direction).Select(fate => fate.Length == 0)];

    private static double Share(IEnumerable<bool> happened) => happened.Average(yes => yes ? 1.0 : 0);
}
