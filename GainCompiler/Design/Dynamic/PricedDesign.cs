using Gainc.Design.Model;

namespace Gainc.Design.Dynamic;

/// <summary>The dynamic design for one price on every packet, with what it did in simulation.</summary>
/// <param name="Price">Of a packet on any path.</param>
/// <param name="Design">Its problem carries that price.</param>
/// <param name="PacketsPerSample">Commands. Simulated.</param>
/// <param name="ControlCost">A sample, without the prices. Simulated.</param>
/// <param name="StandardError">Of the control cost.</param>
/// <param name="PacketsError">The standard error of the packets.</param>
internal sealed record PricedDesign(
    double Price, DesignResult Design, double PacketsPerSample, double ControlCost, double StandardError, double PacketsError)
{
    /// <summary>
    /// The commands with all else that the nodes send: sync, receipts and failover's beats. Null if not worked out.
    /// </summary>
    public double? PacketsOnAir { get; init; }
}

/// <summary>The best periodic schedule for its number of packets, with its exact cost a sample.</summary>
internal sealed record SchedulePoint(IReadOnlyList<int> Schedule, string Name, double PacketsPerSample, double ControlCost);
