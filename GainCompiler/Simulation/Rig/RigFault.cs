using System.Globalization;
using System.Text.RegularExpressions;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Firmware.Status;
using Gainc.Simulation.Links;

namespace Gainc.Simulation.Rig;

internal enum FaultKind
{
    Stop,
    Restart,
    Stall,
    EmergencyStop,
    Blackout,
    BlackoutForward,
    BlackoutBack,
}

/// <summary>Something that goes wrong from one sample to another, both included.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="Target">A node's index in the layout, or for a blackout a mask of paths.</param>
/// <param name="Last">Null if it lasts to the end.</param>
internal sealed partial record RigFault(string Name, FaultKind Kind, int Target, int First, int? Last)
{
    /// <summary>Null for a fault of a node.</summary>
    public Blackout? Blackout => Kind switch
    {
        FaultKind.Blackout => new Blackout(Target, First, Last ?? long.MaxValue),
        FaultKind.BlackoutForward => new Blackout(Target, First, Last ?? long.MaxValue, Direction.ToActuator),
        FaultKind.BlackoutBack => new Blackout(Target, First, Last ?? long.MaxValue, Direction.ToController),
        _ => null,
    };

    /// <param name="text">KIND@SAMPLE or KIND@FIRST-LAST.</param>
    /// <param name="problem">Names the paths.</param>
    /// <param name="layout">Names the nodes.</param>
    /// <param name="samples">The length of the run.</param>
    public static RigFault Parse(string text, Problem problem, RigLayout layout, int samples)
    {
        Match match = Form().Match(text.Trim());
        if (!match.Success)
        {
            throw Refusal("write KIND@SAMPLE or KIND@FIRST-LAST, as in restart-actuator@100 or blackout@100-119.");
        }

        string name = match.Groups["kind"].Value;
        int first = int.Parse(match.Groups["first"].Value, CultureInfo.InvariantCulture);
        int? last = match.Groups["last"].Success ? int.Parse(match.Groups["last"].Value, CultureInfo.InvariantCulture) : null;
        Dictionary<string, (FaultKind Kind, int Target)> known = Known(problem, layout);
        if (!known.TryGetValue(name, out (FaultKind Kind, int Target) fault))
        {
            throw Refusal(AnotherFault().IsMatch(name) ? "give each fault its own --fault."
                : name.EndsWith("-relay", StringComparison.Ordinal) && layout.Nodes.All(node => node.Role != Role.Relay)
                ? "this loop has no relay. The rig puts one on the slowest of two or more paths."
                : $"there is no such fault. {Spelling.Suggest(name, [.. known.Keys])}");
        }

        string? objection =
            first >= samples ? $"the run's last sample is {samples - 1}. Choose an earlier one, or raise --samples."
            : last < first ? "it ends before it starts. Write the first sample first."
            : fault.Kind == FaultKind.EmergencyStop && last is not null
                ? "an emergency stop latches, so give only its first sample."
            : fault.Kind < FaultKind.Blackout && layout.Nodes[fault.Target].External
                ? "that node is external, so the rig cannot reach it. Use its own switch, or set its \"on\" to \"rig\" "
                    + "in the site file."
            : null;
        return objection is null
            ? new RigFault(
                name, fault.Kind, fault.Target, first, fault.Kind is FaultKind.Restart or FaultKind.Stall ? last ?? first : last)
            : throw Refusal(objection);

        BadInputException Refusal(string reason) => new($"--fault {text}: {reason}");
    }

    public override string ToString() => Last > First ? $"{Name}, through sample {Last}" : Name;

    private static Dictionary<string, (FaultKind, int)> Known(Problem problem, RigLayout layout)
    {
        Dictionary<string, (FaultKind, int)> known = [];
        foreach ((int index, RigNode node) in layout.Nodes.Index())
        {
            known[$"stop-{node.Name}"] = (FaultKind.Stop, index);
            known[$"restart-{node.Name}"] = (FaultKind.Restart, index);
            known[$"stall-{node.Name}"] = (FaultKind.Stall, index);
        }

        known["emergency-stop"] = (FaultKind.EmergencyStop, layout.Actuator.External ? 0 : 1);
        (string, FaultKind)[] blackouts =
        [
            ("blackout", FaultKind.Blackout),
            ("blackout-forward", FaultKind.BlackoutForward),
            ("blackout-back", FaultKind.BlackoutBack),
        ];
        foreach ((string name, FaultKind kind) in blackouts)
        {
            known[name] = (kind, problem.AllPaths);
            foreach ((int index, NetworkPath path) in problem.Paths.Index())
            {
                known[$"{name}:{path.Name}"] = (kind, 1 << index);
            }
        }

        return known;
    }

    [GeneratedRegex(@"^(?<kind>.+)@(?<first>[0-9]{1,9})(-(?<last>[0-9]{1,9}))?\z")]
    private static partial Regex Form();

    [GeneratedRegex("@[0-9-]+[,; ]")]
    private static partial Regex AnotherFault();
}
