using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Static;
using Gainc.Design.Support;
using Gainc.Firmware.Tables;

namespace Gainc.Design.Tables.Fitting;

/// <summary>
/// The expected cost of a static table. Its law is linear, so the firmware's answers to unit states give its gains.
/// </summary>
internal static class ExactCost
{
    private const int StepsBetweenChecks = 32;

    /// <returns>Null if the design's own cost overflows.</returns>
    public static TableCost? Of(WrittenTable table, DesignResult design, LoopModel model, Job job)
    {
        if (!double.IsFinite(design.Cost))
        {
            return null;
        }

        ControlTable law = table.Laws[0].CreateGains();
        Dictionary<int, (int, Matrix)> known = [];
        Region? start = design.Policy.Cyclic ? Cyclic(model, table.Steps, GainAt, job) : Finite(model, table, GainAt, job);
        if (start is null)
        {
            return new TableCost(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        }

        double cost = design.CostIsPerSample ? start.Offset / table.Steps : start.CostAt(model.InitialState);
        Matrix designed = design.Policy.Steps[0][0].P;
        double fromEachState = Enumerable.Range(0, design.Problem.Plant.States).Average(i => Excess(start.P[i, i], designed[i, i]));
        return new TableCost(cost, Excess(cost, design.Cost), fromEachState);

        (int Paths, Matrix K) GainAt(int step)
        {
            int set = law.Steps.SetAt(step);
            return known.TryGetValue(set, out (int, Matrix) gain) ? gain : known[set] = ReadGain(law, step, model);
        }

        static double Excess(double cost, double reference) => reference > 0 ? (cost / reference) - 1 : 0;
    }

    private static (int Paths, Matrix K) ReadGain(ControlTable law, int step, LoopModel model)
    {
        float[] state = new float[model.States], commands = new float[model.Commands];
        Matrix gain = Matrix.Build.Dense(model.Commands, model.States);
        int paths = 0;
        for (int column = 0; column < state.Length; column++)
        {
            state[column] = 1;
            paths = law.Evaluate(step, state, commands);
            gain.SetColumn(column, Array.ConvertAll(commands, command => (double)command));
            state[column] = 0;
        }

        return (paths, gain);
    }

    private static Region? Cyclic(LoopModel model, int steps, Func<int, (int Paths, Matrix K)> gainAt, Job job)
    {
        (int Paths, Matrix K)[] cycle = [.. Enumerable.Range(0, steps).Select(gainAt)];
        Matrix[] gains = [.. cycle.Select(step => step.K)];
        return new ClosedLoop(model.Dynamics, gains, job).IsStable()
            ? GainCost.Cyclic(model, [.. cycle.Select(step => step.Paths)], gains, job)?[0]
            : null;
    }

    /// <summary>
    /// Works back from the end. Once P has settled within a stretch that repeats, only the offset is carried on.
    /// </summary>
    private static Region? Finite(LoopModel model, WrittenTable table, Func<int, (int Paths, Matrix K)> gainAt, Job job)
    {
        var next = new Region(0, gainAt(0).K, model.TerminalWeight, 0);
        int end = table.Steps;
        foreach ((int steps, int[] sets) in table.Laws[0].Layout.Segments.Reverse())
        {
            int stride = sets.Length * ((StepsBetweenChecks / sets.Length) + 1);
            for (int start = end - steps; end > start;)
            {
                job.Report("Checking the table", 1 - ((double)end / table.Steps));
                int first = Math.Max(start, end - stride), stridesLeft = (first - start) / stride;
                Region earlier =
                    GainCost.Finite(model with { TerminalWeight = next.P }, end - first, step => gainAt(first + step), job);
                if (!double.IsFinite(earlier.Offset))
                {
                    return null;
                }

                double change = Flat.RelativeChange(Flat.Of(earlier.P), Flat.Of(next.P), model.States, floor: 0);
                int skipped = change * stridesLeft < 1e-9 ? stridesLeft : 0;
                next = earlier with { Offset = next.Offset + ((1 + skipped) * earlier.Offset) };
                end = first - (skipped * stride);
            }
        }

        return next;
    }
}
