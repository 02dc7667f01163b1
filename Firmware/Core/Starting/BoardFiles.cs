using System;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Starting;

/// <summary>Reads a board's configuration and table, and gives each failure its fault. It leaves no file open.</summary>
internal sealed class BoardFiles
{
    private const string Deploy = " Deploy the node's files as its FLASH.txt says, then reset the board.";

    /// <summary>Null for a relay.</summary>
    public TableHeader? Table;

    /// <summary>Null unless the node controls.</summary>
    public IControlLaw? Law;

    private readonly IBoard _board;

    public BoardFiles(IBoard board) => _board = board;

    /// <exception cref="StartException">The file is missing or damaged, or was written for another chip.</exception>
    public NodeConfig ReadConfig()
    {
        IStoredFile file = Open(NodeConfig.FileName, Fault.ConfigurationMissing);
        try
        {
            NodeConfig config = NodeConfig.Parse(ReadAtMost(file, ConfigFile.MaxBytes + 1));
            if (config.Wiring.Chip == "" || config.Wiring.Chip != Chips.OfTarget(_board.Target))
            {
                throw new ConfigException("it was not written for this board, an " + _board.Target
                    + ", so its pins are not used. "
                    + "In site.json put this node on a board, and run 'gainc bundle' with the right --board.");
            }

            return config;
        }
        catch (ConfigException error)
        {
            throw Damaged(error);
        }
        finally
        {
            file.Close();
        }
    }

    /// <exception cref="StartException">The table is missing or damaged, or does not fit the configuration or the image.</exception>
    public void ReadTable(NodeConfig config, string name)
    {
        IStoredFile file = Open(name, Fault.TableMissing);
        try
        {
            Law = NodeFactory.NeedsLaw(config) && !config.UsesGeneratedLaw ? TableReader.ReadTable(file) : null;
            Table = Law?.Header ?? TableReader.ReadHeader(file);
            config.RequireFits(Table);
        }
        catch (TableException error)
        {
            Fault fault = error.InnerException is OutOfMemoryException ? Fault.OutOfMemory : Fault.TableDamaged;
            throw new StartException(fault, config.TableFile + ": " + error.Message);
        }
        catch (ConfigException error)
        {
            throw Damaged(error);
        }
        finally
        {
            file.Close();
        }

        if (NodeFactory.NeedsLaw(config) && config.UsesGeneratedLaw)
        {
            Law = OpenGeneratedLaw(name);
        }
    }

    private static StartException Damaged(ConfigException error) =>
        new(Fault.ConfigurationDamaged, NodeConfig.FileName + ": " + error.Message);

    private static byte[] ReadAtMost(IByteSource file, int most)
    {
        byte[] bytes = new byte[file.Length < most ? (int)file.Length : most];
        for (int at = 0, count; at < bytes.Length; at += count)
        {
            count = file.Read(bytes, at, bytes.Length - at);
            if (count <= 0)
            {
                throw new ConfigException("it cannot be read to its end." + Deploy);
            }
        }

        return bytes;
    }

    private IStoredFile Open(string name, Fault ifMissing) =>
        _board.Files.Open(name) ?? throw new StartException(ifMissing, name + " is not on the flash." + Deploy);

    // The table has passed its checksum by now, so a refusal here is the law's.
    private IControlLaw OpenGeneratedLaw(string name)
    {
        IStoredFile file = Open(name, Fault.TableMissing);
        try
        {
            return _board.OpenGeneratedLaw(file)
                ?? throw new TableException("This image has no generated law. Build it with the bundle's GeneratedLaw.cs, "
                    + "or run 'gainc bundle' without --generated-law.");
        }
        catch (TableException error)
        {
            throw new StartException(Fault.LawMismatch, error.Message);
        }
        finally
        {
            file.Close();
        }
    }
}
