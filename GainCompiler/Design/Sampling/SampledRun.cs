using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Sampling;

/// <summary>One seeded run of a loop. With failover it uses the law for the paths that the controller believes alive.</summary>
internal sealed class SampledRun
{
    private readonly SampleProgram _program;

    // The way back loses packets by the same law as the way ahead, but independently of it.
    private readonly SeededRandom _random, _reportRandom;
    private int? _arrived, _arrivedBack;

    public SampledRun(SampleProgram program, long seed, int run, IEnumerable<double>? start = null)
    {
        (_program, Stepper) = (program, new ScalarStepper(program, start));
        (_random, _reportRandom) = (new SeededRandom(seed, run), new SeededRandom(seed, ~run));
        Watch = program.Law!.Detection is { } detection ? new PathWatch(detection, program.Delays) : null;
    }

    public ScalarStepper Stepper { get; }

    public PathWatch? Watch { get; }

    /// <summary>The paths that would have delivered a packet to the controller in the last sample.</summary>
    public int ArrivedBack { get; private set; }

    /// <param name="laws">One for each of the program's.</param>
    /// <param name="dark">The paths that deliver nothing in this sample, either way.</param>
    public void Advance(SampledLaw[] laws, int dark = 0)
    {
        LossProcess losses = _program.Loop.Losses;
        _arrivedBack = losses.Draw(_arrivedBack, _reportRandom.NextDouble());
        ArrivedBack = _arrivedBack.Value & ~dark;
        if (Watch is not null)
        {
            Stepper.LawIndex = _program.Law!.Choose(Watch.Believe(ArrivedBack), Stepper.LawIndex);
        }

        _arrived = losses.Draw(_arrived, _random.NextDouble());
        Stepper.Advance(laws[Stepper.LawIndex], _arrived.Value & ~dark, _random);
        Watch?.Pass(Stepper.Sent, _arrived.Value & ~dark);
    }
}
