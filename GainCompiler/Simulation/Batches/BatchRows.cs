using Gainc.Design.Model;

namespace Gainc.Simulation.Batches;

/// <summary>Where each quantity starts in a batch's <see cref="LaneBank"/>. The augmented state starts at row 0.</summary>
internal sealed class BatchRows
{
    public BatchRows(StateLayout layout)
    {
        Commands = layout.States;
        NextPlant = Commands + layout.Commands;
        Outputs = NextPlant + layout.PlantStates;
        Noise = Outputs + layout.Inputs;
        Projection = Noise + layout.PlantStates;
        Candidate = Projection + layout.States;
        Score = Candidate + layout.Commands;

        // Storage that the step has finished with takes the place of what moves on.
        Shift = [.. Enumerable.Range(0, Outputs)];
        for (int state = 0; state < layout.PlantStates; state++)
        {
            (Shift[state], Shift[NextPlant + state]) = (NextPlant + state, state);
        }

        for (int command = 0; command < layout.Commands; command++)
        {
            (int path, int input) = Math.DivRem(command, layout.Inputs);
            int newest = layout.Newest(path) + input;
            for (int row = layout.DueNow(path) + input; row < newest; row += layout.Inputs)
            {
                Shift[row] = row + layout.Inputs;
            }

            (Shift[newest], Shift[Commands + command]) = (Commands + command, layout.DueNow(path) + input);
        }
    }

    /// <summary>u, every path's command stacked.</summary>
    public int Commands { get; }

    public int NextPlant { get; }

    /// <summary>v, the clamped sum of what arrived.</summary>
    public int Outputs { get; }

    /// <summary>Independent standard normal numbers.</summary>
    public int Noise { get; }

    /// <summary>The short state on which a reduced table tests its regions.</summary>
    public int Projection { get; }

    /// <summary>The commands of one region, before the runs in it take them.</summary>
    public int Candidate { get; }

    public int Score { get; }

    public int BestScore => Score + 1;

    public int Price => Score + 2;

    /// <summary>The cost of the last few samples.</summary>
    public int Cost => Score + 3;

    public int Count => Score + 4;

    /// <summary>For <see cref="LaneBank.Renumber"/>: the rows from which the next sample's come.</summary>
    public int[] Shift { get; }
}
