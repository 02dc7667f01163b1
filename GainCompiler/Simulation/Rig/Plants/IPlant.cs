namespace Gainc.Simulation.Rig.Plants;

/// <summary>A plant at the start of a sample. All is measured from the set point.</summary>
/// <param name="State">x(k); null for an external plant whose sensors do not give it.</param>
/// <param name="Measured">y(k).</param>
internal sealed record PlantReading(long K, double[]? State, double[] Measured)
{
    /// <summary>The whole load that acts at k; empty where it is not known.</summary>
    public double[] Load { get; init; } = [];
}

/// <summary>What the rig's actuator moves. It is held at its initial state until it is released.</summary>
internal interface IPlant
{
    /// <summary>Raised at once by a model, and when the reading comes from an external plant.</summary>
    event Action<PlantReading> Measured;

    bool Ready { get; }

    /// <summary>Asks for the reading at k = 0.</summary>
    void Release();

    /// <summary>Applies the next sample's output, trim included, and asks for the reading that follows.</summary>
    void Step(double[] output);
}
