using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Sampling;

/// <summary>One seeded run of a loop. With failover it uses the law for the paths that the controller believes alive.</summary>
internal sealed class SampledRun
{
    private readonly SampleProgram _program;

    // Reports have a stream of their own, so that a run meets the same losses and noise with and without them.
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

    /// <param name="laws">One for each of the program's.</param>
    /// <param name="dark">The paths that deliver nothing in this sample, either way.</param>
    public void Advance(SampledLaw[] laws, int dark = 0)
    {
        LossProcess losses = _program.Loop.Losses;
        if (Watch is not null)
        {
            _arrivedBack = losses.Draw(_arrivedBack, _reportRandom.NextDouble());
            Stepper.LawIndex = _program.Law!.Choose(Watch.Believe(_arrivedBack.Value & ~dark), Stepper.LawIndex);
        }

        _arrived = losses.Draw(_arrived, _random.NextDouble());
        Stepper.Advance(laws[Stepper.LawIndex], _arrived.Value & ~dark, _random);
        Watch?.Pass(Stepper.Sent, _arrived.Value & ~dark);
    }
}
