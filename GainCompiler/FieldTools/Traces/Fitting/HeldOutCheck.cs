using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Text;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Links;

namespace Gainc.FieldTools.Traces.Fitting;

/// <param name="Fitted">The path as the first part alone gives it.</param>
/// <param name="Early">The packets lost or late in the first part.</param>
/// <param name="Late">Those in the part held out.</param>
internal sealed record HeldOutPath(NetworkPath Fitted, LossStatistics Early, LossStatistics Late)
{
    public bool GotWorse => Late.Low > Early.High;
}

/// <summary>A design for the first two thirds of the traces, tried on the last third.</summary>
/// <param name="Predicted">The median cost on traces drawn from the fitted model.</param>
/// <param name="Allowed">The most that chance explains.</param>
/// <param name="Replayed">The cost on the part held out.</param>
internal sealed record HeldOutCheck(IReadOnlyList<HeldOutPath> Paths, double Predicted, double Allowed, double Replayed)
{
    public const int FewestMoments = 300;

    private const int Draws = 19, MostSamples = 1000, MostMomentsDrawn = 100_000;
    private const double Margin = 1.1, WorkOfASimulation = 2e7;

    public bool Holds => Replayed <= Allowed && !Paths.Any(path => path.GotWorse);

    public string Summary =>
        $"Fitted on the first two thirds alone, the design costs {FitTables.Cost(Replayed)} on the last third, against a "
        + $"prediction of {FitTables.Cost(Predicted)} (up to {FitTables.Cost(Allowed)} by chance)."
        + string.Concat(Paths.Where(path => path.GotWorse).Select(path => $" The loss of {path.Fitted.Name} rose from "
            + $"{Readable.Percent(path.Early.Rate)} to {Readable.Percent(path.Late.Rate)}."));

    /// <param name="problem">With the chosen delays.</param>
    /// <param name="paths">Those of the problem that have traces, with their choices.</param>
    /// <returns>Null if the traces are too short, or their first part has no design.</returns>
    public static HeldOutCheck? Of(Problem problem, IReadOnlyList<PathFit> paths, Job job)
    {
        bool[][] inTime = InTimeByMoment(problem, paths);
        if (inTime[0].Length < FewestMoments)
        {
            return null;
        }

        int cut = inTime[0].Length * 2 / 3;
        HeldOutPath[] parts = [.. paths.Zip(inTime, (path, own) => Split(path.Choice!.Path, own, cut))];
        int[] traceOf = [.. problem.Paths.Select(path => Array.FindIndex(parts, part => part.Fitted.Name == path.Name))];
        Problem early =
            problem with { Paths = [.. problem.Paths.Select((path, i) => traceOf[i] < 0 ? path : parts[traceOf[i]].Fitted)] };
        Func<Replay, double> costOn;
        try
        {
            costOn = Simulator(early, job);
        }
        catch (Exception error) when (error is NoDesignException or CheckFailedException)
        {
            return null;
        }

        // Both parts are samples, and 1/fitted + 1/held out = 1/(two thirds of held out): so long a draw varies as they differ.
        int length = Math.Min((inTime[0].Length - cut) * 2 / 3, MostMomentsDrawn);
        double[] drawn = [.. Enumerable.Range(0, Draws).Select(draw => costOn(Draw(early, length, draw))).Order()];
        double replayed = costOn(new Replay([.. traceOf.Select(trace => trace < 0 ? null : inTime[trace][cut..])]));
        return new HeldOutCheck(parts, drawn[Draws / 2], Margin * drawn[^1], replayed);
    }

    // The design does not claim to cover the outages that it leaves to failover, so those moments are left out on every path.
    private static bool[][] InTimeByMoment(Problem problem, IReadOnlyList<PathFit> paths)
    {
        var alignment = Alignment.Of([.. paths.Select(path => path.Trace)]);
        bool[] leftOut = new bool[alignment.Moments];
        foreach ((int trace, PathFit path) in paths.Index().Where(path => path.Item.OutagePacketsLeftOut(problem) > 0))
        {
            leftOut = [.. leftOut.Zip(alignment.Select(trace, path.Runs.InOutage()), (ours, theirs) => ours || theirs)];
        }

        return [.. paths.Select((path, trace) =>
            LossRuns.Without(alignment.Select(trace, path.Trace.ArrivedWithin(path.Choice!.BudgetMillis)), leftOut))];
    }

    private static HeldOutPath Split(NetworkPath path, bool[] inTime, int cut)
    {
        var early = new LossStatistics(inTime.AsSpan(..cut));
        double loss = LossStatistics.Estimate(early.Lost, early.Sent);
        NetworkPath fitted = path with { Loss = loss, Burst = new LossRuns(inTime[..cut]).BurstAt(loss) };
        return new HeldOutPath(fitted, early, new LossStatistics(inTime.AsSpan(cut..)));
    }

    // Every replay meets the same noise, so the losses alone tell the costs apart.
    private static Func<Replay, double> Simulator(Problem problem, Job job)
    {
        var program = BatchProgram.Of(Designer.DesignLean(problem, job.Quiet));
        int samples = Math.Min(problem.Horizon ?? MostSamples, MostSamples);
        int runs = (int)Math.Clamp(WorkOfASimulation / samples / Math.Pow(new StateLayout(problem).States, 2), 64, 1024);
        var plan = new SimulationPlan(runs, samples) { WarmUp = problem.CostIsPerSample ? samples / 4 : 0 };
        return replay => double.MinNumber(
            MonteCarlo.Run(program, plan with { Replay = replay }, job.Quiet).Cost.Mean, double.PositiveInfinity);
    }

    private static Replay Draw(Problem problem, int length, int draw)
    {
        (LossProcess losses, SeededRandom random) = (LossProcess.Of(problem), new SeededRandom(1, draw));
        int[] arrived = new int[length];
        for (int moment = 0; moment < length; moment++)
        {
            arrived[moment] = losses.Draw(moment == 0 ? null : arrived[moment - 1], random.NextDouble());
        }

        return new Replay([.. problem.Paths.Select((_, path) => Array.ConvertAll(arrived, mask => LossLaw.Has(mask, path)))]);
    }
}
