using System.Buffers;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Model;

/// <summary>
/// One step back in time, for static and dynamic routing alike. It writes the cost of this sample and the next piece as one
/// quadratic form in (x, u), then eliminates the commands that are sent. Any thread may call it.
/// </summary>
internal static class Backup
{
    /// <summary>With the same successor whatever is lost.</summary>
    public static Region Step(LoopModel model, int paths, Matrix nextP, double nextOffset)
    {
        int size = model.States + model.Commands;
        double[] form = RentStageCost(model, size);
        model.Dynamics.MeanStep.AddCongruence(Flat.Of(nextP), 1, form, size);
        model.Dynamics.AddScatter(Flat.Of(nextP), 1, form, size);
        return Minimise(model, paths, form, nextOffset + model.NoiseCost(nextP));
    }

    /// <summary>With a successor for each loss pattern.</summary>
    public static Region Step(LoopModel model, int paths, IReadOnlyList<Region> successors)
    {
        if (successors.All(successor => ReferenceEquals(successor, successors[0])))
        {
            return Step(model, paths, successors[0].P, successors[0].Offset);
        }

        int size = model.States + model.Commands;
        double[] form = RentStageCost(model, size);
        double offset = 0;
        for (int pattern = 0; pattern < successors.Count; pattern++)
        {
            double probability = model.Dynamics.Probabilities[pattern];
            model.Dynamics.PatternStep(pattern).AddCongruence(Flat.Of(successors[pattern].P), probability, form, size);
            offset += probability * (successors[pattern].Offset + model.NoiseCost(successors[pattern].P));
        }

        return Minimise(model, paths, form, offset);
    }

    /// <summary>One period of a schedule, back from the cost-to-go at its end, where the offset is taken as 0.</summary>
    public static Region[] Period(LoopModel model, IReadOnlyList<int> schedule, Matrix endP, Job job)
    {
        var steps = new Region[schedule.Count];
        steps[^1] = Step(model, schedule[^1], endP, 0);
        for (int k = steps.Length - 2; k >= 0; k--)
        {
            job.Step();
            steps[k] = Step(model, schedule[k], steps[k + 1].P, steps[k + 1].Offset);
        }

        return steps;
    }

    private static double[] RentStageCost(LoopModel model, int size)
    {
        int n = model.States;
        double[] form = ArrayPool<double>.Shared.Rent(size * size);
        Array.Clear(form, 0, size * size);
        CopyBlock(Flat.Of(model.StateWeight), n, form, size, n);
        CopyBlock(Flat.Of(model.InputWeight), model.Commands, form.AsSpan(n * (size + 1)), size, model.Commands);
        return form;
    }

    /// <summary>
    /// Takes the rented form and gives it back. A command that changes nothing, as a singular R allows, stays zero.
    /// </summary>
    private static Region Minimise(LoopModel model, int paths, double[] form, double offset)
    {
        (int n, int commands) = (model.States, model.Commands);
        int size = n + commands;
        double[] diagonal = new double[commands];
        for (int i = 0; i < commands; i++)
        {
            diagonal[i] = form[(n + i) * (size + 1)];
        }

        double[]?[] factor = new double[commands][];
        for (int i = 0; i < commands; i++)
        {
            factor[i] = model.Sends(paths, i) ? Flat.Eliminate(form, size, n + i, diagonal[i]) : null;
        }

        double[] p = GC.AllocateUninitializedArray<double>(n * n);
        CopyBlock(form, size, p, n, n);
        ArrayPool<double>.Shared.Return(form);
        return new Region(paths, Gain(factor, n), Flat.ToMatrix(p, n), offset + model.Price(paths));
    }

    /// <summary>
    /// K = −(R + B'SB)⁻¹ G, by back-substitution: the minimum is where each column of the factor is normal to (x, u).
    /// </summary>
    private static Matrix Gain(double[]?[] factor, int n)
    {
        int commands = factor.Length;
        double[] gain = new double[commands * n];
        for (int i = commands - 1; i >= 0; i--)
        {
            for (int state = 0; state < n && factor[i] is { } column; state++)
            {
                double sum = column[state];
                for (int later = i + 1; later < commands; later++)
                {
                    sum += column[n + later] * gain[(state * commands) + later];
                }

                gain[(state * commands) + i] = 0 - (sum / column[n + i]);
            }
        }

        return Flat.ToMatrix(gain, commands);
    }

    private static void CopyBlock(ReadOnlySpan<double> source, int sourceRows, Span<double> target, int targetRows, int size)
    {
        for (int column = 0; column < size; column++)
        {
            source.Slice(column * sourceRows, size).CopyTo(target[(column * targetRows)..]);
        }
    }
}
