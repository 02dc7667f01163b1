using System.CommandLine;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Tables;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Ensembles;
using Gainc.Simulation.Links;
using Gainc.Simulation.Rig;

namespace Gainc.Cli.Commands;

internal sealed class SimulateCommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };
    private readonly Option<int?> _runs =
        NumberOption.Whole("--runs", 1, SimulationPlan.MaxRuns, "How many runs. Default: 10000.");

    private readonly Option<int?> _samples = NumberOption.Whole(
        "--samples",
        1,
        SimulationPlan.MaxSamples,
        "Samples in a run. Default: the horizon, or for an infinite one enough to settle.");

    private readonly Option<int?> _warmUp = NumberOption.Whole(
        "--warm-up",
        0,
        SimulationPlan.MaxSamples,
        "First samples left out of the cost and packets a sample. "
            + "Default: the transient of an infinite horizon with noise or prices.");

    private readonly Option<long?> _seed = NumberOption.Seed("Chooses the losses and the noise.");
    private readonly Option<string> _table = PathOption.File("--table", "Simulate this table.bin instead of designing.");

    private readonly Option<string[]> _faults = new("--fault")
    {
        HelpName = "KIND@SAMPLE",
        Description = "blackout, blackout-forward or blackout-back, each also with :PATH, at SAMPLE or FIRST-LAST. Repeatable.",
    };

    private readonly ScenarioOptions _scenario;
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
        Add(_faults);
        _scenario = new ScenarioOptions(this);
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
        BatchProgram program = design is null
            ? BatchProgram.Of(problem, WrittenTable.Load(table!, problem))
            : BatchProgram.Of(design);

        SimulationPlan plan = SimulationPlan.For(program, runs, samples, warmUp, reply.Job);
        plan = plan with
        {
            Seed = arguments.GetValue(_seed) ?? 1,
            Scenario = _scenario.Read(arguments, problem, plan.Samples),
            Blackouts = [.. (arguments.GetValue(_faults) ?? []).Select(fault => ReadBlackout(fault, problem, plan.Samples))],
        };
        SimulationResult modelled = MonteCarlo.Run(program, plan, reply.Job);
        SimulationResult? replayed = replay is null ? null : MonteCarlo.Run(program, plan with { Replay = replay }, reply.Job);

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

    private static Blackout ReadBlackout(string text, Problem problem, int samples) =>
        RigFault.Parse(text, problem, RigLayout.Inside(problem), samples).Blackout ?? throw new BadInputException(
            $"--fault {text}: a simulation has no nodes, so it takes only blackouts. Give this fault to 'gainc rig'.");
}
