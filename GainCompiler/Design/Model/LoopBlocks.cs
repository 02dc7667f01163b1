using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>
/// Names every number of a loop. The state comes first, and starts with the augmented state; then come what a scenario sets, and
/// what each sample works out afresh. All are measured from the set point and the trim. A signal that merely repeats another
/// shares its block.
/// </summary>
internal sealed class LoopBlocks
{
    /// <param name="law">Null for a controller that is given the true state, and holds no bias.</param>
    public LoopBlocks(Loop loop, ControlLaw? law)
    {
        (StateLayout layout, Plant plant) = (loop.Layout, loop.Problem.Plant);
        int inputs = layout.Inputs, references = law?.Tracking?.Outputs.RowCount ?? 0;
        int estimated = law?.Laws[0].Estimator?.A.RowCount ?? 0;
        int biases = references > 0 || estimated > layout.PlantStates ? inputs : 0;
        bool sensesExactly = loop.Chain is null && plant.C is null && plant.SensorNoise is null;

        Plant = Add(layout.PlantStates);
        InFlight = Add(layout.States - layout.PlantStates);
        SensorFilter = Add(loop.Chain?.Filter?.A.RowCount ?? 0);
        Prediction = Add(estimated);
        Gap = Add(references);
        BiasInFlight = Add(biases * loop.Problem.Paths.Max(path => path.Delay));
        BelievedBias = Add(estimated > 0 ? biases : 0);
        HeldBias = Add(biases);
        State = new Block(0, Length);

        Load = Add(inputs);
        Target = Add(references);
        SentBias = Add(biases);

        Sensed = sensesExactly ? Plant.Slice(0, plant.States) : Add(loop.C.RowCount);
        Measurement = loop.Chain is { } chain ? Add(chain.Direct.RowCount) : Sensed;
        Innovation = Add(estimated > 0 ? Measurement.Length : 0);
        Estimate = law is null ? Plant : estimated > 0 ? Add(estimated) : Measurement;
        Reference = Add(references);
        Deviation = references > 0 ? Add(layout.PlantStates) : Estimate.Slice(0, layout.PlantStates);
        Error = references > 0 ? Add(layout.PlantStates) : Plant;
        Bias = Add(biases);
        Commands = Add(layout.Commands);
        Applied = Add(inputs);
        Expected = Add(estimated > 0 ? inputs : 0);
        Output = Add(inputs);
    }

    /// <summary>How many numbers there are.</summary>
    public int Length { get; private set; }

    /// <summary>All that passes from one sample to the next and can grow or die away.</summary>
    public Block State { get; }

    /// <summary>The plant's true state, with the dead time's past inputs.</summary>
    public Block Plant { get; }

    /// <summary>Each path's commands on their way, the one due now first.</summary>
    public Block InFlight { get; }

    public Block SensorFilter { get; }

    /// <summary>The controller's estimate before this sample's measurement.</summary>
    public Block Prediction { get; }

    /// <summary>The reference less its target.</summary>
    public Block Gap { get; }

    /// <summary>The biases of the last samples, newest first.</summary>
    public Block BiasInFlight { get; }

    /// <summary>The bias that the controller takes the actuator to hold.</summary>
    public Block BelievedBias { get; }

    /// <summary>The actuator's only state.</summary>
    public Block HeldBias { get; }

    /// <summary>The true load on each input.</summary>
    public Block Load { get; }

    /// <summary>Where the reference is going.</summary>
    public Block Target { get; }

    /// <summary>The bias of the last packet sent.</summary>
    public Block SentBias { get; }

    /// <summary>C x + n.</summary>
    public Block Sensed { get; }

    /// <summary>What the controller reads.</summary>
    public Block Measurement { get; }

    public Block Innovation { get; }

    /// <summary>The plant's state, then the load if that is estimated.</summary>
    public Block Estimate { get; }

    public Block Reference { get; }

    /// <summary>The estimate less the state that holds the reference. The law acts on this and <see cref="InFlight"/>.</summary>
    public Block Deviation { get; }

    /// <summary>The true state less the state that holds the reference.</summary>
    public Block Error { get; }

    public Block Bias { get; }

    /// <summary>One for each path, and zero where nothing is sent.</summary>
    public Block Commands { get; }

    /// <summary>The sum of the commands due that arrive.</summary>
    public Block Applied { get; }

    /// <summary>The output that the controller expects.</summary>
    public Block Expected { get; }

    public Block Output { get; }

    /// <summary>Room for more, such as a sample's random numbers.</summary>
    public Block Add(int length) => new((Length += length) - length, length);
}
