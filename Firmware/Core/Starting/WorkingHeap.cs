using System;

namespace Gainc.Firmware.Starting;

/// <summary>
/// Bounds and times the pause for a collection. The runtime collects only when the heap is full, and then visits every dead
/// object, so the megabytes of a module with PSRAM would halt the loop for many samples. All but a little is held back.
/// </summary>
internal sealed class WorkingHeap
{
    public const int MostFreeBytes = 128 * 1024;

    public readonly int FreeBytes, HeldBackBytes;

    /// <summary>For a heap that is nearly full of the garbage that the loop makes.</summary>
    public readonly long CollectionMicros;

    // Small enough to fit nearly anywhere, and few enough to add little to a collection.
    private const int BallastBytes = 8192, ArrayOverheadBytes = 48;

    // A signature is 32 bytes, and takes 60 of an ESP32's heap.
    private const int SignatureBytes = 32, HeapBytesPerSignature = 64;

    private readonly byte[][] _ballast;

    /// <summary>Keep it for as long as the loop runs.</summary>
    public WorkingHeap(IBoard board)
    {
        int spare = board.CollectGarbage() - MostFreeBytes;
        _ballast = new byte[spare > 0 ? spare / (BallastBytes + ArrayOverheadBytes) : 0][];
        try
        {
            for (int i = 0; i < _ballast.Length; i++, HeldBackBytes += BallastBytes)
            {
                _ballast[i] = new byte[BallastBytes];
            }
        }
        catch (OutOfMemoryException)
        {
            // What is still free lies in smaller pieces, which suit the loop.
        }

        for (int left = board.CollectGarbage() / HeapBytesPerSignature; left > 0; left--)
        {
            Discard(new byte[SignatureBytes]);
        }

        long start = board.NowMicros();
        FreeBytes = board.CollectGarbage();
        CollectionMicros = board.NowMicros() - start;
    }

    // The compiler would drop an array that goes nowhere.
    private static void Discard(byte[] garbage) => garbage[0] = 1;
}
