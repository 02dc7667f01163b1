namespace Gainc.Firmware.Hosting;

/// <summary>The operator's switches and the timing pin.</summary>
internal interface IPanel
{
    /// <summary>Asked at every poll, so that a short press is not missed.</summary>
    bool EmergencyStopPressed();

    /// <summary>Read at least once a sample. The loop runs only while this is true.</summary>
    bool Enabled();

    /// <summary>True while a sample's work lasts.</summary>
    void Pulse(bool working);
}
