using System;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

[TestClass]
public class BuiltInTests
{
    private const string Table = "table.bin";

    [TestMethod]
    public void BuiltInFiles_StartANodeOnAFlashThatIsNeverWritten()
    {
        var bench = new Bench(null);
        bench.Board.TableFile = new byte[] { 1, 2, 3 };
        bench.Board.Files = new Image(bench.Board.Flash, "a");
        bench.Run(50, 10_000);
        Assert.IsTrue(bench.Program.Node != null);
        Assert.AreEqual(0, bench.Board.Flash.Changes);
    }

    [TestMethod]
    public void BuiltInTable_ReadsWholeAcrossItsPieces()
    {
        Assert.IsTrue(Vectors.Table().Length > 2 * BuiltInStore.PieceBytes);
        Assert.AreEqual(
            ControlTable.Load(new ArraySource(Vectors.Table())).Header.Id,
            ControlTable.Load(new Image(new TestFiles(), "a").Open(Table)!).Header.Id);
    }

    [TestMethod]
    public void ReplacedTable_OutlastsARestartButNotANewImage()
    {
        var flash = new TestFiles();
        flash.Put(Table, new byte[7]);
        var files = new Image(flash, "a");
        files.Append("new.bin", new byte[5], 0, 5);
        files.Delete(Table);
        Assert.IsFalse(files.Exists(Table));
        files.Move("new.bin", Table);
        Assert.AreEqual(5L, new Image(flash, "a").Open(Table)!.Length);
        Assert.AreEqual((long)Vectors.Table().Length, new Image(flash, "b").Open(Table)!.Length);
    }

    private sealed class Image : BuiltInStore
    {
        private readonly byte[] _config = Configs.File(Configs.Controller), _table = Vectors.Table();

        public Image(IFileStore flash, string id)
            : base(flash, id)
        {
        }

        protected override int LengthOf(string name) =>
            name == Table ? _table.Length : name == NodeConfig.FileName ? _config.Length : -1;

        protected override byte[] Piece(string name, int index)
        {
            int start = index * PieceBytes, left = LengthOf(name) - start;
            byte[] piece = new byte[left < PieceBytes ? left : PieceBytes];
            Array.Copy(name == Table ? _table : _config, start, piece, 0, piece.Length);
            return piece;
        }
    }
}
