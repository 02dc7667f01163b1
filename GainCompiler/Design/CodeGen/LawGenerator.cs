using System.Text.RegularExpressions;
using Gainc.Design.Problems;
using Gainc.Design.Tables;
using Gainc.Firmware.Tables;

namespace Gainc.Design.CodeGen;

/// <param name="Source">A C# file.</param>
/// <param name="Bytecode">At most this many bytes once compiled, apart from constructors.</param>
/// <param name="Work">The estimated units of its slowest step.</param>
internal sealed record GeneratedCode(string Source, int Bytecode, double Work);

/// <summary>Turns a table into C# that gives the same commands with less work for the interpreter.</summary>
internal static partial class LawGenerator
{
    public const string FileName = "GeneratedLaw.cs";

    /// <summary>An assembly holds 64 KiB of bytecode. The rest is left for constructors and a few lines of the user's.</summary>
    private const int MaxBytes = 56 * 1024;

    /// <summary>What a nested class adds to the constructors.</summary>
    private const int ClassBytes = 128;

    /// <exception cref="BadInputException">The law for all paths is past the interpreter's limits.</exception>
    public static GeneratedCode Generate(WrittenTable table, Problem problem, string className = "GeneratedLaw")
    {
        TableHeader header = table.Header;
        GainCode gains = GainCode.Within(table.Laws[0], MaxBytes) ?? throw new BadInputException(
            $"Generated code for {header.AugmentedStates} states and {header.Paths * header.Inputs} commands"
            + (table.Rank > 0 ? $", with regions of rank {table.Rank}," : "")
            + $" is past nanoCLR's limits ({MaxBytes / 1024} KiB of bytecode, {MethodWriter.MaxBytes / 1024} KiB a method). "
            + $"Use {WrittenTable.FileName} without generated code, "
            + (table.Rank > 0 ? "lower the rank with a larger --tolerance, " : "") + "or use shorter delays or fewer paths.");
        GeneratedCode code = table.Frame.IsPlain ? GainsAlone(table, gains, className) : Whole(table, gains, className);
        return new(Preamble(table, problem) + code.Source, code.Bytecode, code.Work + WorkEstimate.Bookkeeping(table.Frame));
    }

    /// <summary>Whether a file of generated code was written for this table.</summary>
    public static bool IsFor(WrittenTable table, string source) =>
        source.Contains(IdDeclaration(table), StringComparison.Ordinal);

    private static string IdDeclaration(WrittenTable table) => $"public const uint TableId = 0x{table.Header.Id:X8};";

    /// <summary>Gains that are all literals keep only the table's header on the heap.</summary>
    private static GeneratedCode GainsAlone(WrittenTable table, GainCode gains, string name)
    {
        string[] load = gains.NeedsNumbers
            ? ["_table = ControlTable.Load(table);", "Header = _table.Header;"]
            : ["Header = TableReader.ReadHeader(table);"];
        string constructor = Block($"public {name}(IByteSource table)", [.. load, "TableException.RequireId(Header, TableId);"]);
        return new GeneratedCode(GainClass($"internal sealed class {name}", [IdDeclaration(table)], constructor, gains),
            gains.Members.Bytes, gains.Units);
    }

    /// <summary>
    /// Loads the table, and replaces each law's gains and estimator. Those for which the bytecode runs out stay as loaded.
    /// </summary>
    private static GeneratedCode Whole(WrittenTable table, GainCode first, string name)
    {
        List<string> classes = [], replacements = [];
        (int bytes, double work) = (0, 0);
        PlantModel? model = table.Frame.Model;
        foreach ((int i, LawFrame law) in table.Frame.Laws.Index())
        {
            string gains = $"Laws[{i}].Gains", estimator = $"Laws[{i}].Estimator";
            (double gainWork, double estimatorWork) = (WorkEstimate.Gains(table.Laws[i]), WorkEstimate.Estimator(model, law));
            if ((i == 0 ? first : GainCode.Within(table.Laws[i], MaxBytes - bytes - ClassBytes)) is { } gainCode)
            {
                string[] load = ["Header = loaded.Header;", .. If(gainCode.NeedsNumbers, "_table = (ControlTable)loaded;")];
                string constructor = Block($"public Gains{i}(IControlLaw loaded)", load);
                classes.Add(GainClass($"private sealed class Gains{i}", [], constructor, gainCode));
                (gains, gainWork, bytes) =
                    ($"new Gains{i}({gains})", gainCode.Units, bytes + gainCode.Members.Bytes + ClassBytes);
            }

            if (model is not null && EstimatorCode.Within(table.Header, model, law, MaxBytes - bytes - ClassBytes) is { } code)
            {
                classes.Add($"private sealed class Estimator{i} : IEstimator\n{{\n{code.Correct}\n{code.Predict}}}\n");
                (estimator, estimatorWork, bytes) = ($"new Estimator{i}()", code.Units, bytes + code.Bytes + ClassBytes);
            }

            replacements.Add($"Laws[{i}] = Laws[{i}].With({gains}, {estimator});");
            work = Math.Max(work, gainWork + estimatorWork);
        }

        string[] members =
        [
            IdDeclaration(table) + "\n",
            Block($"public {name}(IByteSource table)\n    : base(table, TableId)", replacements),
            .. classes,
        ];
        return new GeneratedCode(
            $"internal sealed class {name} : Compensator\n{{\n{Indent(string.Join('\n', members))}}}\n", bytes, work);
    }

    private static string GainClass(string head, string[] constants, string constructor, GainCode gains)
    {
        string[] fields =
            [.. constants, .. If(gains.NeedsNumbers, "private readonly ControlTable _table;"), .. gains.Members.Fields];
        string[] members =
            [string.Concat(fields.Select(field => field + "\n")), constructor, "public TableHeader Header { get; }\n"];
        return $"{head} : IControlLaw\n{{\n{Indent(string.Join('\n', members.Where(member => member != "")))}"
            + $"{string.Concat(gains.Members.Methods.Select(method => $"\n{method}"))}}}\n";
    }

    private static string[] If(bool needed, string line) => needed ? [line] : [];

    private static string Block(string head, IEnumerable<string> lines) =>
        $"{head}\n{{\n{Indent(string.Concat(lines.Select(line => line + "\n")))}}}\n";

    private static string Indent(string lines) => LineStart().Replace(lines, "    ");

    private static string Preamble(WrittenTable table, Problem problem)
    {
        IEnumerable<string> paths = problem.Paths.Select((path, index) =>
            $"// Path {index} is {CSharpText.Quote(path.Name)}: bit {index} of the result, "
            + $"from commands[{index * table.Header.Inputs}].\n");
        return $"""
            // <auto-generated/>
            // The control law of {CSharpText.Quote(problem.Name)}, written by gainc for the table with id {table.Header.Id:X8}.
            {string.Concat(paths)}#nullable disable
            using Gainc.Firmware.Tables;

            namespace Gainc.Firmware.Law;


            """;
    }

    [GeneratedRegex("^(?=.)", RegexOptions.Multiline)]
    private static partial Regex LineStart();
}
