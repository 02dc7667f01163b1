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

    [TestMethod]
    public void Nodes_GivenSignedMutantsOfFreshOrders_KeepTheirLimitsAndAWholeTable()
    {
        HashSet<int> verdicts = [];
        for (int seed = 0; seed < (LongRuns.Asked ? 3000 : 40); seed++)
        {
            var random = new SeededRandom(seed);
            using var loop = new TestLoop(Table(seed), seed);
            loop.Settings = new NodeSettings { SafeOutput = [1], HasMonitor = true };
            loop.ActuatorBoard.Written += (values, _) => Assert.IsTrue(values[0] is >= -2 and <= 2, $"seed {seed}");
            loop.StartAll();
            Station board = seed % 3 == 0 ? loop.ActuatorBoard : loop.ControllerBoard;
            var bench = new BenchOperator(loop, board, random) { Judges = false };
            bench.Attach();
            byte[] table = Tables.SampleTable.Bytes();
            for (int turn = 0; turn < 300; turn++)
            {
                // In turn, so that a stop and a sound piece lead on to the later steps of an upload.
                int kind =
                    turn % (BenchOperator.Switch + 1) is var next && next == BenchOperator.Start && random.Chance(0.7) ? 0 : next;
                int number = kind > BenchOperator.Store ? BitConverter.ToInt32(table, table.Length - 4) : 0;
                byte[] body =
                    bench.Make(kind, bench.LastAnswer, number, kind == BenchOperator.Store ? table : new byte[4]).Body();
                int head = random.Chance(0.8) ? 48 : body.Length;
                body = random.Chance(0.3) ? body : [.. Mutation.Of(body[..head], random), .. body[head..]];
                board.Computer.Deliver(body.Signed());
                loop.Run(0.5);
                verdicts.Add(bench.LastAnswer?[33] ?? 0);
                Assert.IsTrue(loop.Controller.Regulator.ReferenceTarget.All(target => target is >= -1 and <= 1), $"seed {seed}");
                if (bench.RestartDue && random.Chance(0.3))
                {
                    loop.Restart(board == loop.ActuatorBoard ? "actuator" : "controller");
                    bench.Attach();
                }
            }
        }

        // All but those of a latch, a full flash, another configuration and a generated law.
        Assert.IsEmpty(new[] { 0, 1, 2, 3, 4, 5, 8, 9, 12, 13 }.Except(verdicts));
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
