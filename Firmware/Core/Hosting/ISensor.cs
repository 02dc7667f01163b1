namespace Gainc.Firmware.Hosting;

/// <summary>What the controller's own board measures of the plant.</summary>
internal interface ISensor
{
    /// <summary>Called once a sample, in a run or not, so that filters stay settled.</summary>
    /// <param name="nowMicros">The node's clock.</param>
    /// <param name="measurement">Receives one value for each sensor, set point included. Leave any further elements alone.</param>
    /// <returns>False if there is no fresh measurement.</returns>
    bool Read(long nowMicros, float[] measurement);
}
