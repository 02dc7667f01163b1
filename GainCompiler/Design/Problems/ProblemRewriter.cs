using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Gainc.Design.Problems.Reading;
using Gainc.Design.Support;
using Gainc.Design.Text;

namespace Gainc.Design.Problems;

/// <summary>
/// Copies a problem file with other delays, losses and bursts, and with failover. It edits the text, so comments and layout stay.
/// </summary>
internal sealed class ProblemRewriter
{
    private readonly string _text;
    private readonly JsonFields _root;
    private readonly Problem _problem;
    private readonly IReadOnlyDictionary<JsonItem, string> _matrixFiles;
    private readonly List<(Range Span, string Text)> _edits = [];
    private readonly List<string> _warnings = [];

    private ProblemRewriter(string sourcePath)
    {
        _text = TextFile.ReadAll(sourcePath, ProblemFile.Role);
        JsonItem root = JsonText.Parse(_text, sourcePath);
        var reader = new ProblemReader(root);
        _problem = reader.Read();
        _matrixFiles = reader.Matrices.Files;
        _root = root.Fields(Keys.Root);
    }

    /// <param name="paths">The problem's paths in its order. Only their delay, loss and burst are taken.</param>
    /// <returns>Warnings about whatever else had to change.</returns>
    public static IReadOnlyList<string> WithPaths(string sourcePath, IReadOnlyList<NetworkPath> paths, string targetPath)
    {
        var copy = new ProblemRewriter(sourcePath);
        ArgumentOutOfRangeException.ThrowIfNotEqual(paths.Count, copy._problem.Paths.Count);
        copy.SetPaths(paths);
        copy.TurnOnFailover();
        copy.MoveReferences(FolderOf(sourcePath), FolderOf(targetPath));
        string text = copy.Edited();
        try
        {
            ProblemFile.Parse(text, targetPath);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"Nothing was written, because the new problem would be refused: {error.Message}", error);
        }

        AtomicFile.WriteText(targetPath, text);
        return copy._warnings;
    }

    private static string FolderOf(string file) => Path.GetFullPath(Path.Combine(file, ".."));

    private static string Exact(double number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private void SetPaths(IReadOnlyList<NetworkPath> paths)
    {
        bool delaysChanged = false;
        for (int i = 0; i < paths.Count; i++)
        {
            JsonFields fields = _root.Written("paths")!.AsList()[i].Fields(Keys.Path);
            if (paths[i].Delay != _problem.Paths[i].Delay)
            {
                delaysChanged = true;
                _edits.Add((fields.Written("delay")!.Span, Exact(paths[i].Delay)));
            }

            if (paths[i].Loss != _problem.Paths[i].Loss)
            {
                _edits.Add((fields.Written("loss")!.Span, Exact(paths[i].Loss)));
            }

            if (paths[i].Burst is { } burst && burst != _problem.Paths[i].Burst)
            {
                Set(fields, "burst", Exact(burst));
            }
            else if (paths[i].Burst is null && paths[i] != _problem.Paths[i] && fields.Optional("burst") is { } old)
            {
                _edits.Add((old.NameSpan, Quoted($"// {old.Name}")));
            }
        }

        if (_edits.Count > 0 && _root.Optional("jointLoss") is { } table)
        {
            _edits.Add((table.NameSpan, Quoted($"// {table.Name}")));
            _warnings.Add($"jointLoss describes the old paths, so the new file keeps it only as \"// {table.Name}\" and takes "
                + "the paths to lose packets independently.");
        }

        if (delaysChanged)
        {
            JsonFields cost = _root.Written("cost")!.Fields(Keys.Cost);
            KeepPlantBlock(cost.Optional("state"), _problem.StateWeight);
            KeepPlantBlock(cost.Optional("terminal"), _problem.TerminalWeight);
        }
    }

    private void TurnOnFailover()
    {
        if (_root.Optional("routing")?.Fields(Keys.Routing) is not { } routing)
        {
            Set(_root, "routing", """{ "failover": true }""");
        }
        else if (!_problem.Routing.Failover)
        {
            Set(routing, "failover", "true");
            if (routing.Optional("failover") is not null)
            {
                _warnings.Add(
                    "routing.failover was off. The new file turns it on, so that one path's outage does not lose the plant.");
            }
        }
    }

    // A new member goes straight after the last value, which is right whatever commas and comments follow that.
    private void Set(JsonFields fields, string key, string value)
    {
        if (fields.Written(key) is { } written)
        {
            _edits.Add((written.Span, value));
        }
        else if (fields.Owner.Items is [.., var last])
        {
            int lineStart = _text.LastIndexOfAny(['\n', '\r'], last.NameSpan.Start.Value) + 1;
            string indent = _text[lineStart..last.NameSpan.Start];
            string gap = string.IsNullOrWhiteSpace(indent) ? (_text.Contains("\r\n") ? "\r\n" : "\n") + indent : " ";
            _edits.Add((last.Span.End..last.Span.End, $",{gap}{Quoted(key)}: {value}"));
        }
        else
        {
            _edits.Add((fields.Owner.Span, $"{{ {Quoted(key)}: {value} }}"));
        }
    }

    // Even at the same total size, other delays give the entries of the augmented state other meanings.
    private void KeepPlantBlock(JsonItem? item, Matrix weight)
    {
        int states = _problem.Plant.States;
        if (item is null || weight.RowCount == states)
        {
            return;
        }

        IEnumerable<string> rows = weight.SubMatrix(0, states, 0, states).EnumerateRows()
            .Select(row => $"[{string.Join(", ", row.Select(Exact))}]");
        _edits.Add((item.NameSpan, $"{Quoted(item.Name)}: [{string.Join(", ", rows)}], {Quoted($"// {item.Name}")}"));
        bool weighsPackets = weight.EnumerateIndexed().Any(entry => entry.Item1 >= states && entry.Item3 != 0);
        string effect = weighsPackets
            ? "Packets in flight are no longer weighed: write their weights again."
            : "The rest was zero, so the cost is the same.";
        _warnings.Add($"{item.Key} was on the augmented state, which the new delays change. The new file uses its block for the "
            + $"plant and keeps the whole as \"// {item.Name}\". {effect}");
    }

    private void MoveReferences(string sourceFolder, string targetFolder)
    {
        List<(JsonItem Item, string File)> references = [.. _matrixFiles.Select(pair => (pair.Key, pair.Value))];
        if (_root.Optional("$schema") is { } schema && File.Exists(Path.Combine(sourceFolder, schema.Text)))
        {
            references.Add((schema, Path.Combine(sourceFolder, schema.Text)));
        }

        references.RemoveAll(reference => sourceFolder == targetFolder || Path.IsPathRooted(reference.Item.Text));
        foreach ((JsonItem item, string file) in references)
        {
            _edits.Add((item.Span, Quoted(Path.GetRelativePath(targetFolder, file).Replace('\\', '/'))));
        }
    }

    private string Edited()
    {
        var text = new StringBuilder(_text);
        foreach ((Range span, string replacement) in _edits.OrderByDescending(edit => edit.Span.Start.Value))
        {
            (int start, int length) = span.GetOffsetAndLength(_text.Length);
            text.Remove(start, length).Insert(start, replacement);
        }

        return text.ToString();
    }
}
