using System.CommandLine;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Model;
using Gainc.Design.Policies;
using Gainc.Design.Problems;
using Gainc.Design.Tables;
using Gainc.Lab.Simulation;
using Gainc.Lab.Simulation.Batches;
using Gainc.Lab.Traces;

namespace Gainc.Cli.Commands;

internal sealed class SimulateCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };
    private readonly Option<int?> _runs = new("--runs") { HelpName = "N", Description = "How many runs. Default: 10000." };
    private readonly Option<int?> _samples = new("--samples")
    {
        HelpName = "N",
        Description = "Samples in a run. Default: the horizon, or for an infinite one enough to settle.",
    };

    private readonly Option<int?> _warmUp = new("--warm-up")
    {
        HelpName = "N",
        Description = "First samples left out of the cost and packets a sample. Default: the transient of an infinite "
            + "horizon with noise or prices.",
    };

    private readonly Option<long?> _seed = new("--seed")
    {
        HelpName = "S",
        Description = "Chooses the losses and the noise. Default: 1.",
    };
    private readonly Option<string> _table = new("--table")
    {
        HelpName = "FILE",
        Description = "Simulate this table.bin instead of designing.",
    };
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
        int runs = InRange(arguments, _runs, 1, SimulationPlan.MaxRuns) ?? 10_000;
        int? samples = InRange(arguments, _samples, 1, SimulationPlan.MaxSamples);
        int? warmUp = InRange(arguments, _warmUp, 0, SimulationPlan.MaxSamples);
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

        // A run that stops short of the horizon is not what the design priced.
        var answer = new SimulateAnswer(modelled, replayed, plan.Samples < problem.Horizon ? null : design);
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

    private static int? InRange(ParseResult arguments, Option<int?> option, int least, int most)
    {
        int? value = arguments.GetValue(option);
        return value < least || value > most
            ? throw new BadInputException($"{option.Name} is {value}. Give a whole number from {least} to {most:N0}.")
            : value;
    }
}
