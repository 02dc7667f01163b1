using System.Text;
using Gainc.Deployment.Flashing;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.CodeGen;
using Gainc.Design.Problems;
using Gainc.Design.Tables;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Bundles;

/// <summary>A folder that `gainc bundle` wrote.</summary>
internal sealed class Bundle
{
    public const string KeyFileName = "key.txt";
    public const string PathNamesFileName = "paths.json";

    /// <summary>Says why the bundle's table must not go to the real plant. Most bundles have none.</summary>
    public const string UnstableFileName = "UNSTABLE.txt";

    private Bundle(string folder, Problem problem)
    {
        Folder = folder;
        Key = ReadKey(Path.Combine(folder, KeyFileName));
        Table = LoadTable(Path.Combine(folder, WrittenTable.FileName), problem);
        Site = SiteFile.Load(Path.Combine(folder, SiteFile.FileName), problem);
        List<string> warnings = [.. Site.Nodes.Where(node => node.Place != NodePlace.Rig && !IsCurrent(node)).Select(node =>
            $"{ConfigPath(node)} does not match {SiteFile.FileName}. Run 'gainc bundle' again, and restart or reflash "
                + "that node.")];
        string digest = Path.Combine(folder, ProblemDigest.FileName);
        if (File.Exists(digest) && TextFile.ReadAll(digest, "problem's digest").Trim() != ProblemDigest.Of(problem))
        {
            warnings.Add($"The table in '{folder}' was designed for another plant, cost, loss, horizon or routing. The nodes run "
                + "that table, so the predicted cost is not theirs. To run this problem's design, run 'gainc bundle' again.");
        }

        Warnings = warnings;
    }

    public string Folder { get; }

    public Site Site { get; }

    public byte[] Key { get; }

    public WrittenTable Table { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <param name="folder">The bundle, or its site file.</param>
    public static Bundle Open(string folder, Problem problem)
    {
        string root =
            File.Exists(folder) && Path.GetFileName(folder) == SiteFile.FileName ? Path.GetDirectoryName(folder)! : folder;
        return File.Exists(Path.Combine(root, KeyFileName))
            ? new Bundle(root, problem)
            : throw new BadInputException(
                $"'{folder}' is not a bundle: it has no {KeyFileName}. Name the --out folder of 'gainc bundle'.");
    }

    /// <summary>The bundle that has, or would have, this file among its own or a node's; null for any other file.</summary>
    public static string? FolderThatOwns(string fullName)
    {
        string[] names =
        [
            KeyFileName, PathNamesFileName, SiteFile.FileName, ProblemDigest.FileName, WrittenTable.FileName, NodeConfig.FileName,
            LawGenerator.FileName, BuiltInSource.FileName, UnstableFileName,
        ];
        string? folder = Path.GetDirectoryName(fullName);
        string? root = File.Exists(Path.Join(folder, NodeConfig.FileName)) ? Path.GetDirectoryName(folder) : folder;
        return names.Contains(Path.GetFileName(fullName), StringComparer.OrdinalIgnoreCase)
            && File.Exists(Path.Join(root, KeyFileName)) && File.Exists(Path.Join(root, SiteFile.FileName)) ? root : null;
    }

    /// <summary>For a command that would put the bundle's table on running nodes.</summary>
    /// <exception cref="CheckFailedException">The loop that its site makes is unstable.</exception>
    public static void RequireStable(string folder)
    {
        string file = Path.Combine(folder, UnstableFileName);
        if (File.Exists(file))
        {
            throw new CheckFailedException($"Nothing was sent, because {TextFile.ReadAll(file, "bundle's verdict").Trim()}");
        }
    }

    public static byte[] ReadKey(string path)
    {
        string text = TextFile.ReadAll(path, "key file").Trim();
        return text.Length == 2 * NodeConfig.KeyBytes && text.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(text)
            : throw new BadInputException(
                $"{path} is not {2 * NodeConfig.KeyBytes} hexadecimal digits. Restore it from the 'key' line of "
                + $"any {NodeConfig.FileName}, or run 'gainc bundle' with --new-key and update every node.");
    }

    /// <summary>The site with the board that the bundle was written for, which its wiring needs.</summary>
    public Site SiteOnBoards(Problem problem)
    {
        SiteNode unnamed = Site.Controller.Board is null ? Site.Controller : Site.Actuator;
        BoardProfile board = BoardProfile.Find(LoadedConfig.Load(ConfigPath(unnamed)).Config.Wiring.Chip)
            ?? throw new BadInputException(
                $"{ConfigPath(unnamed)} does not match {SiteFile.FileName}. Run 'gainc bundle' again.");
        return SiteFile.Load(Path.Combine(Folder, SiteFile.FileName), problem, board);
    }

    public string ConfigPath(SiteNode node) => Path.Combine(Folder, node.Name, NodeConfig.FileName);

    /// <summary>The node's configuration as the site file now stands.</summary>
    public NodeConfig ConfigOf(SiteNode node) => NodeConfig.Parse(Encoding.UTF8.GetBytes(ConfigWriter.Write(Site, node, Key)));

    private static WrittenTable LoadTable(string path, Problem problem)
    {
        try
        {
            return WrittenTable.Load(path, problem);
        }
        catch (BadInputException error)
        {
            // A table that 'gainc design' writes would not reach the nodes.
            throw new BadInputException(
                error.Message.Replace("'gainc design --out'", "'gainc bundle'", StringComparison.Ordinal), error);
        }
    }

    /// <summary>Whether the node's file gives the sensors and outputs that the site file now does.</summary>
    private bool HasItsWiring(SiteNode node, string chip)
    {
        static IEnumerable<string> Wiring(string config) => config.Split('\n', StringSplitOptions.TrimEntries)
            .Where(line => line.StartsWith("sensor.", StringComparison.Ordinal)
                || line.StartsWith("output.", StringComparison.Ordinal));

        BoardProfile? board = BoardProfile.Find(chip);
        bool fits = node.Sensors.OfType<AnalogInput>().All(sensor => board?.AnalogPins.ContainsKey(sensor.Pin) == true);
        return Site.Plant != PlantKind.Io || (fits
            && Wiring(ConfigWriter.Write(Site, node with { Board = board }, Key))
                .SequenceEqual(Wiring(TextFile.ReadAll(ConfigPath(node), "node's configuration"))));
    }

    private bool IsCurrent(SiteNode node)
    {
        try
        {
            (NodeConfig written, WrittenTable? table) = LoadedConfig.Load(ConfigPath(node));
            return HasItsWiring(node, written.Wiring.Chip) && written.Key.SequenceEqual(Key)
                && written.Listen.ToEndPoint().Equals(node.Address)
                && written.Peers.Select(peer => peer?.ToEndPoint()).SequenceEqual(Site.PeersOf(node))
                && written.Probes == ConfigOf(node).Probes && (table is null || table.Header.Id == Table.Header.Id);
        }
        catch (BadInputException)
        {
            return false;
        }
    }
}
