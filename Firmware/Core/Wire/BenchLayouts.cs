namespace Gainc.Firmware.Wire;

// The packets between a node and the bench, laid out as those in Layouts.cs. They name table 0, so that nodes with any table
// obey.

/// <summary>Bench to controller or actuator. The header's run field holds the order's random id.</summary>
internal static class OrderLayout
{
    /// <summary>The node's boot id and a ticket from one of its recent answers: the proof that this is no recording.</summary>
    public const int Boot = 16, Ticket = 24;

    public const int Kind = 32;
    public const int Flags = 33;

    /// <summary>The port on the monitor's computer that takes the answer, or 0 for the monitor's own.</summary>
    public const int ReplyPort = 34;

    /// <summary>A ramp's samples, a piece's offset, or a table's id.</summary>
    public const int Number = 36;

    public const int DataLength = 40;
    public const int Data = 44;
    public const int MaxData = 512;
    public const int Length = Data + MaxData;

    public const int NewLimitsFlag = 1;

    /// <summary>How long a ticket is good for.</summary>
    public const long TicketMicros = 2_000_000;
}

/// <summary>Node to bench. The header's run field holds the id of the order that it answers.</summary>
internal static class AnswerLayout
{
    public const int Boot = 16;
    public const int Ticket = 24;
    public const int Role = 32;
    public const int Verdict = 33;
    public const int State = 34;
    public const int Fault = 35;
    public const int Table = 36;
    public const int ConfigChecksum = 40;
    public const int Flags = 44;

    /// <summary>In ASCII, why the last upload was refused or did not start.</summary>
    public const int ReasonLength = 45, Reason = 46, MaxReason = 210;

    public const int Length = Reason + MaxReason;

    public const int StoppedFlag = 1, NeedsResetFlag = 2;

    /// <returns>How many letters there was room for.</returns>
    public static int PutReason(byte[] bytes, int at, string reason)
    {
        int count = reason.Length < MaxReason ? reason.Length : MaxReason;
        for (int i = 0; i < count; i++)
        {
            bytes[at + i] = (byte)reason[i];
        }

        return count;
    }
}

/// <summary>
/// Controller or actuator to monitor: a batch of consecutive samples. The header's run field holds the watcher's id.
/// </summary>
internal static class StreamLayout
{
    /// <summary>The boot id of the node whose clock numbers the samples.</summary>
    public const int Clock = 16;

    public const int FirstSample = 24;
    public const int Table = 32;
    public const int Role = 36;
    public const int Records = 40;

    // Within a record. A sample that was left out is all zeros.
    public const int Flags = 0;

    /// <summary>The paths sent on, or those applied.</summary>
    public const int Paths = 1;

    /// <summary>The controller's living paths, or the actuator's fault.</summary>
    public const int Status = 2;

    public const int Values = 4;

    public const int PresentFlag = 1;
    public const int MeasuredFlag = 2, SteppedFlag = 4;
    public const int LiveFlag = 2;
}
