using System.Text;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Tables;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Status;
using Gainc.Simulation.Virtual;

namespace Gainc.Deployment.Memory;

/// <summary>
/// The heap that a board needs to start its node. The firmware's own start-up is run here, and its objects are priced as the
/// interpreter lays them out, so the figure follows the design, the site and the firmware. docs/performance.md has the check.
/// </summary>
/// <param name="Peak">With a margin.</param>
/// <param name="Heap">What the board has.</param>
internal sealed record HeapNeed(SiteNode Node, long Peak, int Heap)
{
    /// <summary>What no design changes: the loaded assemblies, the runtime, the socket, the radio and the stack.</summary>
    public const int ImageBytes = 31_500;

    /// <summary>For the loop's garbage, an upload, and a board whose firmware is built otherwise than the one measured.</summary>
    public const int MarginBytes = 6_000;

    // A library's objects for a pin or a bus; and a path's end point, with its packets in flight while the step is timed.
    private const int BytesPerDevice = 200, BytesPerPath = 300;

    // The interpreter keeps a field for each array initialiser.
    private const int BytesPerBuiltInPiece = 32;

    /// <summary>Negative when there is room to spare.</summary>
    public long Shortfall => Peak - Heap;

    /// <param name="node">One that is on a board.</param>
    /// <param name="builtIn">Its files are compiled into its image.</param>
    public static HeapNeed Of(Site site, SiteNode node, WrittenTable table, bool builtIn)
    {
        var files = new MemoryFiles();
        string config = ConfigWriter.Write(site, node, new byte[NodeConfig.KeyBytes]);
        files.Contents[NodeConfig.FileName] = Encoding.UTF8.GetBytes(config);
        files.Contents[WrittenTable.FileName] = table.Bytes;
        var board = new IdleBoard(node.Board!.Target, files);
        try
        {
            long objects = LargestObjects(board);
            int pieces = builtIn && node.Role != Role.Relay ? table.Bytes.Length / BuiltInStore.PieceBytes : 0;
            long peak = ImageBytes + objects + (BytesPerDevice * board.Devices) + (BytesPerPath * table.Header.Paths)
                + (BytesPerBuiltInPiece * pieces) + MarginBytes;
            return new HeapNeed(node, peak, node.HeapBytes ?? node.Board.HeapBytes);
        }
        catch (StartException error)
        {
            throw new BadInputException($"The firmware would refuse the files of {node.Name}: {error.Message}", error);
        }
    }

    // Usually while the step is timed, when a controller and an actuator both exist.
    private static long LargestObjects(IdleBoard board)
    {
        var start = new BoardStart(board);
        start.OpenOutput();
        start.ReadTableAndOpenInputs();
        long running = InterpreterObjects.BytesOf(start, start.CreateNode());
        if (start.Config.Role == Role.Relay)
        {
            return running;
        }

        StepMeter meter = start.CreateMeter(board.OpenPort(start.Config), board.CreateSigner(start.Config.Key));
        meter.Measure();
        return Math.Max(running, InterpreterObjects.BytesOf(start, meter));
    }
}
