using Gainc.Design;
using Gainc.Design.Text;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Steering;

/// <summary>
/// Stops, starts and steers a loop. Each method returns only once the nodes have confirmed, and otherwise throws.
/// </summary>
internal sealed class LoopRemote(BenchBundle bundle, IBenchLine line)
{
    public const double LongestRampSeconds = 1e6;

    private readonly OrderClient _client = new(line, bundle.Key);

    private TableHeader Table => bundle.Table.Header;

    public Answer[] Ask() =>
        Refusals.RequireBoth(bundle, OrderKind.Ask, _client.Give(BenchBundle.Ends, new Order(OrderKind.Ask)));

    public Answer[] Stop()
    {
        Dictionary<Role, Answer> answers = _client.Give(BenchBundle.Ends, new Order(OrderKind.Stop));
        Role? stopped = answers.Values.LastOrDefault(answer => answer.Stopped)?.Role;
        return Refusals.RequireBoth(bundle, OrderKind.Stop, answers, stopped switch
        {
            Role.Actuator => "The actuator has stopped, so the output is safe.",
            Role.Controller => "The controller has stopped, so the output goes safe within the loop's timeout.",
            _ => "The loop may still be running: use the emergency stop.",
        });
    }

    public Answer[] Start()
    {
        // Asked first, so that a start that cannot work leaves the stop in force at both ends.
        Answer[] before = Ask();
        if (before.FirstOrDefault(answer => answer.NeedsReset) is { } latched)
        {
            Refusals.Require(bundle, latched.Role, OrderKind.Start, latched with { Verdict = Verdict.Latched });
        }

        return before[0].TableId == before[1].TableId
            ? Refusals.RequireBoth(bundle, OrderKind.Start, _client.Give(BenchBundle.Ends, new Order(OrderKind.Start)))
            : throw new CheckFailedException(
                $"The controller has table {before[0].TableId:X8} and the actuator {before[1].TableId:X8}, "
                + "so the loop cannot run. Run 'gainc upload' again.");
    }

    public Answer Zero() => Tell(new Order(OrderKind.Zero));

    /// <param name="target">In the plant's own units, set point included.</param>
    /// <param name="rampSeconds">How long the reference takes to get there, in a straight line.</param>
    public Answer SetReference(double[] target, double rampSeconds) =>
        Tell(Order.Reference(Checked(Table, target, "The reference"), Samples(rampSeconds)));

    /// <summary>Leads the reference through the points in straight lines, sending each as the one before is reached.</summary>
    /// <param name="points">From <see cref="ReferenceFile"/>.</param>
    /// <param name="progress">Takes the share of the time that has passed.</param>
    public Answer Follow(IReadOnlyList<ReferencePoint> points, Action<double> progress)
    {
        // Asked first, so that no point is left waiting to move the plant at some later start.
        Answer last = WhileRunning(Tell(new Order(OrderKind.Ask)), 0);
        long start = line.NowMicros();
        foreach ((int index, ReferencePoint point) in points.Index())
        {
            // A point that is less than a sample away is passed over, unless a step or the end needs it.
            double elapsed = (line.NowMicros() - start) / 1e6;
            bool needed = index == 0 || index == points.Count - 1 || point.Seconds == points[index - 1].Seconds;
            if (!needed && (point.Seconds - elapsed) * 1e6 < Table.SamplePeriodMicros)
            {
                continue;
            }

            // A ramp begins by holding for a sample, so it is made one shorter to end before the next.
            last = WhileRunning(SetReference(point.Values, point.Seconds - elapsed - (Table.SamplePeriodMicros / 1e6)), elapsed);
            long end = start + (long)(point.Seconds * 1e6);
            while (line.NowMicros() < end)
            {
                _client.WaitUntil(Math.Min(end, line.NowMicros() + 1_000_000));
                progress((line.NowMicros() - start) / 1e6 / points[^1].Seconds);
            }
        }

        return last;

        static Answer WhileRunning(Answer answer, double seconds) => answer.State == NodeState.Running
            ? answer : throw new CheckFailedException(
            $"The loop is not running at {Readable.Number(seconds)} s of the reference's file, so the rest was not sent. "
            + "Start it with 'gainc set --start'.");
    }

    /// <summary>Waits a little for a loop that has just been started to close.</summary>
    /// <returns>The last answers, whether it has or not.</returns>
    public Answer[] AwaitRunning()
    {
        long period = Table.SamplePeriodMicros, deadline = line.NowMicros() + 2_000_000 + (10 * period * Table.Delays.Max());
        Answer[] answers;
        while (!(answers = Ask()).All(answer => answer.State == NodeState.Running) && line.NowMicros() < deadline)
        {
            _client.WaitUntil(line.NowMicros() + 50_000);
        }

        return answers;
    }

    /// <summary>The values as the controller takes them.</summary>
    /// <param name="table">Gives the limits.</param>
    /// <param name="target">In the plant's own units.</param>
    /// <param name="what">Where they come from, to begin a refusal.</param>
    /// <exception cref="BadInputException">The table would not take them.</exception>
    public static float[] Checked(TableHeader table, double[] target, string what)
    {
        if (table.References == 0)
        {
            throw new BadInputException(
                "This bundle's loop follows no reference. Give the problem a 'plant.tracked', and run 'gainc bundle' again.");
        }

        if (target.Length != table.References || 4 * target.Length > OrderLayout.MaxData)
        {
            throw new BadInputException($"{what} has {Readable.Count(target.Length, "value")}, and the loop tracks "
                + $"{Readable.Count(table.References, "output")}. Give one value for each row of 'plant.tracked', "
                + $"of which there may be {OrderLayout.MaxData / 4}.");
        }

        float[] values = Array.ConvertAll(target, value => (float)value);
        foreach ((int i, float value) in values.Index())
        {
            string which = values.Length > 1 ? $" for output {i + 1}" : "";
            string? objection = !float.IsFinite(value) ? "is too large for the controller"
                : value < table.ReferenceMin[i] ? $"is below plant.referenceMin, {Numeral.Show(table.ReferenceMin[i])}"
                : value > table.ReferenceMax[i] ? $"is above plant.referenceMax, {Numeral.Show(table.ReferenceMax[i])}"
                : null;
            if (objection is not null)
            {
                throw new BadInputException($"{what}{which}, {Numeral.Show(target[i])}, {objection}. Choose a value within "
                    + "the limits.");
            }
        }

        return values;
    }

    private int Samples(double seconds) => (int)Math.Clamp(Math.Round(seconds * 1e6 / Table.SamplePeriodMicros), 0, int.MaxValue);

    private Answer Tell(Order order) =>
        Refusals.Require(bundle, Role.Controller, order.Kind, _client.Give(Role.Controller, order));
}
