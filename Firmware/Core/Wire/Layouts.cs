namespace Gainc.Firmware.Wire;

// The byte offset of each field. Times, samples and ids take 8 bytes, and lengths leave out the tag.

/// <summary>Controller to actuator.</summary>
internal static class CommandLayout
{
    public const int Due = 16;

    /// <summary>The first sample past a finite horizon, or 0.</summary>
    public const int End = 24;

    public const int Values = 32;

    public static int Length(int inputs) => Values + (4 * inputs);
}

/// <summary>Controller to actuator: asks for the time, and claims, keeps or gives up the run.</summary>
internal static class SyncRequestLayout
{
    public const int Controller = 16;
    public const int SentAt = 24;

    /// <summary>
    /// The actuator's boot id and its clock's offset as the controller knows them: the proof that this is no recording.
    /// </summary>
    public const int Boot = 32, Offset = 40;

    public const int End = 48;
    public const int Intent = 56;

    /// <summary>
    /// With a stop, its reason. Otherwise which answers are wanted; the first release neither sets nor reads that.
    /// </summary>
    public const int Fault = 57, Answers = 57;

    public const int Length = 58;

    public const int NoReply = 0x40;
    public const int WantsReceipt = 0x80;

    /// <summary>Either flag announces that the controller knows timed commands and receipts.</summary>
    public const int Announcing = NoReply | WantsReceipt;
}

/// <summary>Controller to actuator: a sync request, and then a command.</summary>
internal static class TimedCommandLayout
{
    public const int Due = 64;

    /// <summary>One for each input, and then as many of the bias if the table has one.</summary>
    public const int Values = 72;

    public static int Length(int inputs, bool hasBias) => Values + ((hasBias ? 8 : 4) * inputs);
}

/// <summary>Actuator to controller. The header names the run only if this controller holds it.</summary>
internal static class SyncReplyLayout
{
    public const int Controller = 16;
    public const int SentAt = 24;
    public const int Boot = 32;
    public const int ActuatorTime = 40;
    public const int State = 48;
    public const int Fault = 49;
    public const int Length = 50;
}

/// <summary>
/// Actuator to controller: a sync reply, which need not leave when its request came, and then how each path does.
/// </summary>
internal static class ReceiptLayout
{
    public const int AnsweredAt = 56;

    /// <summary>A byte for each path: for how many beats nothing has come along it in time.</summary>
    public const int Missing = 64;

    public static int Length(int paths) => Missing + paths;
}

/// <summary>Plant to controller.</summary>
internal static class StatePacketLayout
{
    public const int Sample = 16;
    public const int Values = 24;

    public static int Length(int sensors) => Values + (4 * sensors);
}

/// <summary>Actuator to plant, every sample.</summary>
internal static class OutputLayout
{
    public const int Sample = 16;
    public const int Boot = 24;

    /// <summary>The id from the plant's last hello, or 0.</summary>
    public const int Plant = 32;

    public const int LatenessMicros = 40;
    public const int State = 44;
    public const int Fault = 45;
    public const int Arrived = 46;
    public const int Flags = 47;
    public const int Values = 48;

    public const int LiveFlag = 1;
    public const int SaturatedFlag = 2;

    public static int Length(int inputs) => Values + (4 * inputs);
}

/// <summary>Plant to actuator: answers an output, and asks that later ones carry the plant's id.</summary>
internal static class HelloLayout
{
    public const int Sample = 16;
    public const int Boot = 24;
    public const int Plant = 32;
    public const int Length = 40;
}

/// <summary>Controller to plant, for the rig's log: what was sent in a sample.</summary>
internal static class DecisionLayout
{
    public const int Sample = 16;
    public const int Step = 24;
    public const int LatenessMicros = 28;
    public const int StepMicros = 32;
    public const int Paths = 36;
    public const int Values = 40;

    public static int Length(int commands) => Values + (4 * commands);
}

/// <summary>Controller to plant, for the rig's log: what a step believed.</summary>
internal static class ObservationLayout
{
    public const int Sample = 16;
    public const int Alive = 24;
    public const int DesignedFor = 25;
    public const int Measured = 26;

    /// <summary>The measurement less its set point, the estimate, the reference and the bias.</summary>
    public const int Values = 28;

    public static int Length(int values) => Values + (4 * values);
}

/// <summary>Any node to the monitor. The header's run field holds the node's boot id.</summary>
internal static class TelemetryLayout
{
    public const int UptimeMicros = 16;
    public const int Role = 24;
    public const int State = 25;
    public const int Fault = 26;
    public const int Paths = 27;
    public const int StepMicros = 28;
    public const int WorstStepMicros = 32;
    public const int WorstLatenessMicros = 36;
    public const int FreeBytes = 40;
    public const int ClockErrorMicros = 44;
    public const int DriftPpb = 48;
    public const int GeneralCounters = 52;
    public const int NameLength = 53;
    public const int Name = 54;

    /// <summary>1 if the node judges which paths live, and then those that it believes dead.</summary>
    public const int JudgesPaths = 86, DeadPaths = 87;

    public const int Counters = 88;

    public const int MaxNameLength = 32;

    public static int Length(int counters) => Counters + (4 * counters);
}

/// <summary>Prober to actuator, and a copy to the monitor. The header's run field holds the prober's id.</summary>
internal static class ProbeLayout
{
    /// <summary>When it was sent, on the actuator's clock.</summary>
    public const int SentAt = 16;

    public const int Sequence = 24;
    public const int ClockErrorMicros = 28;
    public const int Boot = 32;
    public const int Length = 40;

    /// <summary>The path named by the monitor's copy.</summary>
    public const byte NoPath = 255;
}

/// <summary>
/// Actuator to monitor: the latest arrivals, each repeated in several reports. The run field holds the prober's id.
/// </summary>
internal static class ProbeReportLayout
{
    public const int Boot = 16;
    public const int ActuatorTime = 24;

    /// <summary>How many probes have arrived from this prober. Arrival i is entry i mod <see cref="EntryCount"/>.</summary>
    public const int Arrivals = 32;

    public const int Entries = 40;
    public const int EntryCount = 32;
    public const int EntryBytes = 21;
    public const int Length = Entries + (EntryCount * EntryBytes);

    // Within an entry.
    public const int SentAt = 0;
    public const int Sequence = 8;
    public const int ClockErrorMicros = 12;
    public const int DelayMicros = 16;
    public const int Path = 20;
}
