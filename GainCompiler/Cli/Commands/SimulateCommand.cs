using System.CommandLine;
using Gainc.Cli.Terminal;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Tables;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Links;

namespace Gainc.Cli.Commands;

internal sealed class SimulateCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };
    private readonly Option<int?> _runs = NumberOption.Whole("--runs", 1, SimulationPlan.MaxRuns, "How many runs. Default: 10000.");

    private readonly Option<int?> _samples = NumberOption.Whole(
        "--samples", 1, SimulationPlan.MaxSamples, "Samples in a run. Default: the horizon, or for an infinite one enough to settle.");

    private readonly Option<int?> _warmUp = NumberOption.Whole(
        "--warm-up",
        0,
        SimulationPlan.MaxSamples,
        "First samples left out of the cost and packets a sample. "
            + "Default: the transient of an infinite horizon with noise or prices.");

    private readonly Option<long?> _seed = NumberOption.Seed("Chooses the losses and the noise.");
    private readonly Option<string> _table = PathOption.File("--table", "Simulate this table.bin instead of designing.");
    private readonly TraceOptions _traces;

    public SimulateCommand()
        : base(
            "simulate",
            "Monte Carlo of a design or of a written table, under random or recorded losses.",
            "gainc simulate loop.json --runs 100000\ngainc simulate loop.json --table out/table.bin --trace short=field.csv")
    {
        Add(_problem);
        Add(_runs);
        Add(_samples);
        Add(_warmUp);
        Add(_seed);
        Add(_table);
        _traces = new TraceOptions(this);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        Precompiler.Start();
        int runs = arguments.GetValue(_runs) ?? 10_000;
        (int? samples, int? warmUp) = (arguments.GetValue(_samples), arguments.GetValue(_warmUp));
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        Replay? replay = _traces.ReadReplay(arguments, problem, reply);
        string? table = arguments.GetValue(_table);
        DesignResult? design = table is null ? Designer.DesignLean(problem, reply.Job) : null;
        BatchLaw law = design is null
            ? BatchLaw.Of(WrittenTable.Load(table!, problem), new StateLayout(problem))
            : BatchLaw.Of(design.Policy);

        long seed = arguments.GetValue(_seed) ?? 1;
        SimulationPlan plan = SimulationPlan.For(problem, law, runs, samples, warmUp, reply.Job) with { Seed = seed };
        SimulationResult modelled = MonteCarlo.Run(problem, law, plan, reply.Job);
        SimulationResult? replayed = replay is null ? null : MonteCarlo.Run(problem, law, plan with { Replay = replay }, reply.Job);

        // A run that stops short of the horizon is not what the design priced, and rounding can leave a design without a cost.
        bool comparable = !(plan.Samples < problem.Horizon) && design is { Cost: not double.NaN };
        var answer = new SimulateAnswer(modelled, replayed, comparable ? design : null);
        answer.Print(reply, table);
        List<string> warnings = replayed is null
            ? SimulationWarnings.For(modelled)
            : SimulationWarnings.ForReplay(replayed, modelled);
        foreach (string warning in problem.Warnings.Union(design?.Warnings ?? []).Concat(warnings))
        {
            reply.Warn(warning);
        }

        return reply.Finish(reply.WantsJson ? answer.ToJson() : []);
    }
}
