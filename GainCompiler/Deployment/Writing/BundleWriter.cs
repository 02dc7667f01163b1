using System.Text;
using System.Text.Json;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Checking;
using Gainc.Deployment.Flashing;
using Gainc.Deployment.Memory;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.CodeGen;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Status;
using Gainc.Simulation.Hosting;

namespace Gainc.Deployment.Writing;

/// <param name="SitePath">A site file to copy in, or null for the folder's own.</param>
/// <param name="BuiltIn">Each board's files are to be compiled into its image.</param>
internal sealed record BundleRequest(
    string Folder, Problem Problem, BoardProfile Board, string? SitePath = null, bool NewKey = false, bool BuiltIn = false);

/// <param name="ToFillIn">Empty when the boards can be flashed.</param>
/// <param name="Commands">What to run on this computer, from the bundle's folder.</param>
internal sealed record WrittenBundle(
    Site Site,
    bool NewKey,
    IReadOnlyList<HeapNeed> Heaps,
    IReadOnlyList<string> ToFillIn,
    IReadOnlyList<string> Commands,
    IReadOnlyList<string> Warnings)
{
    /// <returns>Null for a node that is not on a board.</returns>
    public HeapNeed? HeapOf(SiteNode node) => Heaps.FirstOrDefault(need => need.Node.Name == node.Name);
}

/// <summary>Writes a bundle, or brings one up to date. Every refusal that can be foreseen comes before the first write.</summary>
internal sealed class BundleWriter
{
    private readonly BundleRequest _request;
    private readonly string _siteText;
    private readonly Site _site;
    private readonly byte[]? _keptKey;
    private readonly List<string> _warnings = [];
    private bool _secretsClosed = true;

    /// <summary>Reads the site and the key, so that a slip in either is refused before a long design.</summary>
    public BundleWriter(BundleRequest request)
    {
        _request = request;
        if (string.IsNullOrWhiteSpace(request.Folder) || File.Exists(request.Folder))
        {
            throw new BadInputException(
                $"Cannot write a bundle to '{request.Folder}': it is not a folder. Name a new folder, or an earlier bundle.");
        }

        string source = request.SitePath ?? PathOf(SiteFile.FileName);
        bool guessedCodePage = false;
        _siteText = request.SitePath is not null || Path.Exists(source)
            ? TextFile.ReadAll(source, "site file", out guessedCodePage)
            : SiteTemplate.For(request.Problem, request.Board);
        _site = SiteFile.Parse(_siteText, source, request.Problem, request.Board);
        _warnings.AddRange(guessedCodePage ? SiteFile.CodePageWarnings(_site, source) : []);
        _keptKey = !request.NewKey && File.Exists(PathOf(Bundle.KeyFileName))
            ? CommandFiles.Unlisted(() => Bundle.ReadKey(PathOf(Bundle.KeyFileName)))
            : null;
    }

    public Site Site => _site;

    public TableRoom Room => new(_site, _request.BuiltIn);

    /// <param name="loop">What is known of the loop that the site makes, if it has sensors and outputs.</param>
    /// <param name="lawSource">The table's generated law, for the controller's image to evaluate in its place.</param>
    public WrittenBundle Write(WrittenTable table, SiteLoop? loop, string? lawSource = null)
    {
        byte[] key = _keptKey ?? HmacSigner.NewKey();
        (SiteNode Node, byte[] Config)[] nodes =
            [.. _site.Nodes.Select(node => (node, CheckedConfig(node, key, table, lawSource is not null)))];
        IReadOnlyList<HeapNeed> heaps = Room.Needs(table);
        Room.Require(table, heaps);
        string[] instability = Obstacles(loop);
        IReadOnlyList<string> toFillIn = [.. SiteReview.ToFillIn(_site), .. instability, .. Room.Obstacles(table, heaps)];
        var instructions = new Instructions(_site, table, lawSource is not null, _request.BuiltIn, toFillIn);
        try
        {
            GitIgnore.Cover(_request.Folder);
            WarnOfOldNodes();
            WriteSite();
            WriteSecret(PathOf(Bundle.KeyFileName), Encoding.ASCII.GetBytes($"{Convert.ToHexStringLower(key)}\n"));

            // Before an unstable table is written, and gone only after a sound one is.
            Array.ForEach(instability, reason => AtomicFile.WriteText(PathOf(Bundle.UnstableFileName), $"{reason}\n"));
            AtomicFile.WriteBytes(PathOf(WrittenTable.FileName), table.Bytes);
            if (instability.Length == 0)
            {
                File.Delete(PathOf(Bundle.UnstableFileName));
            }

            AtomicFile.WriteText(PathOf(ProblemDigest.FileName), $"{ProblemDigest.Of(_request.Problem)}\n");
            AtomicFile.WriteText(PathOf(SignalLabels.FileName), SignalLabels.TextFor(_request.Problem));
            foreach ((SiteNode node, byte[] config) in nodes)
            {
                WriteConfig(PathOf(node.Name, NodeConfig.FileName), config);
                WriteNodeFiles(node, table, lawSource, instructions);
            }

            AtomicFile.WriteText(PathOf(Instructions.OverviewFile), instructions.Overview());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"Cannot finish the bundle in '{_request.Folder}': {error.Message} Put that right and run it again.", error);
        }

        if (!_secretsClosed)
        {
            _warnings.Add($"This file system cannot keep other users from the key and the password in '{_request.Folder}'.");
        }

        _warnings.AddRange([.. SiteReview.Warnings(_site, _request.Problem), .. loop?.Warnings ?? []]);
        return new WrittenBundle(_site, _keptKey is null, heaps, toFillIn, [.. instructions.Commands()], _warnings);
    }

    /// <summary>An unstable loop is only a warning while the site does not close it round the real plant.</summary>
    private string[] Obstacles(SiteLoop? loop)
    {
        if (loop?.Instability is not { } instability)
        {
            return [];
        }

        if (_site.Plant == PlantKind.Io && !_site.Probe)
        {
            return [instability];
        }

        _warnings.Add($"Once it controls the real plant, {instability}");
        return [];
    }

    private string PathOf(params string[] names) => Path.Combine([_request.Folder, .. names]);

    /// <summary>Reads the configuration back with the firmware's own reader.</summary>
    private byte[] CheckedConfig(SiteNode node, byte[] key, WrittenTable table, bool generatedLaw)
    {
        try
        {
            byte[] bytes = Encoding.UTF8.GetBytes(ConfigWriter.Write(_site, node, key, generatedLaw));
            NodeConfig config = NodeConfig.Parse(bytes);
            if (node.Role != Role.Relay)
            {
                config.RequireFits(table.Header);
            }

            return bytes;
        }
        catch (ConfigException error)
        {
            throw new BadInputException($"The firmware would refuse the configuration of {node.Name}: {error.Message}", error);
        }
    }

    private void WriteSecret(string path, byte[] bytes) => _secretsClosed &= SecretFile.Write(path, bytes);

    private void WriteSite()
    {
        string path = PathOf(SiteFile.FileName);
        if (File.Exists(path)
            && (_request.SitePath is null || File.ReadAllBytes(path).SequenceEqual(File.ReadAllBytes(_request.SitePath))))
        {
            // An editor may have saved it with wider rights.
            _secretsClosed &= SecretFile.Restrict(path);
            return;
        }

        if (File.Exists(path))
        {
            _warnings.Add($"{path} was replaced by {_request.SitePath}. The earlier one is kept as {KeepCopy(path)}.");
        }

        WriteSecret(path, _request.SitePath is null ? Encoding.UTF8.GetBytes(_siteText) : File.ReadAllBytes(_request.SitePath));
    }

    private void WriteConfig(string path, byte[] config)
    {
        if (File.Exists(path))
        {
            try
            {
                var earlier = new ConfigFile(File.ReadAllBytes(path));
                earlier.Verify();
                if (earlier.Require("check").Text() == "none")
                {
                    _warnings.Add($"{path} has 'check = none', so it is yours and was left as it is, its key included. "
                        + "Delete it to have it written again.");
                    return;
                }
            }
            catch (ConfigException)
            {
                _warnings.Add(
                    $"{path} had been changed, and is kept as {KeepCopy(path)}. Make lasting changes in {SiteFile.FileName}.");
            }
        }

        WriteSecret(path, config);
    }

    private string KeepCopy(string path)
    {
        string copy = Enumerable.Range(1, int.MaxValue).Select(i => $"{path}.{i}.bak").First(name => !Path.Exists(name));
        WriteSecret(copy, File.ReadAllBytes(path));
        return Path.GetFileName(copy);
    }

    private void WriteNodeFiles(SiteNode node, WrittenTable table, string? lawSource, Instructions instructions)
    {
        if (node.Role != Role.Relay)
        {
            AtomicFile.WriteBytes(PathOf(node.Name, WrittenTable.FileName), table.Bytes);
        }

        // For `gainc probe`, whose trace names the paths: the firmware only numbers them.
        if (node.Role == Role.Controller)
        {
            var names = new { version = 1, paths = _request.Problem.Paths.Select(path => path.Name) };
            AtomicFile.WriteText(PathOf(node.Name, Bundle.PathNamesFileName), JsonSerializer.Serialize(names) + "\n");
        }

        if (node.Role == Role.Controller && lawSource is not null)
        {
            AtomicFile.WriteText(PathOf(node.Name, LawGenerator.FileName), lawSource);
        }
        else if (node.Role == Role.Controller)
        {
            // An earlier design's law, built into an image, would stop the board with fault 5.
            File.Delete(PathOf(node.Name, LawGenerator.FileName));
        }

        WriteBoardFiles(node, instructions);
    }

    /// <summary>Deletes those that no longer apply: an earlier design's, used by mistake, would run in its place.</summary>
    private void WriteBoardFiles(SiteNode node, Instructions instructions)
    {
        BoardProfile? board = node.Board;
        bool deployed = board is not null && !_request.BuiltIn;
        WriteOrDelete(Instructions.FlashFile, board is null ? null : instructions.Flash(node, board));
        WriteOrDelete(Instructions.DeploymentFile, deployed ? Instructions.Deployment(node) : null);
        WriteOrDelete(Instructions.HaltFile, deployed && board!.LoopStarvesSerialPort ? Instructions.Halt() : null);
        if (board is not null && _request.BuiltIn)
        {
            // From the folder, as a configuration that is the user's own has been left as it was.
            string source = BuiltInSource.Write(
                [.. Instructions.FilesOf(node).Select(name => (name, File.ReadAllBytes(PathOf(node.Name, name))))]);
            WriteSecret(PathOf(node.Name, BuiltInSource.FileName), Encoding.UTF8.GetBytes(source));
        }
        else
        {
            WriteOrDelete(BuiltInSource.FileName, null);
        }

        void WriteOrDelete(string name, string? text)
        {
            if (text is null)
            {
                File.Delete(PathOf(node.Name, name));
            }
            else
            {
                AtomicFile.WriteText(PathOf(node.Name, name), text);
            }
        }
    }

    private void WarnOfOldNodes()
    {
        string[] written = [.. Directory.EnumerateDirectories(_request.Folder)
            .Where(folder => File.Exists(Path.Combine(folder, NodeConfig.FileName))).Order(StringComparer.Ordinal)];
        if (written.Length > 0 && _keptKey is null)
        {
            _warnings.Add($"The key is new{(_request.NewKey ? "" : $", as {Bundle.KeyFileName} was missing")}. "
                + "Every node needs its files again.");
        }

        _warnings.AddRange(written.Where(folder => !_site.Nodes.Any(node => node.Name == Path.GetFileName(folder)))
            .Select(folder => $"{folder} is no longer in {SiteFile.FileName} and was not updated. Delete it: it holds secrets."));
    }
}
