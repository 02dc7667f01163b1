namespace Gainc.Firmware.Tables;

/// <summary>u = K x and the choice of paths, from a table or from generated code. Not thread-safe.</summary>
internal interface IControlLaw
{
    TableHeader Header { get; }

    /// <summary>Finds the region of <paramref name="state"/> and computes its commands. Allocates nothing.</summary>
    /// <param name="step">Samples since the run began: from 0, and below the horizon if there is one.</param>
    /// <param name="state">
    /// The augmented state: the measurement less the set point, then each path's packets in flight, the one due now first.
    /// </param>
    /// <param name="commands">Receives one command for each path, path by path. Those of unused paths become zero.</param>
    /// <returns>The paths to send on: bit i is path i.</returns>
    int Evaluate(int step, float[] state, float[] commands);
}
