using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Simulation.Links;
using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Rig;

/// <summary>One run of the rig.</summary>
internal sealed record RigPlan(Problem Problem, RigLayout Layout, int Samples)
{
    public const int DefaultSamples = 300;
    public const int MaxSamples = 1_000_000;
    public const string NeedsRealTime = "External nodes and plants keep real time. Leave out --virtual-time.";

    /// <summary>Chooses the losses, the link faults, the noise and the load's drift.</summary>
    public long Seed { get; init; } = 1;

    public bool VirtualTime { get; init; }

    /// <summary>Blackouts come from <see cref="Faults"/> as well.</summary>
    public LinkFaults Links { get; init; } = new();

    public Replay? Replay { get; init; }

    public IReadOnlyList<RigFault> Faults { get; init; } = [];

    public Scenario Scenario { get; init; } = Scenario.None;

    /// <summary>A problem whose plant and initial state the rig simulates in place of those designed for.</summary>
    public Problem? TruePlant { get; init; }

    public IRigWiring? Wiring { get; init; }

    /// <summary>The problem with the plant that the rig really simulates.</summary>
    public Problem Truth => TruePlant ?? Problem;

    /// <summary>How much faster than the actuator's the controller's clock runs.</summary>
    public double DriftPpm { get; init; }

    /// <summary>How many datagrams can wait at each of the rig's nodes; null sets no limit.</summary>
    public int? QueueLength { get; init; }

    /// <summary>How long the nodes may take to get in sync; null chooses.</summary>
    public double? WaitSeconds { get; init; }

    /// <summary>Refuses what would otherwise be ignored without a word.</summary>
    public void Check()
    {
        bool needsEmulator = Links.Any || Replay is not null || Faults.Any(fault => fault.Blackout is not null);
        string? objection =
            VirtualTime && (Layout.HasExternalNodes || Layout.ExternalPlant is not null)
                ? NeedsRealTime
            : needsEmulator && Layout.Emulators.Count == 0
                ? "Link faults and traces need the link emulator. Enable \"emulator\" in the site file, "
                    + "and run 'gainc bundle' again."
            : DriftPpm != 0 && Layout.Controller.External
                ? "--drift changes the controller's clock, and this controller is external. Leave it out."
            : Links.BurstLength > 1 && Problem.JointLoss is not null
                ? "--burst gives each path its own runs of losses, which would undo the problem's jointLoss. Use one "
                    + "or the other."
            : Scenario.References.Count > 0 && Layout.Controller.External
                ? "--reference cannot reach an external controller. Move its reference with 'gainc set' while the rig runs."
            : Layout.ExternalPlant is not null && (Scenario.LoadChanges.Count > 0 || TruePlant is not null)
                ? "--load and --true-plant change the rig's own plant, and this plant is external. Leave them out."
            : TruePlantsMismatch() is { } key
                ? $"--true-plant differs from the problem in {key}, so the nodes could not be wired to it. Make them the same."
            : null;
        if (objection is not null)
        {
            throw new BadInputException(objection);
        }
    }

    private string? TruePlantsMismatch()
    {
        (Plant truth, Plant model) = (Truth.Plant, Problem.Plant);
        return truth.States != model.States ? "its number of states"
            : truth.Inputs != model.Inputs ? "its number of inputs"
            : truth.Sensors != model.Sensors ? "its number of sensors"
            : Truth.SamplePeriodSeconds != Problem.SamplePeriodSeconds ? "samplePeriod"
            : !truth.SetPoint.Equals(model.SetPoint) ? "plant.setPoint"
            : !truth.Trim.Equals(model.Trim) ? "plant.trim (--load gives the effect of a wrong trim)"
            : null;
    }
}
