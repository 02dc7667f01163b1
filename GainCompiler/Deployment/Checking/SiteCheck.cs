using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Analysis;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Design.Text;
using Gainc.Simulation.Rig;
using MathNet.Numerics.Statistics;

namespace Gainc.Deployment.Checking;

/// <summary>
/// Checks the loop that a site makes of a design. Filters, averaging and rounding leave it linear, and it is analysed as the
/// design was. If it also meets a dead band or the end of a range, its cost comes from rehearsals on simulated pins.
/// </summary>
internal sealed class SiteCheck(Site site, DesignResult design, WrittenTable table, Job job)
{
    // A site that costs this many times its design is worth designing for.
    private const double CostlyRatio = 2;

    // An end of a range that is passed less often than this hardly moves the cost.
    private const double NoticeableShare = 1e-3;

    private const int SampledSteps = 200_000, RehearsedSteps = 24_000, LeastRuns = 8;
    private const int LeastSettling = 50, MostSettling = 2000;

    private readonly Problem _problem = design.Problem;

    // As the table holds it, which may be with fewer regions than the design.
    private readonly ControlLaw _law = table.ToLaw() with { Detection = null };
    private readonly List<string> _warnings = [];

    /// <summary>The site gives both ends of a real plant, even if it does not use them yet.</summary>
    public static bool Applies(Site site) =>
        site.Controller is { Sensors.Count: > 0, Board: not null } && site.Actuator is { Outputs.Count: > 0, Board: not null };

    public SiteLoop Run()
    {
        Loop noisy = SiteModel.Noisy(site, _problem);
        (double? radius, bool exact) = RadiusOf(design, site);
        var result = new SiteLoop(radius, exact) { Warnings = _warnings, Notes = [.. Notes()] };
        if (radius >= 1)
        {
            return result with { Instability = Instability(radius.Value) };
        }

        WarnOfUnstableFallbacks();

        // The start has died away to a thousandth of its mean square after this many samples.
        int settling = (int)Math.Clamp(Math.Log(1e-3) / Math.Log(radius ?? 0), LeastSettling, MostSettling);
        var ranges = new RangeTally(site, _problem.Plant);
        SiteCost measured = Measure(noisy, settling, ranges);
        string[] passed = [.. ranges.Passed(NoticeableShare)];
        _warnings.AddRange(passed);
        bool linear = passed.Length == 0 && site.Actuator.Outputs.All(output => output.DeadBand == 0);
        SiteCost? rehearsed = linear ? null : Rehearse(settling);
        SiteCost cost = rehearsed ?? (exact ? Exact(noisy) : null) ?? measured;
        if (rehearsed?.Value is double.PositiveInfinity)
        {
            return result with
            {
                Instability = "the loop that this site makes is unstable: on simulated pins it ran away. Widen the ranges that "
                    + "are warned of, narrow any 'deadBand', or raise cost.input. 'gainc rig PROBLEM --bundle DIR' shows it.",
            };
        }

        if (_problem.Horizon is null && !_problem.CostIsPerSample)
        {
            Loop quiet = SiteModel.Quiet(site, _problem);
            result = result with { NoiseCost = cost };
            cost = (exact ? Exact(quiet) : null) ?? Measure(quiet, settling, ranges: null);
        }

        // Noise never dies away, so beside a total it is counted over a run of the usual length.
        double ratio = (cost.Value + (RigPlan.DefaultSamples * (result.NoiseCost?.Value ?? 0))) / design.Cost;
        if (ratio > CostlyRatio && design.Cost > 0)
        {
            string run = result.NoiseCost is null ? "" : $", in a run of {RigPlan.DefaultSamples} samples";
            _warnings.Add($"With this site's sensors and outputs the loop costs {Readable.Number(ratio)} times what the design "
                + $"states{run}. {Cures.For(site, _problem)}");
        }

        return result with { Cost = cost };
    }

    private static SiteCost MeanOf(double[] runs, CostMethod method) =>
        new(runs.Mean(), method, LoopSample.ErrorOfMean(runs));

    /// <returns>Null if its paths follow no schedule, or it is too large.</returns>
    private WholeLoop? Whole(Loop loop, DesignResult living)
    {
        if (living.Problem.Routing is not StaticRouting plan)
        {
            return null;
        }

        try
        {
            int period = living.Policy.Cyclic ? living.Policy.Steps.Count : plan.Schedule.Count;
            return new WholeLoop(loop, ReferenceEquals(living, design) ? _law : living.Law, period, job);
        }
        catch (CheckFailedException)
        {
            return null;
        }
    }

    private SiteCost? Exact(Loop loop) => Whole(loop, design) is { } whole ? new SiteCost(whole.Cost(), CostMethod.Exact) : null;

    private (double? Radius, bool Exact) RadiusOf(DesignResult living, Site wired)
    {
        Loop loop = SiteModel.Noisy(wired, living.Problem);
        return Whole(loop, living) is { } whole ? (whole.Radius(), true)
            : living.Problem.Horizon < SampledGrowth.LeastHorizon ? (null, false)
            : (new SampledGrowth(living, loop).Radius(), false);
    }

    private IEnumerable<string> Notes()
    {
        string[] unknown = [.. from sensor in site.Controller.Sensors.Index()
                               where sensor.Item is AnalogInput { Noise: null } or DriverInput { Noise: null }
                                   && !(_problem.Plant.SensorNoise?[sensor.Index, sensor.Index] > 0)
                               select Spelling.Quote(_problem.Plant.SensorSignals[sensor.Index].Name)];
        if (unknown.Length > 0)
        {
            yield return $"That counts no noise but rounding on {string.Join(", ", unknown)}, and a real sensor has more. "
                + "Give each its \"noise\": the standard deviation of its counts while the plant is still.";
        }
    }

    private string Instability(double radius)
    {
        string cause = $"the loop that this site makes is unstable, with a mean-square radius of {Readable.Number(radius)}";
        if (design.MeanSquareRadius >= 1)
        {
            return $"{cause}, as the design itself is. Set \"horizon\": \"infinite\" in the problem, or give it better paths.";
        }

        SiteSensor[] unfiltered = [.. site.Controller.Sensors.Select(sensor => sensor switch
        {
            Derivative rate => rate with { Filter = new RateFilter(0) },
            EncoderInput { Speed: not null } encoder => encoder with { Speed = new RateFilter(0) },
            _ => sensor,
        })];
        double? without = unfiltered.SequenceEqual(site.Controller.Sensors)
            ? null
            : RadiusOf(design, site with { Controller = site.Controller with { Sensors = unfiltered } }).Radius;
        return $"{cause}: its rates lag, and the design takes them as exact. {Cures.For(site, _problem)}"
            + (without < 1 ? $" Or shorten each \"filter\": with none, the radius is {Readable.Number(without.Value)}." : "");
    }

    private void WarnOfUnstableFallbacks()
    {
        foreach (DesignResult fallback in design.Fallbacks)
        {
            if (RadiusOf(fallback, site).Radius is >= 1 and var radius)
            {
                IEnumerable<string> living = _problem.Paths.Where((_, path) => LossLaw.Has(fallback.Alive, path))
                    .Select(path => Spelling.Quote(path.Name));
                _warnings.Add($"With only {string.Join(" and ", living)} alive, the loop that this site makes is unstable "
                    + $"(radius {Readable.Number(radius)}), so failover would not hold the plant. {Cures.For(site, _problem)}");
            }
        }
    }

    /// <summary>A sample's cost is taken from rest, after it has settled. A total is from the initial state.</summary>
    private SiteCost Measure(Loop loop, int settling, RangeTally? ranges)
    {
        var program = new SampleProgram(loop, _law);
        bool perSample = loop.Problem.CostIsPerSample;
        int samples = _problem.Horizon ?? (perSample ? 11 : 2) * settling, first = perSample ? settling : 0;
        double[] costs = new double[Math.Max(LeastRuns, SampledSteps / samples)];
        SampledLaw[] laws = PolicyEvaluator.Of(_law);
        for (int index = 0; index < costs.Length; index++)
        {
            job.Report("Checking the site's loop", (double)index / costs.Length);
            var run = new SampledRun(program, seed: 1, index, perSample ? [] : null);
            for (int k = 0; k < samples; k++)
            {
                run.Advance(laws);
                ranges?.Count(run.Stepper, program.Blocks);
                costs[index] += k < first ? 0 : run.Stepper.Cost + _problem.Price(run.Stepper.Sent);
            }

            costs[index] = perSample ? costs[index] / (samples - first)
                : costs[index] + (_problem.Horizon is null ? 0 : run.Stepper.TerminalCost());
        }

        return MeanOf(costs, CostMethod.Measured);
    }

    /// <summary>A finite horizon from the initial state, or else a sample's cost from rest.</summary>
    /// <returns>Infinity if the plant ran away, and null if the loop never started.</returns>
    private SiteCost? Rehearse(int settling)
    {
        Problem problem = _problem.Horizon is null ? _problem with { InitialState = _problem.InitialState * 0 } : _problem;
        int samples = Math.Min(RigPlan.MaxSamples, problem.Horizon ?? settling + (RehearsedSteps / LeastRuns));
        double[] costs = new double[Math.Clamp(RehearsedSteps / samples, LeastRuns, 100)];
        string? failure = null;
        for (int run = 0; run < costs.Length; run++)
        {
            job.Report("Rehearsing the site", (double)run / costs.Length);
            RigPlan plan = new RigPlan(problem, Rehearsal.LayoutOf(site, problem), samples) { Seed = run + 1 }.OnPins(site);
            RigResult result;
            try
            {
                result = RigRunner.Run(plan, table, job.Quiet);
            }
            catch (CheckFailedException)
            {
                _warnings.Add("On simulated pins the loop never started, so its cost leaves out ranges and dead bands. "
                    + "'gainc rig PROBLEM --bundle DIR' says why.");
                return null;
            }

            job.Cancellation.ThrowIfCancellationRequested();
            if (result.Diverged)
            {
                return new SiteCost(double.PositiveInfinity, CostMethod.Rehearsed);
            }

            failure ??= result.Failure;
            costs[run] = problem.Horizon is null ? result.SampleCosts.Skip(settling).Average() : result.Cost;
        }

        _warnings.AddRange(failure is null ? [] : [$"A rehearsal on simulated pins failed. {failure}"]);
        return MeanOf(costs, CostMethod.Rehearsed);
    }
}
