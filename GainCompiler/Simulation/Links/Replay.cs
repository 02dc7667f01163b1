namespace Gainc.Simulation.Links;

/// <summary>Measured losses to use in place of random ones.</summary>
/// <param name="InTime">
/// For each path of the problem, whether the packet sent in each sample met the path's deadline; null for a path with no
/// trace. One index is one moment on every path, and a trace repeats when it runs out.
/// </param>
internal sealed record Replay(IReadOnlyList<bool[]?> InTime);
