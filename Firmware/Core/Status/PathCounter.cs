namespace Gainc.Firmware.Status;

/// <summary>What is counted for each path's commands. Sync packets are counted apart.</summary>
internal enum PathCounter
{
    Sent,
    Applied,
    Late,
    Duplicate,
}
