using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Sampling;

/// <summary>One sample of the loop on plain arrays, shifting the packets in flight instead of multiplying. Immutable.</summary>
internal sealed class LoopStepper
{
    private readonly double[] _a;
    private readonly double[] _b;
    private readonly double[][] _noiseFactor;
    private readonly double[] _cumulative;

    public LoopStepper(Problem problem)
    {
        Layout = new StateLayout(problem);
        Patterns = [.. LossLaw.Patterns(problem)];
        (_a, _b) = (problem.Plant.A.ToRowMajorArray(), problem.Plant.B.ToRowMajorArray());
        _noiseFactor = [.. Flat.Factor(Flat.Of(problem.Plant.Noise), Layout.PlantStates)];
        double total = 0;
        _cumulative = [.. Patterns.Select(pattern => total += pattern.Probability)];
    }

    public StateLayout Layout { get; }

    public LossPattern[] Patterns { get; }

    /// <summary>x'Wx, where W may cover only the leading entries of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Weigh(Matrix weight, ReadOnlySpan<double> x)
    {
        (double[] entries, int size) = (Flat.Of(weight), weight.RowCount);
        double sum = 0;
        for (int i = 0; i < size; i++)
        {
            sum += x[i] * ((2 * Flat.Dot(entries.AsSpan(i * size, i), x)) + (entries[i * (size + 1)] * x[i]));
        }

        return sum;
    }

    /// <summary>u = K x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Command(Matrix gain, ReadOnlySpan<double> state, Span<double> commands)
    {
        double[] entries = Flat.Of(gain);
        for (int row = 0; row < commands.Length; row++)
        {
            double sum = 0;
            for (int column = 0; column < state.Length; column++)
            {
                sum += entries[(column * commands.Length) + row] * state[column];
            }

            commands[row] = sum;
        }
    }

    /// <summary>A whole sample under a gain, with the losses that a uniform number stands for.</summary>
    /// <returns>The index of that loss pattern.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Step(ReadOnlySpan<double> state, Matrix gain, double uniform, SeededRandom noise, Span<double> next)
    {
        Span<double> commands = stackalloc double[Layout.Commands];
        int pattern = PatternAt(uniform);
        Command(gain, state, commands);
        Advance(state, commands, Patterns[pattern].Arrived, next);
        Disturb(next, noise);
        return pattern;
    }

    /// <summary>The index of the loss pattern that a uniform number in [0, 1) stands for.</summary>
    public int PatternAt(double uniform)
    {
        int pattern = 0;
        while (pattern < _cumulative.Length - 1 && uniform >= _cumulative[pattern])
        {
            pattern++;
        }

        return pattern;
    }

    /// <summary>v: the sum of the packets due now that arrive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Deliver(ReadOnlySpan<double> state, int arrived, Span<double> input)
    {
        input.Clear();
        for (int path = 0; path < Layout.Paths; path++)
        {
            for (int i = 0; i < input.Length && LossLaw.Has(arrived, path); i++)
            {
                input[i] += state[Layout.DueNow(path) + i];
            }
        }
    }

    /// <summary>next = A_σ x + B u, without noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(ReadOnlySpan<double> state, ReadOnlySpan<double> commands, int arrived, Span<double> next)
    {
        (int plantStates, int inputs) = (Layout.PlantStates, Layout.Inputs);
        Span<double> input = stackalloc double[inputs];
        Deliver(state, arrived, input);
        for (int i = 0; i < plantStates; i++)
        {
            next[i] = Flat.Dot(_a.AsSpan(i * plantStates, plantStates), state)
                + Flat.Dot(_b.AsSpan(i * inputs, inputs), input);
        }

        state[(plantStates + inputs)..].CopyTo(next[plantStates..]);
        for (int path = 0; path < Layout.Paths; path++)
        {
            commands.Slice(path * inputs, inputs).CopyTo(next[Layout.Newest(path)..]);
        }
    }

    /// <summary>Takes as many random numbers whatever the state, so that two policies can meet the same noise.</summary>
    public void Disturb(Span<double> state, SeededRandom random)
    {
        foreach (double[] column in _noiseFactor)
        {
            Flat.AddScaled(state[..column.Length], random.NextNormal(), column);
        }
    }
}
