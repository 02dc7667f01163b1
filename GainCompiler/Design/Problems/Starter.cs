using Gainc.Design.Support;

namespace Gainc.Design.Problems;

/// <summary>A commented first problem, with the schema that editors look for beside it.</summary>
/// <param name="SchemaIsCurrent">False when a different schema was there already and was left alone.</param>
internal sealed record Starter(string ProblemPath, string SchemaPath, bool SchemaIsCurrent)
{
    public const string DefaultName = "problem.json";
    private const string SchemaName = "problem.schema.json";

    public static string ProblemText => Embedded("starter.json");

    public static string SchemaText => Embedded(SchemaName);

    /// <param name="target">A file, or a folder to put problem.json in.</param>
    public static Starter Write(string target, bool overwrite)
    {
        string problem =
            Directory.Exists(target) || Path.EndsInDirectorySeparator(target) ? Path.Combine(target, DefaultName) : target;
        string schema = Path.Combine(Path.GetDirectoryName(problem) ?? "", SchemaName);
        if (Path.GetFileName(problem).Equals(SchemaName, StringComparison.OrdinalIgnoreCase))
        {
            throw new BadInputException($"'{SchemaName}' is the name of the schema. Give the problem another name.");
        }

        if (File.Exists(problem) && !overwrite)
        {
            throw new BadInputException($"'{problem}' already exists. Give another name, or add --force to replace it.");
        }

        AtomicFile.WriteText(problem, ProblemText);
        if (overwrite || !File.Exists(schema))
        {
            AtomicFile.WriteText(schema, SchemaText);
        }

        return new Starter(problem, schema, Text.TextFile.ReadAll(schema, "schema").ReplaceLineEndings("\n") == SchemaText);
    }

    private static string Embedded(string name)
    {
        using var reader = new StreamReader(typeof(Starter).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
