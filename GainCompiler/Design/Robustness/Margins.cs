using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Static;
using Gainc.Design.Support;

namespace Gainc.Design.Robustness;

/// <summary>What an unchanged design survives on one path while the others stay as designed.</summary>
/// <param name="Name">The user's text.</param>
/// <param name="Loss">The loss that the design assumed.</param>
/// <param name="MaxLoss">The greatest independent loss up to which it is mean-square stable; 1 for any.</param>
/// <param name="MaxBurstLength">The greatest mean run of losses, in samples, at the same average loss; infinity for any.</param>
/// <param name="SurvivesFailure">It is stable when the path delivers nothing.</param>
internal sealed record PathMargin(string Name, double Loss, double MaxLoss, double MaxBurstLength, bool SurvivesFailure)
{
    public double ExtraLoss => MaxLoss - Loss;

    /// <summary>There is a design for the other paths, to which the controller moves once it notices.</summary>
    public bool FailsOver { get; init; }
}

/// <summary>The factors between which one input's effect may differ from the model's.</summary>
/// <param name="MinGain">0 for any that is smaller.</param>
/// <param name="MaxGain">Infinity for any that is larger.</param>
internal sealed record InputMargin(string Name, double MinGain, double MaxGain);

/// <summary>How far each path and input may differ from the problem file before the loop loses mean-square stability.</summary>
/// <param name="Paths">Empty when skipped.</param>
/// <param name="Exact">Computed from the gains; otherwise estimated by simulation.</param>
internal sealed record Margins(IReadOnlyList<PathMargin> Paths, bool Exact)
{
    // Each keeps the margins within about two seconds.
    private const double MostExactWork = 500_000;
    private const double MostSimulatedWork = 12_000;

    // A lossless path's bursts are rare outages, and a simulation must meet some.
    private const double LeastExactLoss = 1e-6, LeastSimulatedLoss = 0.01;
    private const double WidestGain = 1000;

    public static string[] Headings { get; } =
        ["Path", "Designed loss", "Stable up to", "Extra loss", "Mean burst up to", "If it fails"];

    public static string[] InputHeadings { get; } = ["Input", "Stable from a gain of", "Up to"];

    public IReadOnlyList<InputMargin> Inputs { get; private init; } = [];

    /// <summary>Why there are none, as a sentence.</summary>
    public string? Skipped { get; private init; }

    public string Method => Exact
        ? "Mean-square margins, one path or input at a time (exact)."
        : "Mean-square margins, one path or input at a time (simulated: estimates, not guarantees).";

    /// <param name="design">A finite static design is judged by its first gains.</param>
    /// <param name="job">For progress.</param>
    /// <param name="whateverItTakes">Compute them even for a large problem.</param>
    public static Margins Of(DesignResult design, Job job, bool whateverItTakes = false)
    {
        Problem problem = design.Problem;
        int? period = StaticDesigner.PeriodOf(design);
        (var loop, ControlLaw law) = (new Loop(problem), design.Law);
        var program = new SampleProgram(loop, law);
        double n = program.Blocks.State.Length;
        double work = (problem.Paths.Count + (problem.Plant.Inputs / 2.0)) * n * n * (period is null
            ? design.Policy.MaxRegions / MostSimulatedWork
            : ((n * JumpSample.ModesOf(program).Count) + (10.0 * period.Value)) / MostExactWork);
        if (problem.Horizon < (period ?? SampledGrowth.LeastHorizon))
        {
            return Skip($"Margins need a horizon of at least {period ?? SampledGrowth.LeastHorizon} samples here.");
        }

        if (work > 1 && !whateverItTakes)
        {
            return Skip(
                "Margins were skipped because this problem is large. To compute them, run gainc design with --margins always.");
        }

        try
        {
            return period is { } steps
                ? Search(loop, law, changed => new WholeLoop(changed, law, steps, job).IsStable(), exact: true, job)
                    ?? Skip(design.MeanSquareRadius < ClosedLoop.StableBelow
                        ? "Margins could not be computed: rounding hides the proof of stability. Shorten the longest delay, or "
                            + "rescale the states."
                        : "There are no margins: the loop is not mean-square stable.")
                : Search(loop, law, changed => new SampledGrowth(design, changed).IsStable(), exact: false, job)
                    ?? Skip("There are no margins: simulation does not show the loop to be mean-square stable.");
        }
        catch (CheckFailedException failure)
        {
            return Skip($"Margins could not be computed. {failure.Message}");
        }

        Margins Skip(string reason) => new([], Exact: period is not null) { Skipped = reason };
    }

    /// <summary>
    /// Plain text under <see cref="Headings"/>. Limits are rounded down, to the digits that the method supports.
    /// </summary>
    public IEnumerable<string[]> Rows()
    {
        string about = Exact ? "" : "about ";
        double Down(double value, int digits) => Math.Round(value + 1e-9, digits, MidpointRounding.ToZero);
        return Paths.Select(path => new[]
        {
            path.Name,
            $"{100 * path.Loss:0.###}%",
            path.MaxLoss < 1 ? $"{about}{Math.Max(Down(100 * path.MaxLoss, Exact ? 1 : 0), 100 * path.Loss):0.###}%" : "any loss",
            path.MaxLoss < 1 ? $"+{Down(100 * path.ExtraLoss, Exact ? 1 : 0)} points" : "any",
            double.IsFinite(path.MaxBurstLength) ? $"{about}{Down(path.MaxBurstLength, Exact ? 2 : 1)} samples" : "any length",
            path.FailsOver ? "fails over" : path.SurvivesFailure ? "stable" : "unstable",
        });
    }

    /// <summary>Plain text under <see cref="InputHeadings"/>, rounded towards 1.</summary>
    public IEnumerable<string[]> InputRows()
    {
        string Gain(double gain, MidpointRounding towardsOne) => gain is 0 or double.PositiveInfinity
            ? "any"
            : $"{(Exact ? "" : "about ")}{Math.Round(gain, 2, towardsOne):0.00}× ({20 * Math.Log10(gain):+0.0;-0.0} dB)";
        return Inputs.Select(input =>
            new[]
            {
                input.Name, Gain(input.MinGain, MidpointRounding.ToPositiveInfinity), Gain(input.MaxGain, MidpointRounding.ToZero),
            });
    }

    private static Margins? Search(Loop loop, ControlLaw law, Func<Loop, bool> isStable, bool exact, Job job)
    {
        (Problem problem, LossProcess losses) = (loop.Problem, loop.Losses);
        (int strides, int halvings) = exact ? (10, 12) : (3, 5);
        double done = 0;
        bool Bears(Loop changed)
        {
            job.Report("Finding margins", done / (problem.Paths.Count + problem.Plant.Inputs));
            return isStable(changed);
        }

        PathMargin OfPath(int path)
        {
            (double loss, double again) = (losses.Loss(path), losses.LossAfterLoss(path));
            bool BearsLosses(double more, double? after) => Bears(new Loop(problem, losses: losses.With(path, more, after)));
            double UpFrom(double start, Func<double, bool> bears) =>
                LastBorne([start, .. Enumerable.Range(1, strides).Select(i => 1 - ((1 - start) * (strides - i) / strides))],
                    halvings, bears);
            double maxLoss = UpFrom(loss, more => BearsLosses(more, again > more ? again : null));
            double maxAgain =
                UpFrom(again, after => BearsLosses(Math.Max(loss, exact ? LeastExactLoss : LeastSimulatedLoss), after));
            done++;
            return new PathMargin(problem.Paths[path].Name, loss, maxLoss, 1 / (1 - maxAgain), maxLoss == 1 || BearsLosses(
                1, null))
            {
                FailsOver = law.Choose(problem.AllPaths & ~(1 << path), inUse: 0) != 0,
            };
        }

        InputMargin OfInput(int input)
        {
            // The strides start short, where most margins lie, and lengthen.
            double Limit(double far) => LastBorne(
                [.. Enumerable.Range(0, strides + 1).Select(stride => Math.Pow(far, Math.Pow((double)stride / strides, 2)))],
                halvings,
                gain => Bears(new Loop(problem with { Plant = problem.Plant.WithInputGain(input, gain) })));
            (double min, double max) = (Limit(1 / WidestGain), Limit(WidestGain));
            done++;
            (min, max) = (min <= 1 / WidestGain ? 0 : min, max >= WidestGain ? double.PositiveInfinity : max);
            return new InputMargin(problem.Plant.InputSignals[input].Name, min, max);
        }

        return !Bears(loop) ? null : new Margins([.. Enumerable.Range(0, problem.Paths.Count).Select(OfPath)], exact)
        {
            Inputs = [.. Enumerable.Range(0, problem.Plant.Inputs).Select(OfInput)],
        };
    }

    /// <summary>
    /// The last bearable value along a walk whose first point is one. It walks before it bisects, since stability can return
    /// further on.
    /// </summary>
    private static double LastBorne(double[] walk, int halvings, Func<double, bool> bears)
    {
        int failure = Array.FindIndex(walk, 1, value => value != walk[0] && !bears(value));
        if (failure < 0)
        {
            return walk[^1];
        }

        (double good, double bad) = (walk[failure - 1], walk[failure]);
        for (int i = 0; i < halvings; i++)
        {
            double middle = (good + bad) / 2;
            (good, bad) = bears(middle) ? (middle, bad) : (good, middle);
        }

        return good;
    }
}
