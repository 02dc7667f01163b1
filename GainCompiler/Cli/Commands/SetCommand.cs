using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design;
using Gainc.Design.Text;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Status;
using Gainc.Simulation.Status;

namespace Gainc.Cli.Commands;

internal sealed class SetCommand : Subcommand
{
    private readonly Argument<string> _bundle = new("BUNDLE") { Description = "The folder that 'gainc bundle' wrote." };
    private readonly Option<string> _reference = new("--reference")
    {
        HelpName = "V,…",
        Description = "Move the reference here: one value for each tracked output, in the plant's own units.",
    };
    private readonly Option<double?> _ramp = NumberOption.Between(
        "--ramp", "S", 0, LoopRemote.LongestRampSeconds, "Take this many seconds to reach --reference. Default: at once.");
    private readonly Option<string> _follow =
        PathOption.File("--follow", "Lead the reference through a CSV of times and values, in straight lines.");
    private readonly Option<bool> _stop =
        new("--stop") { Description = "Make the output safe until --start, through any restart. It is no emergency stop." };
    private readonly Option<bool> _zero =
        new("--zero") { Description = "Zero the encoders where they stand. Not while the loop runs." };
    private readonly Option<bool> _start =
        new("--start") { Description = "Let the loop run again after --stop. It clears no latch." };

    public SetCommand()
        : base("set", "Move a running loop's reference, stop it, start it or zero its encoders. With no flag, ask how it stands.",
            "gainc set bundle --reference 1.5 --ramp 2\ngainc set bundle --stop\ngainc set bundle --zero --start")
    {
        Add(_bundle);
        Array.ForEach<Option>([_reference, _ramp, _follow, _stop, _zero, _start], Add);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        RefuseClashes(arguments);
        var bundle = BenchBundle.Open(arguments.GetRequiredValue(_bundle));
        double[]? target = arguments.GetValue(_reference) is { } text ? ParseReference(text, bundle) : null;
        List<ReferencePoint>? points =
            arguments.GetValue(_follow) is { } file ? ReferenceFile.Load(file, bundle.Table.Header) : null;
        using UdpBenchLine line = bundle.OpenLine(interrupted: reply.Job.Cancellation);
        var remote = new LoopRemote(bundle, line);
        Dictionary<Role, Answer> latest = [];
        JsonArray confirmed = [];
        if (arguments.GetValue(_stop))
        {
            Confirm("stop", "Stopped. The output is safe until 'gainc set --start'.", remote.Stop());
        }

        if (arguments.GetValue(_zero))
        {
            Confirm("zero", "Zeroed.", remote.Zero());
        }

        // Before the start, so that the loop never sets off for the reference that it had.
        if (target is not null)
        {
            double ramp = arguments.GetValue(_ramp) ?? 0;
            string news = $"The reference is set to {string.Join(", ", target.Select(Numeral.Show))}";
            Answer answer = remote.SetReference(target, ramp);
            Confirm("reference", news + (answer.State != NodeState.Running ? ", for when the loop next runs."
                : ramp > 0 ? $", which it will reach in {Numeral.Show(ramp)} s." : "."), answer);
        }

        if (arguments.GetValue(_start))
        {
            remote.Start();
            Confirm("start", "Started.", remote.AwaitRunning());
            if (latest.Values.FirstOrDefault(answer => answer.State != NodeState.Running) is { } idle)
            {
                reply.Warn($"The loop has not closed yet, and will by itself once it can. {Describe(idle)}");
            }
        }

        if (points is not null)
        {
            reply.Status($"Following the file for {Numeral.Show(points[^1].Seconds)} s. After Ctrl+C the reference holds at its "
                + "next point.");
            Answer answer = remote.Follow(points, share => reply.Job.OnProgress?.Invoke("Following", share));
            Confirm("follow", "The reference has reached the file's last point.", answer);
        }

        if (confirmed.Count == 0)
        {
            Array.ForEach(remote.Ask(), answer => reply.Line(Describe(latest[answer.Role] = answer)));
        }

        var nodes = new JsonArray([.. latest.Values.Select(ToJson)]);
        return reply.Finish(new JsonObject { ["confirmed"] = confirmed, ["nodes"] = nodes });

        void Confirm(string order, string news, params Answer[] answers)
        {
            Array.ForEach(answers, answer => latest[answer.Role] = answer);
            confirmed.Add(order);
            reply.Line(news);
        }
    }

    private static string Describe(Answer answer) =>
        $"The {FaultText.Key(answer.Role)}, with table {answer.TableId:X8}: {FaultText.Describe(answer.State, answer.Fault)}.";

    private static JsonObject ToJson(Answer answer) => new()
    {
        ["role"] = FaultText.Key(answer.Role),
        ["state"] = FaultText.Key(answer.State),
        ["fault"] = (int)answer.Fault,
        ["stopped"] = answer.Stopped,
        ["table"] = $"{answer.TableId:X8}",
    };

    private static double[] ParseReference(string text, BenchBundle bundle)
    {
        double[] values = [.. text.Split(',').Select(part => Numeral.TryParse(part, out double value)
            ? value : throw new BadInputException(
            "--reference takes one number for each tracked output, with commas between, as in 1.5 or 40,35; not "
                + $"{Spelling.Quote(text)}."))];
        LoopRemote.Checked(bundle.Table.Header, values, "--reference");
        return values;
    }

    private void RefuseClashes(ParseResult arguments)
    {
        bool follows = arguments.GetValue(_follow) is not null, hasTarget = arguments.GetValue(_reference) is not null;
        string? objection =
            arguments.GetValue(_stop) && (arguments.GetValue(_start) || follows)
                ? $"--stop cannot go with {(follows ? "--follow" : "--start")}. Give them as two commands."
            : follows && hasTarget ? "--reference and --follow both set the reference. Give one of them."
            : arguments.GetValue(_ramp) is not null && !hasTarget ? "--ramp is the time to reach --reference. Give that too."
            : null;
        if (objection is not null)
        {
            throw new BadInputException(objection);
        }
    }
}
