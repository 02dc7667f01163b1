using System.Device.Gpio;
using Gainc.Deployment.Bundles;
using Gainc.Design;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Io;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Starting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Uploading;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Nodes;

/// <summary>
/// One firmware node on this computer, with a real socket and clock. Refusals carry the number that a board would blink.
/// </summary>
internal sealed class DesktopNode : IDisposable
{
    private readonly DesktopMachine _machine = new();
    private readonly long _periodMicros;
    private readonly HmacSigner _signer;
    private readonly UdpPort _port;
    private readonly TableShelf? _shelf;
    private GpioController? _gpio;

    private DesktopNode(LoadedConfig loaded, TableShelf? shelf)
    {
        (Loaded, _shelf) = (loaded, shelf);
        NodeConfig config = loaded.Config;
        _periodMicros = loaded.Table?.Header.SamplePeriodMicros ?? long.MaxValue;
        _signer = new HmacSigner(config.Key);
        try
        {
            IPanel? panel = OpenPanel(config.Wiring);
            _port = OpenPort(config);
            var host = new NodeHost(_machine, _port, _signer, _machine) { Panel = panel, Files = new FolderStore(loaded.Folder) };
            Node = NodeFactory.Create(config, host, loaded.Table?.Header, loaded.Table?.CreateLaw(), shelf);
            shelf?.Keep();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Node Node { get; }

    public LoadedConfig Loaded { get; }

    /// <summary>An uploaded table waits for the node to be started again.</summary>
    public bool RestartDue => _shelf is { RestartDue: true } && !Node.NeedsReset;

    /// <summary>Starts with an uploaded table if one is waiting, and goes back to the old one if that cannot be used.</summary>
    /// <param name="path">A node's configuration, or its folder.</param>
    public static DesktopNode Start(string path)
    {
        TableShelf? shelf = null;
        try
        {
            LoadedConfig loaded =
                Load(path, (config, folder) => (shelf = new TableShelf(new FolderStore(folder), config.TableFile)).TableFile);
            return new DesktopNode(loaded, shelf);
        }
        catch (BadInputException error) when (shelf is { OnTrial: true })
        {
            shelf.Reject(error.Message);
            return Start(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CheckFailedException(
                $"The node cannot finish an upload in its folder: {error.Message} Check that it may write there.", error);
        }
    }

    /// <inheritdoc cref="LoadedConfig.Load"/>
    public static LoadedConfig Load(string path, Func<NodeConfig, string, string>? chooseTable = null)
    {
        try
        {
            return LoadedConfig.Load(path, chooseTable);
        }
        catch (BadInputException error)
        {
            bool configured = File.Exists(path) || File.Exists(Path.Combine(path, NodeConfig.FileName));
            Fault fault = error.InnerException switch
            {
                ConfigException => Fault.ConfigurationDamaged,
                TableException => Fault.TableDamaged,
                _ => configured ? Fault.TableMissing : Fault.ConfigurationMissing,
            };
            throw new BadInputException($"{FaultText.Label(fault)}: {error.Message}", error);
        }
    }

    /// <summary>What a board's configuration asks for that a computer cannot do.</summary>
    public static IEnumerable<string> Warnings(Wiring wiring)
    {
        if (wiring.Sensors.Length + wiring.Outputs.Length > 0)
        {
            yield return "Only a board has the sensors and outputs in this configuration, so this node cannot close the loop. "
                + "Set the plant's kind to \"rig\" or \"external\" in the site file.";
        }

        if (wiring.Chip.Length > 0 && wiring.HasPanel)
        {
            yield return "The pins in this configuration are a board's, so the stop and enable switches have no effect on "
                + "this node.";
        }
    }

    /// <summary>Polls the node on this thread, until it is told to end or <see cref="RestartDue"/>.</summary>
    /// <param name="goOn">Asked after every poll, and at least ten times a second.</param>
    public void Run(Func<bool> goOn)
    {
        using var pacing = new Pacing(_periodMicros);
        for (long next = Node.Poll(); goOn() && !RestartDue; next = Node.Poll())
        {
            pacing.Wait(_port, next - _machine.NowMicros());
        }
    }

    public void Dispose()
    {
        _port?.Dispose();
        _gpio?.Dispose();
        _signer.Dispose();
    }

    private UdpPort OpenPort(NodeConfig config)
    {
        try
        {
            return Addresses.Open($"The node '{config.Settings.Name}'", _machine, config.Listen, config.Peers);
        }
        catch (CheckFailedException error)
        {
            throw new CheckFailedException($"{FaultText.Label(Fault.NoNetwork)}: {error.Message}", error);
        }
    }

    private GpioPanel? OpenPanel(Wiring wiring)
    {
        if (wiring.Chip.Length > 0 || !wiring.HasPanel)
        {
            return null;
        }

        try
        {
            _gpio = new GpioController();
            return new GpioPanel(_gpio, wiring.StopPin, wiring.EnablePin, wiring.PulsePin);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new CheckFailedException(
                $"{FaultText.Label(Fault.Hardware)}: this computer's GPIO pins cannot be opened ({error.Message}). "
                + "Check the pins and your rights to them, or remove this node's \"pins\" from the site file.",
                error);
        }
    }
}
