using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Design.CodeGen;
using Gainc.Design.Model;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Design.Text;

namespace Gainc.Cli.Commands;

/// <summary>The part of `design` that writes table.bin and the generated law.</summary>
internal sealed class TableOutput
{
    private const string DefaultFolder = "out";

    private readonly Option<string> _out = PathOption.Folder("--out", $"Write {WrittenTable.FileName} to this folder.");

    private readonly Option<bool> _emitCSharp = new("--emit-csharp")
    {
        Description =
            $"Write {LawGenerator.FileName}, a faster law for the device, and its table: in --out, or else ./{DefaultFolder}.",
    };

    private readonly TableOptions _options;

    public TableOutput(Command command)
    {
        command.Add(_out);
        command.Add(_emitCSharp);
        _options = new TableOptions(command);
    }

    public void Reserve(ParseResult arguments)
    {
        if (Folder(arguments) is { } folder)
        {
            OutputOption.Reserve(Path.Combine(folder, WrittenTable.FileName), _out.Name);
            if (arguments.GetValue(_emitCSharp))
            {
                OutputOption.Reserve(Path.Combine(folder, LawGenerator.FileName), _emitCSharp.Name);
            }
        }
    }

    public void Write(ParseResult arguments, DesignResult design, Reply reply, JsonObject answer)
    {
        bool emit = arguments.GetValue(_emitCSharp);
        string? folder = Folder(arguments);
        if (folder is null && !_options.AreGiven(arguments))
        {
            double work = Math.Round(WorkEstimate.Of(design));
            reply.Line($"Work per sample on the device: about {work:N0} units from a table of the whole design.");
            answer["workPerSample"] = work;
            return;
        }

        WrittenTable table = _options.Compile(arguments, design, reply, answer).Table;
        if (folder is null)
        {
            reply.Line("Add --out DIR to write the table.");
            return;
        }

        // Generated first, so that a refusal leaves the folder's table and law as the pair that they were.
        GeneratedCode? code = emit ? LawGenerator.Generate(table, design.Problem) : null;
        string tablePath = Path.Combine(folder, WrittenTable.FileName), lawPath = Path.Combine(folder, LawGenerator.FileName);
        bool outdatesLaw = code is null
            && File.Exists(lawPath) && !LawGenerator.IsFor(table, TextFile.ReadAll(lawPath, "generated law"));
        AtomicFile.WriteBytes(tablePath, table.Bytes);
        reply.Line($"Wrote {tablePath}");
        answer["tableFile"] = tablePath;
        if (code is not null)
        {
            AtomicFile.WriteText(lawPath, code.Source);
            reply.Line($"Wrote {lawPath}: about {code.Work:N0} units a sample, in at most {code.Bytecode:N0} bytes of bytecode.");
            answer["generatedLaw"] = new JsonObject
            {
                ["file"] = lawPath,
                ["workPerSample"] = Math.Round(code.Work),
                ["bytecode"] = code.Bytecode,
            };
            if (code.Work >= WorkEstimate.Of(table))
            {
                reply.Warn($"A law of this size gains nothing from generated code. Deploy {WrittenTable.FileName} alone.");
            }
        }
        else if (outdatesLaw)
        {
            reply.Warn(
                $"{lawPath} belongs to another table, and the firmware will refuse it. Add --emit-csharp to write it again.");
        }
    }

    private string? Folder(ParseResult arguments) =>
        arguments.GetValue(_out) ?? (arguments.GetValue(_emitCSharp) ? DefaultFolder : null);
}
