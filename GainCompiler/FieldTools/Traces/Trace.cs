namespace Gainc.FieldTools.Traces;

/// <summary>What became of each packet sent down one path, in the order of sending.</summary>
internal sealed record Trace
{
    public const float Lost = float.NaN;

    /// <summary>The delay of a packet that arrived at an unknown time. It meets no deadline.</summary>
    public const float Untimed = float.PositiveInfinity;

    /// <summary>The path's name: the user's text.</summary>
    public required string Name { get; init; }

    public required string File { get; init; }

    /// <summary>Milliseconds, or <see cref="Lost"/>, or <see cref="Untimed"/>. Never empty.</summary>
    public required float[] DelayMillis { get; init; }

    /// <summary>False when the file records loss only.</summary>
    public required bool HasDelays { get; init; }

    /// <summary>When each packet was sent, never decreasing; null when the file does not say.</summary>
    public double[]? SentAt { get; init; }

    /// <summary><see cref="SentAt"/> is in seconds. Otherwise it is in the file's own ticks, which only order packets.</summary>
    public bool SentAtIsSeconds { get; init; }

    /// <summary>The mean time from one packet to the next, where known.</summary>
    public double? SpacingSeconds { get; init; }

    /// <summary>The first packet's sequence number, when the rest count on from it without a break.</summary>
    public long? FirstNumber { get; init; }

    public double ClockUncertaintyMillis { get; init; }

    public int Duplicates { get; init; }

    public int Reordered { get; init; }

    public int Restarts { get; init; }

    /// <summary>Lines of the file that were not understood, and that cannot have been packets.</summary>
    public int UnreadLines { get; init; }

    /// <summary>The file cannot show every loss, as a receiver's log cannot at its ends.</summary>
    public bool MayHideLosses { get; init; }

    /// <summary>How the file was read, in whole sentences.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Doubts about the reading that the user should settle, in whole sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public int Sent => DelayMillis.Length;

    /// <summary>Whether each packet arrived at all.</summary>
    public bool[] Arrived() => Array.ConvertAll(DelayMillis, delay => !float.IsNaN(delay));

    /// <summary>Whether each packet arrived within a time. In a trace of loss only, every arrival did.</summary>
    public bool[] ArrivedWithin(float millis) => HasDelays ? Array.ConvertAll(DelayMillis, delay => delay <= millis) : Arrived();
}
