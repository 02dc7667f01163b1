using Gainc.Firmware.Hosting;

namespace Gainc.Simulation.Rig;

/// <summary>
/// Simulated pins between the rig's own nodes and its plant, so that a site's sensor and output code is in the loop. All values
/// are in the plant's own units, set point and trim included.
/// </summary>
internal interface IRigWiring
{
    /// <summary>The controller's sensors, made afresh at each of its boots.</summary>
    /// <param name="trueState">Gives the plant's state at the moment of the call.</param>
    ISensor Sensor(Func<double[]> trueState);

    /// <summary>The actuator's outputs, made afresh at each of its boots.</summary>
    IOutput Output();

    /// <summary>Replaces what the actuator meant to give the plant by what its pins now give.</summary>
    void Applied(Span<double> input);
}
