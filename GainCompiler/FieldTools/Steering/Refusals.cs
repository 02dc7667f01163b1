using Gainc.Design;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Steering;

/// <summary>Why a node did not carry out an order, and what to do about it.</summary>
internal static class Refusals
{
    /// <exception cref="CheckFailedException">The node did not confirm the order.</exception>
    public static Answer Require(BenchBundle bundle, Role node, OrderKind kind, Answer? answer) =>
        answer is { Verdict: Verdict.Done } ? answer : throw new CheckFailedException(Explain(bundle, node, kind, answer));

    /// <exception cref="CheckFailedException">Either end did not confirm the order.</exception>
    public static Answer[] RequireBoth(
        BenchBundle bundle, OrderKind kind, Dictionary<Role, Answer> answers, string otherwise = "")
    {
        string[] causes = [.. BenchBundle.Ends.Where(node => answers.GetValueOrDefault(node)?.Verdict != Verdict.Done)
            .Select(node => Explain(bundle, node, kind, answers.GetValueOrDefault(node)))];
        return causes.Length == 0
            ? [.. BenchBundle.Ends.Select(node => answers[node])]
            : throw new CheckFailedException(
                $"{(answers.Count == 0 ? Silence(bundle, BenchBundle.Ends) : string.Join(' ', causes))} {otherwise}".TrimEnd());
    }

    public static string Explain(BenchBundle bundle, Role node, OrderKind kind, Answer? answer) =>
        answer is null ? Silence(bundle, [node]) : $"The {FaultText.Key(node)} refused: {Cause(kind, answer)}";

    private static string Silence(BenchBundle bundle, IReadOnlyList<Role> nodes) =>
        "No answer came from "
        + string.Join(" or ", nodes.Select(node => $"the {FaultText.Key(node)} at {bundle.ConfigOf(node).Listen}")) + ". "
        + "Check that it is up with this bundle's key and this release's firmware, and that no firewall is in the way.";

    private static string Cause(OrderKind kind, Answer answer) => (answer.Verdict, kind) switch
    {
        (Verdict.Unsupported, OrderKind.Reference) =>
            "its table tracks no reference of that size. Give the problem a 'plant.tracked', and upload its bundle.",
        (Verdict.Unsupported, OrderKind.Zero) => "it has no sensor that can be zeroed. Give it an encoder in the site file.",
        (Verdict.Unsupported, OrderKind.Store) =>
            "it cannot change its table while it runs, as a node inside 'gainc rig' cannot. Start it again with the new bundle.",
        (Verdict.OutOfRange, OrderKind.Reference) =>
            $"the reference is outside the limits of its table {answer.TableId:X8}. Choose another, or upload this bundle.",
        (Verdict.Running, _) => "the loop is running. Stop it first, with 'gainc set --stop'.",
        (Verdict.NotStopped, _) => "it has not been stopped. Stop the loop first, with 'gainc set --stop'.",
        (Verdict.Latched, _) =>
            $"it is {FaultText.Describe(answer.State, answer.Fault)}. Nothing over the network clears a latch.",
        (Verdict.StorageFailed, OrderKind.Stop) =>
            "it has stopped, but could not note that in its flash, so its own restart would undo the stop. Free some of "
                + "the flash.",
        (Verdict.StorageFailed, _) => "it could not write to its flash, which may be full. Use a smaller table, or deploy it "
            + "by cable.",
        (Verdict.OutOfTurn, _) => "it has restarted, or another upload is under way. Run the command again.",
        (Verdict.Damaged, _) => $"it cannot read the table that it stored. {answer.Reason}",
        (Verdict.Unsuited, _) => $"the table does not suit its configuration: {answer.Reason} "
            + "An upload sends only the table, so deploy this bundle by cable.",
        (Verdict.GeneratedLaw, _) =>
            "its image holds the generated law of its present table. Flash the new image, or a bundle made without "
                + "--generated-law.",
        (Verdict.NewLimits, _) =>
            "the new table has other limits or another trim than the one it runs. If that is meant, add --new-limits.",
        (Verdict.Restarting, _) => "it is about to restart with a new table. Try again in a few seconds.",
        _ => $"it gave verdict {(int)answer.Verdict}. Use one release on this computer and on every node.",
    };
}
