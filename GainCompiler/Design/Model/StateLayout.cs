using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>
/// Where things are in the augmented state: the plant, then each path's packets in flight, the one due now first.
/// </summary>
internal sealed class StateLayout
{
    private readonly int[] _starts;

    public StateLayout(Problem problem)
    {
        PlantStates = problem.Plant.ModelStates;
        Inputs = problem.Plant.Inputs;
        _starts = new int[problem.Paths.Count + 1];
        _starts[0] = PlantStates;
        for (int path = 0; path < Paths; path++)
        {
            _starts[path + 1] = _starts[path] + (Inputs * problem.Paths[path].Delay);
        }
    }

    /// <summary>The dead time's past inputs count among them.</summary>
    public int PlantStates { get; }

    public int Inputs { get; }

    public int Paths => _starts.Length - 1;

    /// <summary>The length of the augmented state.</summary>
    public int States => _starts[^1];

    /// <summary>The length of u, which stacks one command for each path.</summary>
    public int Commands => Paths * Inputs;

    /// <summary>Where the packet due now on a path starts.</summary>
    public int DueNow(int path) => _starts[path];

    /// <summary>Where the packet just sent on a path starts in the next state.</summary>
    public int Newest(int path) => _starts[path + 1] - Inputs;
}
