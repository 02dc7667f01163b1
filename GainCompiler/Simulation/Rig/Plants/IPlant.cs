namespace Gainc.Simulation.Rig.Plants;

/// <summary>What the rig's actuator moves. It is held at its initial state until it is released.</summary>
internal interface IPlant
{
    /// <summary>
    /// Gives k and x(k), measured from the set point: at once from a model, and when it comes from an external plant.
    /// </summary>
    event Action<long, double[]> Measured;

    bool Ready { get; }

    /// <summary>Asks for x(0).</summary>
    void Release();

    /// <summary>Applies the next sample's output, trim included, and asks for the state that follows.</summary>
    void Step(double[] output);
}
