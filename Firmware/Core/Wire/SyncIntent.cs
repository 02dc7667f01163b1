namespace Gainc.Firmware.Wire;

/// <summary>What a sync request asks of the actuator, besides the time.</summary>
internal enum SyncIntent
{
    Listen = 0,

    /// <summary>Grant a run if nobody holds one. The output stays safe.</summary>
    Claim = 1,

    /// <summary>As <see cref="Claim"/>, and make the output live if the request names the present run.</summary>
    Drive = 2,

    /// <summary>End the named run, for the reason in the request.</summary>
    Stop = 3,
}
