using Gainc.Design.Support;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Probing;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Tests.Nodes;

namespace Gainc.Firmware.Tests.Campaign;

[TestClass]
public sealed class PacketFuzzTests
{
    /// <summary>
    /// Each mutant is signed with the real key, so that it gets past the signature and into the readers behind it.
    /// </summary>
    [TestMethod]
    public void Nodes_GivenSignedMutantsOfEveryPacket_NeverThrowOrOutputOutsideTheLimits()
    {
        HashSet<int> kinds = [];
        for (int seed = 0; seed < (LongRuns.Asked ? 3000 : 60); seed++)
        {
            var random = new SeededRandom(seed);
            using var loop = new TestLoop(Table(seed), seed);
            loop.Settings = new NodeSettings { SafeOutput = [1], HasPlant = true, HasMonitor = true };
            loop.ControllerBoard.HasSensor = seed % 3 == 0;
            loop.ActuatorBoard.Written += (values, _) => Assert.IsTrue(values[0] is >= -2 and <= 2, $"seed {seed}");
            var recorder = new Recorder(loop);
            loop.StartAll();
            if (seed % 5 == 4)
            {
                loop.Start(loop.ControllerBoard, host => new Prober(host, loop.Settings, loop.Table));
            }

            for (int sample = 0; sample < 100; sample++)
            {
                loop.Run(1);
                byte[] output = recorder.FromActuator.Last(datagram => datagram.Kind() == Datagram.Output);
                byte[] state = Datagram.Make(Datagram.State, 0, loop.Table.Id, output.Run(), [output.Long(16) + 1], 0.5f);
                byte[] hello = Datagram.Make(Datagram.Hello, 0, loop.Table.Id, 0, [output.Long(16), output.Long(24), 77]);
                loop.ControllerBoard.Computer.Deliver(state);
                foreach (byte[] sound in (byte[][])[state, hello, .. recorder.FromController.TakeLast(4),
                    .. recorder.FromActuator.TakeLast(3)])
                {
                    kinds.Add(sound.Kind());
                    byte[] mutant =
                        Mutation.Of(random.Chance(0.3) ? Mutation.Of(sound.Body(), random) : sound.Body(), random).Signed();
                    loop.ActuatorBoard.Computer.Deliver(mutant);
                    loop.RelayBoard.Computer.Deliver(mutant);
                    recorder.Play(loop.ControllerBoard, mutant);
                }
            }
        }

        Assert.IsEmpty(Enumerable.Range(Datagram.Command, Datagram.Observation).Except(kinds));
    }

    private static TableHeader Table(int seed)
    {
        TableHeader plain = TestLoop.Header([1, 5], horizon: seed % 2 * 500, min: -2, max: 2);
        return seed % 4 < 2 ? plain : new(plain.Id, TestLoop.Period, plain.Horizon, plain.Delays, [0], [0], [-2], [2])
        {
            HasEstimator = true,
            ReferenceDefault = [0],
            ReferenceMin = [-1],
            ReferenceMax = [1],
            Beat = 1,
            SilentLimit = [4, 2],
            MissingLimit = [5, 3],
        };
    }
}
