using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>Lends one <see cref="ScalarStepper"/> to the many augmented states of a search, in turn. For one thread.</summary>
internal sealed class SearchStepper(Loop loop)
{
    private readonly SampleProgram _program = new(loop, law: null);

    private ScalarStepper Stepper => field ??= new ScalarStepper(_program);

    /// <summary>Moves a state on in place, with noise and the losses that a uniform number stands for.</summary>
    /// <returns>The index of that loss pattern.</returns>
    public int Step(Span<double> state, Matrix gain, double uniform, SeededRandom noise)
    {
        int pattern = LossProcess.Pick(loop.Losses.Patterns, uniform);
        Next(state, gain, loop.Losses.Patterns[pattern].Arrived, noise).CopyTo(state);
        return pattern;
    }

    /// <summary>The next state, valid until the next call.</summary>
    /// <param name="gain">Null for no commands.</param>
    public ReadOnlySpan<double> Next(ReadOnlySpan<double> state, Matrix? gain, int arrived, SeededRandom? noise = null)
    {
        (ScalarStepper stepper, LoopBlocks blocks) = (Stepper, _program.Blocks);
        state.CopyTo(stepper[blocks.State]);
        stepper[blocks.Commands].Clear();
        if (gain is not null)
        {
            Flat.Multiply(gain, state, stepper[blocks.Commands]);
        }

        stepper.Advance(law: null, arrived, noise);
        return stepper[blocks.State];
    }
}
