using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Checking;
using Gainc.Design;
using Gainc.Design.Designing;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Reports.Runs;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;

namespace Gainc.Cli.Commands;

/// <summary>The files to write; null for one that is not wanted.</summary>
internal sealed record RigFiles(string? Table, string? Log, string? Report)
{
    public IEnumerable<(string Label, string File)> Wanted =>
        new (string Label, string? File)[] { ("Table", Table), ("Log", Log), ("Report", Report) }
        .Where(entry => entry.File is not null).Select(entry => (entry.Label, entry.File!));
}

/// <summary>What `rig` and `run` share: design, close the loop, and keep whatever was recorded.</summary>
internal abstract class RigSubcommand : Subcommand
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "The problem file." };
    private readonly RigOptions _rig;
    private readonly TableOptions _table;

    protected RigSubcommand(string name, string description, string example)
        : base(name, description, example)
    {
        Add(_problem);
        _rig = new RigOptions(this);
        _table = new TableOptions(this);
    }

    protected abstract RigFiles Files(ParseResult arguments);

    /// <summary>Says as much of the design as this command should, and returns the start of the JSON answer.</summary>
    protected abstract JsonObject Introduce(DesignResult design, Reply reply);

    protected sealed override int Execute(ParseResult arguments, Reply reply)
    {
        Problem problem = ProblemFile.Load(arguments.GetRequiredValue(_problem));
        Bundle? bundle = _rig.OpenBundle(arguments, problem);
        if (bundle is not null && _table.AreGiven(arguments))
        {
            throw new BadInputException(
                "With --bundle the table is the bundle's. Give --max-bytes and --tolerance to 'gainc bundle' instead.");
        }

        RigPlan plan = _rig.Read(arguments, problem, bundle, reply);
        RigFiles files = Files(arguments);

        DesignResult design = Designer.Design(problem, reply.Job);
        JsonObject answer = Introduce(design, reply);
        WrittenTable table = bundle?.Table ?? _table.Compile(arguments, design, reply, answer).Table;
        IReadOnlyList<string> stale = bundle?.Warnings ?? [];
        foreach (string warning in stale)
        {
            reply.Warn(warning);
        }

        RigResult result = RigRunner.Run(plan, table, reply.Job, reply.Status);
        Write(files.Log, "log", file => result.Log.Write(file, result.Rows));
        Write(files.Table, "table", file => AtomicFile.WriteBytes(file, table.Bytes));
        reply.Line();
        RigAnswer.Show(result, plan, design, reply, answer);
        if (plan.Wiring is not null && !result.Interrupted)
        {
            SiteLoop loop = new SiteCheck(bundle!.SiteOnBoards(problem), design, table, reply.Job).Run();
            SiteLoopAnswer.ShowPrediction(loop, design, result.Rows.Count, reply, answer);
        }

        Write(files.Report, "report", file =>
        {
            RunRecord record = result.ToRecord();
            record = record with { Warnings = [.. stale, .. record.Warnings] };
            string verdict = RunReport.Write(file, design, record, reply.Job).Headline;
            answer["verdict"] = verdict;
            reply.Line(verdict);
        });
        foreach ((string label, string file) in files.Wanted)
        {
            reply.Line($"{label + ':',-8}{file}");
        }

        if (result.Failure is { } failure)
        {
            reply.Status($"error: {failure}");
            answer["error"] = failure;
        }

        return reply.Finish(answer, result.Failure is null ? ExitCode.Done : ExitCode.Failed);

        void Write(string? file, string what, Action<string> write)
        {
            if (file is not null)
            {
                write(file);
                answer[$"{what}File"] = file;
            }
        }
    }
}
