using Gainc.Design;
using Gainc.Design.Tables;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Tests.Steering;

[TestClass]
public sealed class UploadTests
{
    private static readonly WrittenTable Old = TwoBoards.Old, New = TwoBoards.New;

    [TestMethod]
    public void Upload_ReplacesBothTablesAndLeavesTheLoopStopped()
    {
        TwoBoards boards = Stopped();
        Assert.IsGreaterThan(2 * OrderLayout.MaxData, New.Bytes.Length);
        Assert.IsTrue(boards.Upload(New).All(node => node.Before == Old.Header.Id && !node.OtherConfig));
        AssertFinished(boards);
        Assert.IsTrue(boards.Upload(New).All(node => node.Before == New.Header.Id), "A second upload has nothing to do.");
    }

    [TestMethod]
    [DataRow("lost")]
    [DataRow("the bench dies")]
    [DataRow("the board's power is cut")]
    public void Upload_InterruptedAtEveryPacket_LeavesWholeTablesAndCanBeFinished(string mishap)
    {
        int cases = Sweep(mustFinish: mishap == "lost", (boards, strikes) =>
        {
            bool dead = false;
            boards.Passes = (board, _) =>
            {
                bool struck = strikes();
                dead |= struck && mishap == "the bench dies";
                if (struck && mishap == "the board's power is cut")
                {
                    board.Restart();
                }

                return !struck && !dead;
            };
        });

        // At least an order and an answer for three pieces, a check and a switch, at each end.
        Assert.IsGreaterThanOrEqualTo(20, cases);
    }

    [TestMethod]
    public void Upload_PowerCutAtEveryStepOfEveryWrite_LeavesWholeTablesAndCanBeFinished() =>
        Assert.IsGreaterThanOrEqualTo(36, Sweep(
            mustFinish: false, (boards, strikes) => boards.Controller.CutsPower = boards.Actuator.CutsPower = strikes));

    [TestMethod]
    public void Upload_PowerCutAgainWhileRecovering_LeavesWholeTables()
    {
        for (int later = 1; later <= 4; later++)
        {
            int gap = later;
            Sweep(mustFinish: false, (boards, strikes) =>
            {
                int since = int.MinValue;
                boards.Actuator.CutsPower = () => (since = strikes() ? 0 : since + 1) == 0 || since == gap;
            });
        }
    }

    [TestMethod]
    public void Upload_WhileTheLoopRuns_IsRefusedByTheBenchAndByEachNode()
    {
        var boards = new TwoBoards();
        AssertRefused(boards, New, "has not been stopped");
        var client = new OrderClient(boards, boards.Bundle.Key);
        foreach (OrderKind kind in new[] { OrderKind.Store, OrderKind.Verify, OrderKind.Switch })
        {
            Assert.IsTrue(client.Give(BenchBundle.Ends, new Order(kind, Data: new byte[8])).Values.Count(
                answer => answer.Verdict == Verdict.NotStopped) == 2);
        }

        Assert.IsTrue(boards.IsLive);
    }

    [TestMethod]
    [DataRow(""", "trim": 1""")]
    [DataRow(""", "inputMin": -5""")]
    [DataRow(""", "inputMax": 5""")]
    public void Upload_OtherLimitsOrTrim_NeedTheFlag(string plant)
    {
        TwoBoards boards = Stopped();
        WrittenTable table = TwoBoards.Table(plant);
        AssertRefused(boards, table, "--new-limits");
        boards.Upload(table, newLimits: true);
        Assert.AreEqual(table.Header.Id, boards.Actuator.Node!.Channel.TableId);
    }

    [TestMethod]
    public void Upload_TableThatDoesNotSuitTheConfiguration_IsRefusedWithTheNodesReason() =>
        AssertRefused(Stopped(moreForBoth: "timeoutSamples = 8\n"), TwoBoards.Table(
            delay: 6), "'timeoutSamples' must be at least 12");

    [TestMethod]
    public void Upload_ToAGeneratedLaw_IsRefused() => AssertRefused(Stopped("law = generated\n"), New, "generated law");

    [TestMethod]
    public void Upload_ToAFullFlash_ChangesNeitherNode()
    {
        TwoBoards boards = Stopped();
        boards.Actuator.FlashBytes = 0;
        AssertRefused(boards, New, "The actuator refused: it could not write");
    }

    [TestMethod]
    public void Upload_ThatFillsTheFlash_GivesTheRoomBack()
    {
        TwoBoards boards = Stopped();
        int used = boards.Actuator.UsedBytes;
        boards.Actuator.FlashBytes = used + (2 * OrderLayout.MaxData);
        AssertRefused(boards, New, "The actuator refused: it could not write");
        Assert.AreEqual(used, boards.Actuator.UsedBytes);
    }

    [TestMethod]
    public void Piece_AtANegativeOffset_IsNotStored()
    {
        TwoBoards boards = Stopped();
        Answer? answer = new OrderClient(boards, boards.Bundle.Key).Give(Role.Actuator, new(OrderKind.Store, -1, new byte[4]));
        Assert.AreEqual((Verdict.OutOfRange, false), (answer?.Verdict, boards.Actuator.Exists("upload.part")));
    }

    [TestMethod]
    public void Upload_ThatTheFlashHasDamaged_IsRefused()
    {
        TwoBoards boards = Stopped();
        boards.Passes = (board, datagram) =>
        {
            if (datagram[2] == 16 && datagram[32] == (byte)OrderKind.Verify)
            {
                board.Flash.Contents["upload.part"][600] ^= 1;
            }

            return true;
        };
        AssertRefused(boards, New, "its checksum is wrong");
    }

    [TestMethod]
    public void Upload_TableThatDoesNotStart_LeavesTheOldOneAndSaysWhy()
    {
        TwoBoards boards = Stopped();
        boards.Controller.SignMicros = 1000;
        AssertRefused(boards, TwoBoards.Table(period: 0.001), "has kept its old one. Fault 6: A sample's work takes");
        boards.Controller.SignMicros = 0;
        boards.Remote.Start();
        Assert.IsTrue(boards.Run(1));
    }

    [TestMethod]
    public void Upload_NeverClearsAnEmergencyStop_WheneverItIsPressed()
    {
        for (int strike = 0, seen = 1; seen > strike; strike++)
        {
            TwoBoards boards = Stopped();
            (seen, long pressedBoot) = (0, 0);
            boards.Passes = (_, _) =>
            {
                if (seen++ == strike && boards.Actuator.Node is { } node)
                {
                    (boards.Actuator.StopPressed, pressedBoot) = (true, node.BootId);
                    boards.World.After(30_000, () => boards.Actuator.StopPressed = false);
                }

                return true;
            };
            Try(() => boards.Upload(New));
            boards.Run(2);
            if (pressedBoot != 0)
            {
                Assert.AreEqual(
                    (pressedBoot, Fault.EmergencyStop), (boards.Actuator.Node!.BootId, boards.Actuator.Node.Fault),
                    $"At {strike}");
            }
        }
    }

    private static TwoBoards Stopped(string moreForController = "", string moreForBoth = "")
    {
        var boards = new TwoBoards(null, moreForController, moreForBoth);
        boards.Remote.Stop();
        return boards;
    }

    private static bool Try(Action upload)
    {
        try
        {
            upload();
            return true;
        }
        catch (CheckFailedException)
        {
            return false;
        }
    }

    /// <summary>
    /// Uploads again and again, with a mishap at the first chance, then at the second, until an upload has no more.
    /// </summary>
    /// <returns>How many chances there were.</returns>
    private static int Sweep(bool mustFinish, Action<TwoBoards, Func<bool>> arrange)
    {
        for (int strike = 0; ; strike++)
        {
            TwoBoards boards = Stopped();
            int chances = 0;
            arrange(boards, () => chances++ == strike);
            bool finished = Try(() => boards.Upload(New));
            Assert.IsFalse(boards.Run(2), $"The output went live after mishap {strike}.");
            Assert.IsTrue(finished || !mustFinish, $"Mishap {strike} ended the upload.");
            foreach (VirtualBoard board in new[] { boards.Controller, boards.Actuator })
            {
                byte[] table = board.Flash.Contents["table.bin"];
                Assert.IsTrue(table.SequenceEqual(
                    New.Bytes) || (!finished && table.SequenceEqual(Old.Bytes)), $"After mishap {strike}");
                Assert.AreEqual(BitConverter.ToUInt32(table.AsSpan(^4)), board.Node?.Channel.TableId, $"After mishap {strike}");
                board.CutsPower = () => false;
            }

            boards.Passes = (_, _) => true;
            boards.Upload(New);
            AssertFinished(boards);
            if (chances <= strike)
            {
                return strike;
            }
        }
    }

    private static void AssertFinished(TwoBoards boards)
    {
        Assert.IsFalse(boards.Run(0.5));
        foreach (VirtualBoard board in new[] { boards.Controller, boards.Actuator })
        {
            CollectionAssert.AreEqual(New.Bytes, board.Flash.Contents["table.bin"]);
            CollectionAssert.AreEquivalent(new[] { "node.cfg", "table.bin", "stopped" }, board.Flash.Contents.Keys);
        }

        boards.Remote.Start();
        Assert.IsTrue(boards.Run(1));
    }

    private static void AssertRefused(TwoBoards boards, WrittenTable table, string reason)
    {
        Assert.Contains(reason, Assert.ThrowsExactly<CheckFailedException>(() => boards.Upload(table)).Message);
        Assert.IsTrue(boards.Remote.Ask().All(answer => answer.TableId == Old.Header.Id));
        CollectionAssert.AreEqual(Old.Bytes, boards.Controller.Flash.Contents["table.bin"]);
    }
}
