using Gainc.Design;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Steering;

/// <param name="Before">The table that the node ran when the command began.</param>
/// <param name="OtherConfig">The node's configuration is not the bundle's, and an upload does not change that.</param>
internal sealed record UploadedNode(Role Role, uint Before, bool OtherConfig);

/// <summary>
/// Sends a bundle's table to both ends. Neither switches until both have verified it. A node that has it already is left alone,
/// so
/// running it again finishes an upload that was cut short.
/// </summary>
internal sealed class TableUpload(BenchBundle bundle, IBenchLine line, bool newLimits, Action<string, double> progress)
{
    // A board checks a table at some tens of kilobytes a second, and may need several tries to join its network again.
    private const long StoreMicros = 10_000_000, VerifyMicros = 60_000_000, RestartMicros = 120_000_000;

    private readonly OrderClient _client = new(line, bundle.Key);
    private readonly uint _id = bundle.Table.Header.Id;

    /// <exception cref="CheckFailedException">A node refused or fell silent. Each still has a whole table.</exception>
    public UploadedNode[] Run()
    {
        Answer[] before = Refusals.RequireBoth(bundle, OrderKind.Ask, _client.Give(BenchBundle.Ends, new Order(OrderKind.Ask)));
        Role[] behind = [.. before.Where(answer => answer.TableId != _id).Select(answer => answer.Role)];
        if (behind.Length > 0 && before.FirstOrDefault(answer => !answer.Stopped) is { } live)
        {
            Refusals.Require(bundle, live.Role, OrderKind.Store, live with { Verdict = Verdict.NotStopped });
        }

        Array.ForEach(behind, Deliver);

        // The controller needs the most memory and time, so if either cannot start the table it fails before the other has
        // changed.
        Array.ForEach(behind, Switch);
        return [.. before.Select(answer =>
            new UploadedNode(answer.Role, answer.TableId, answer.ConfigChecksum != bundle.ConfigOf(answer.Role).Checksum))];
    }

    private void Deliver(Role node)
    {
        byte[] table = bundle.Table.Bytes;
        for (int offset = 0; offset < table.Length; offset += OrderLayout.MaxData)
        {
            progress($"Sending to the {FaultText.Key(node)}", (double)offset / table.Length);
            ReadOnlyMemory<byte> piece = table.AsMemory(offset, Math.Min(OrderLayout.MaxData, table.Length - offset));
            Require(node, new Order(OrderKind.Store, offset, piece), StoreMicros);
        }

        Require(node, new Order(
            OrderKind.Verify, (int)_id, Flags: (byte)(newLimits ? OrderLayout.NewLimitsFlag : 0)), VerifyMicros);
    }

    private void Require(Role node, Order order, long patienceMicros)
    {
        Answer? answer = _client.Give(node, order, patienceMicros);
        if (answer is not { Verdict: Verdict.Done })
        {
            throw new CheckFailedException($"{Refusals.Explain(bundle, node, order.Kind, answer)} No node's table was changed.");
        }
    }

    private void Switch(Role node)
    {
        string name = FaultText.Key(node);
        long start = line.NowMicros();
        var order = new Order(OrderKind.Switch, (int)_id);

        // Its answer may be lost in the restart, so the proof is the table that the node then runs.
        Answer? answer = _client.Give(node, order, RestartMicros);
        for (long? boot = answer?.Boot; answer is { Verdict: Verdict.Done or Verdict.Restarting } && answer.Boot == boot
            && line.NowMicros() < start + RestartMicros && !answer.NeedsReset;)
        {
            progress($"Restarting the {name}", (double)(line.NowMicros() - start) / RestartMicros);
            _client.WaitUntil(line.NowMicros() + 100_000);
            answer = _client.Give(node, new Order(OrderKind.Ask), start + RestartMicros - line.NowMicros());
        }

        if (answer?.TableId != _id)
        {
            string cause = answer switch
            {
                null => $"The {name} has not answered since it was told to restart. When it is up, run the command again.",
                { NeedsReset: true } => Refusals.Explain(bundle, node, order.Kind, answer with { Verdict = Verdict.Latched }),
                { Reason.Length: > 0 } => $"The new table did not start on the {name}, which has kept its old one. "
                    + $"{answer.Reason}",
                { Verdict: Verdict.Done or Verdict.OutOfTurn } =>
                    $"The {name} restarted before the new table had started, and has kept its old one. Run the command again.",
                _ => Refusals.Explain(bundle, node, order.Kind, answer),
            };
            throw new CheckFailedException($"{cause} The loop stays stopped, and runs only when both ends have one table.");
        }
    }
}
