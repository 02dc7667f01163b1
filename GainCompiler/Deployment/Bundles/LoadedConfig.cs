using System.Net;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Bundles;

/// <summary>A node.cfg on this computer and the table beside it, checked against each other.</summary>
/// <param name="Table">Null for a relay.</param>
internal sealed record LoadedConfig(NodeConfig Config, WrittenTable? Table)
{
    private const string Remedy =
        $"Name a node's {NodeConfig.FileName} from 'gainc bundle', such as DIR/controller/{NodeConfig.FileName}.";

    /// <summary>Where the node keeps its files, with a final separator.</summary>
    public required string Folder { get; init; }

    /// <param name="path">The file, or its folder.</param>
    /// <param name="chooseTable">
    /// Takes the configuration and its folder, and names the table's file in place of the configured one.
    /// </param>
    public static LoadedConfig Load(string path, Func<NodeConfig, string, string>? chooseTable = null)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, NodeConfig.FileName) : path;
        try
        {
            NodeConfig config = NodeConfig.Parse(Read(file));
            string folder = Path.GetDirectoryName(Path.GetFullPath(file)) + Path.DirectorySeparatorChar;
            if (config.Role == Role.Relay)
            {
                return new LoadedConfig(config, null) { Folder = folder };
            }

            string tableFile = chooseTable?.Invoke(config, folder) ?? config.TableFile;
            var table = WrittenTable.Load(Path.Combine(Path.GetDirectoryName(file) ?? "", tableFile));
            config.RequireFits(table.Header);
            return new LoadedConfig(config, table) { Folder = folder };
        }
        catch (ConfigException error)
        {
            // Mending its lines would not turn a problem or a site file into a configuration.
            throw new BadInputException(
                Path.GetExtension(file) == ".json"
                    ? $"'{file}' is not a node's configuration. {Remedy}"
                    : $"{file}: {error.Message}",
                error);
        }
    }

    private static byte[] Read(string file)
    {
        try
        {
            // One byte past the limit is enough for the reader to refuse a file of any size.
            using var reader = new BinaryReader(CommandFiles.OpenInput(file, "configuration"));
            return reader.ReadBytes(ConfigFile.MaxBytes + 1);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(
                $"Cannot read the configuration '{file}': {(File.Exists(file) ? error.Message : "there is no such file.")} "
                    + $"{Remedy}",
                error);
        }
    }
}

internal static class UdpAddressExtensions
{
    public static IPEndPoint ToEndPoint(this UdpAddress address) => new(new IPAddress(address.Host), address.Port);
}
