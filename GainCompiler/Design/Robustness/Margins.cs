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
}

/// <summary>How far each path may differ from the problem file before the loop loses mean-square stability.</summary>
/// <param name="Paths">Empty when skipped.</param>
/// <param name="Exact">Computed from the gains; otherwise estimated by simulation.</param>
internal sealed record Margins(IReadOnlyList<PathMargin> Paths, bool Exact)
{
    // Each keeps the margins within about two seconds.
    private const double MostExactWork = 400_000;
    private const double MostSimulatedWork = 12_000;

    // A simulation never meets a burst on a path that loses nothing.
    private const double LeastSimulatedLoss = 0.01;

    private delegate (Func<double, bool> BearsLoss, Func<double, bool> BearsLossAfterLoss) StabilityTestsFor(int path, double loss);

    public static string[] Headings { get; } =
        ["Path", "Designed loss", "Stable up to", "Extra loss", "Mean burst up to", "If it fails"];

    /// <summary>Why there are none, as a sentence.</summary>
    public string? Skipped { get; private init; }

    public string Method => Exact
        ? "Mean-square margins, one path at a time (exact)."
        : "Mean-square margins, one path at a time (simulated: estimates, not guarantees).";

    /// <param name="design">A finite static design is judged by its first gains.</param>
    /// <param name="job">For progress.</param>
    /// <param name="whateverItTakes">Compute them even for a large problem.</param>
    public static Margins Of(DesignResult design, Job job, bool whateverItTakes = false)
    {
        Problem problem = design.Problem;
        int? period = StaticDesigner.PeriodOf(design);
        double n = new StateLayout(problem).States;
        double work = problem.Paths.Count * n * n
            * (period is null ? design.Policy.MaxRegions / MostSimulatedWork : (n + period.Value) / MostExactWork);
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
                ? OfGains(problem, StaticDesigner.FirstCycle(design.Policy, steps)!, job)
                    ?? Skip("There are no margins: the loop is not mean-square stable.")
                : Simulated(design, job)
                    ?? Skip("There are no margins: simulation does not show the loop to be mean-square stable.");
        }
        catch (CheckFailedException failure)
        {
            return Skip($"Margins could not be computed. {failure.Message}");
        }

        Margins Skip(string reason) => new([], Exact: period is not null) { Skipped = reason };
    }

    /// <summary>Plain text under <see cref="Headings"/>. Limits are rounded down, to the digits that the method supports.</summary>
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
            path.SurvivesFailure ? "stable" : "unstable",
        });
    }

    private static Margins? OfGains(Problem problem, Matrix[] gains, Job job)
    {
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(problem);
        bool Bears(IReadOnlyList<LossPattern> law) => new ClosedLoop(NetworkDynamics.Build(problem, law), gains).IsStable();
        return !Bears(patterns) ? null : Search(problem, exact: true, job, (path, loss) =>
        {
            var bursty = new BurstyLoop(problem, path, gains);
            if (!bursty.IsStable(new BurstLaw(loss, loss)))
            {
                throw new CheckFailedException(
                    "Rounding hides the proof of stability. Shorten the longest delay, or rescale the states.");
            }

            return (more => Bears(LossLaw.WithLoss(patterns, path, more)), again => bursty.IsStable(new BurstLaw(loss, again)));
        });
    }

    private static Margins? Simulated(DesignResult design, Job job)
    {
        (var growth, LossProcess losses) = (new SampledGrowth(design), LossProcess.Of(design.Problem));
        return !growth.IsStable() ? null : Search(design.Problem, exact: false, job, (path, loss) => (
            more => growth.IsStable(losses.With(path, more)),
            again => growth.IsStable(losses.With(path, Math.Max(loss, LeastSimulatedLoss), again))));
    }

    private static Margins Search(Problem problem, bool exact, Job job, StabilityTestsFor testsFor)
    {
        IReadOnlyList<LossPattern> patterns = LossLaw.Patterns(problem);
        List<PathMargin> margins = [];
        for (int path = 0; path < problem.Paths.Count; path++)
        {
            double loss = LossLaw.AllLost(patterns, 1 << path);
            (Func<double, bool> bearsLoss, Func<double, bool> bearsLossAfterLoss) = testsFor(path, loss);
            double Limit(Func<double, bool> bears) => FirstFailure(loss, exact, value =>
            {
                job.Report("Finding margins", (double)path / problem.Paths.Count);
                return bears(value);
            });

            double maxLoss = Limit(bearsLoss);
            double maxBurstLength = 1 / (1 - Limit(bearsLossAfterLoss));
            margins.Add(new PathMargin(problem.Paths[path].Name, loss, maxLoss, maxBurstLength, maxLoss == 1 || bearsLoss(1)));
        }

        return new Margins(margins, exact);
    }

    /// <summary>
    /// The last bearable probability above a start. It walks before it bisects, since stability can return further up.
    /// </summary>
    private static double FirstFailure(double start, bool exact, Func<double, bool> bears)
    {
        (int strides, int halvings) = exact ? (10, 12) : (3, 5);
        double good = start;
        for (int stride = strides - 1; stride >= 0 && good < 1; stride--)
        {
            double bad = 1 - ((1 - start) * stride / strides);
            if (bears(bad))
            {
                good = bad;
                continue;
            }

            for (int i = 0; i < halvings; i++)
            {
                double middle = (good + bad) / 2;
                (good, bad) = bears(middle) ? (middle, bad) : (good, middle);
            }

            break;
        }

        return good;
    }
}
