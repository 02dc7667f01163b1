using System;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Tables;

[assembly: System.Reflection.AssemblyVersion("0.1.0.0")]

namespace Gainc.OnInterpreter.Tests;

/// <summary>
/// Starts a node as a board would and prints its heap. `scripts/device.py heap` builds it, and writes the class Flash.
/// </summary>
internal static class Program
{
    public static void Main()
    {
        var network = new Network();
        var board = new TestBoard(network, 1) { ConfigFile = Flash.Config(), OtherFile = new TableSource() };
        int before = FreeBytes();
        var program = new BoardProgram(board);
        for (int turn = 0; turn < 200 && program.Turn(); turn++)
        {
            network.MoveTo(network.Now + 10_000);
        }

        if (program.Node == null)
        {
            Console.WriteLine("heap: " + board.Lines[board.Lines.Count - 1]);
            return;
        }

        board.Lines.Clear();
        int after = FreeBytes();
        Console.WriteLine(
            "heap: Free with the image's assemblies loaded: " + before + " bytes. With the node running: " + after + ".");
        Console.WriteLine("heap: The node takes " + (before - after) + " bytes, with a table of " + Flash.TableBytes + ".");

        // Keeps the node alive through the collection above.
        program.Turn();
    }

    private static int FreeBytes() => (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: false);

    private sealed class TableSource : IByteSource
    {
        private int _at;

        public long Length => Flash.TableBytes;

        public int Read(byte[] buffer, int offset, int count)
        {
            byte[] piece = Flash.TablePiece(_at / Flash.PieceBytes);
            int start = _at % Flash.PieceBytes;
            count = count < piece.Length - start ? count : piece.Length - start;
            Array.Copy(piece, start, buffer, offset, count);
            _at += count;
            return count;
        }
    }
}
