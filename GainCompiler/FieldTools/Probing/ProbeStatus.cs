using Gainc.Design.Text;
using Gainc.Firmware.Status;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Probing;

/// <summary>What a probe is doing, what stands in its way and what to doubt in its result, in whole sentences.</summary>
internal static class ProbeStatus
{
    public const string Measuring = "Measuring.";

    private const string OneBundle = "Give every node the files of this bundle.";
    private const long StalledMicros = 2_000_000;

    // Nodes report once a second, and their first reports are from before they found each other.
    private const long FirstNewsMicros = 2_500_000;

    // Below this share of a period, the clock's error hardly bears on a deadline.
    private const double HarmlessClockError = 0.25;

    public static string Of(ProbeCollector collector) =>
        collector.IsClosing ? "Waiting for the probes in flight."
        : collector.NowMicros - collector.Log.MeasuredAt < StalledMicros + collector.Plan.PeriodMicros ? Measuring
        : collector.NowMicros - collector.StartedAt < FirstNewsMicros ? "Listening for the nodes."
        : Obstacle(collector);

    /// <summary>The likeliest reason why no rows are being written.</summary>
    public static string Obstacle(ProbeCollector collector)
    {
        Telemetry? actuator = Heard(collector, Role.Actuator), sender = Heard(collector, Role.Controller);
        uint table = collector.Plan.Table.Id;
        if (new[] { actuator, sender }.FirstOrDefault(node => node is not null && node.TableId != table) is { } odd)
        {
            return $"The {FaultText.Key(odd.Role)} has another table ({odd.TableId:X8}, not {table:X8}). {OneBundle}";
        }

        return (actuator, sender) switch
        {
            ({ State: NodeState.Running }, _) or (_, { Fault: Fault.RivalController }) =>
                "A loop is running, and a probe leaves it alone. Stop its controller, or restart it with the mode \"probe\".",
            (null, { State: NodeState.Probing }) =>
                "The actuator answered the sender, but is not heard here. Check that it is up, its 'monitor' address and any "
                    + "firewall.",
            (null, _) or (_, null) when collector.Nodes.Unreadable > 0 =>
                $"The {(actuator is null ? "actuator" : "sender")} is not heard, and a node is signing with another key. "
                    + $"{OneBundle}",
            (null, _) => "The actuator is not heard. Check that it is up, its 'monitor' address and any firewall.",
            ({ State: NodeState.Latched }, _) => $"The actuator is {FaultText.Describe(actuator.State, actuator.Fault)}.",
            (_, null) => "The sender is not heard. Check that the controller is up, its 'monitor' address and any firewall.",
            _ when collector.HearsRivalSenders => "Two senders are probing this actuator. Stop one of them.",
            (_, { Fault: Fault.NoPeer }) =>
                "The sender has not heard the actuator on any path. Check the addresses and relays, and that the "
                    + "emulator is off.",
            (_, { State: NodeState.Probing }) => "Probes are being sent. Waiting for the actuator's reports of them.",
            (_, { Fault: Fault.None }) => "The sender is finding the actuator's clock.",
            _ => $"The sender is {FaultText.Describe(sender.State, sender.Fault)}.",
        };
    }

    public static IEnumerable<string> Warnings(ProbeCollector collector)
    {
        ProbeLog log = collector.Log;
        if (log.LeftOut > 0)
        {
            yield return $"The trace leaves out {Readable.Count(log.LeftOut, "sample")} of {log.Samples + log.LeftOut:N0}, "
                + "for want of the actuator's reports. These are not counted as lost, so if the paths failed at the same time, "
                + "the true loss is higher.";
        }

        if (collector.Restarts > 0)
        {
            yield return $"The measurement was broken by {Readable.Count(collector.Restarts, "restart")} of the sender or the actuator. "
                + "The trace skips the time that they were down. If nobody reset them, check their power.";
        }

        foreach ((int index, PathTally path) in log.Paths.Index())
        {
            if (collector.LateOn(index) is > 0 and long late)
            {
                yield return $"{path.Name}: {Readable.Count(late, "probe")} took over {collector.Plan.LostAfterMicros / 1e3:N0} ms, "
                    + "which counts as lost. To measure such delays, raise --lost-after.";
            }
            else if (path.Lost == path.Sent)
            {
                yield return $"{path.Name}: No probe arrived. Check that its relays are up, and their addresses.";
            }
        }

        if (log.WorstClockErrorMicros > HarmlessClockError * collector.Plan.PeriodMicros)
        {
            yield return $"The delays may be off by up to {Readable.Number(log.WorstClockErrorMicros / 1e3)} ms, which 'gainc fit' takes "
                + "off each deadline. That bound is half the quickest round trip, and grows while every path is out.";
        }
    }

    private static Telemetry? Heard(ProbeCollector collector, Role role) => collector.Nodes.Nodes
        .FirstOrDefault(node => node.Latest.Role == role && node.PresenceAt(collector.NowMicros) != Presence.Silent)?.Latest;
}
