using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Uploading;

namespace Gainc.Firmware.Starting;

/// <summary>The steps from a board's configuration to its node, in the order in which they are called.</summary>
internal sealed class BoardStart : IMachine
{
    public readonly NodeConfig Config;

    /// <summary>Null until it is open, and on a board that drives nothing.</summary>
    public OutputBank? Output;

    /// <summary>Null until the table is read, and on a relay.</summary>
    public TableShelf? Shelf;

    private readonly IBoard _board;
    private readonly BoardFiles _files;
    private IPanel? _panel;
    private ISensor? _sensor;
    private WorkingHeap? _heap;

    /// <exception cref="StartException">There is no usable configuration. No pin has been touched.</exception>
    public BoardStart(IBoard board)
    {
        _board = board;
        _files = new BoardFiles(board);
        Config = _files.ReadConfig();
    }

    private WifiConfig Wifi => Config.Wifi != null && Config.Listen.Host[0] != 127
        ? Config.Wifi
        : throw new StartException(Fault.NoNetwork, NodeConfig.FileName + " names no Wi-Fi network, or no address on it. "
            + "Fill in site.json, run 'gainc bundle' again and deploy the files.");

    public long RandomBits() => _board.RandomBits();

    /// <summary>As it was when the loop began: only a collection can tell it again, and that would halt the loop.</summary>
    public int FreeBytes() => _heap == null ? -1 : _heap.FreeBytes;

    /// <summary>Comes before the table is read, so that the output is safe whatever is wrong with that.</summary>
    public void OpenOutput()
    {
        Wiring wiring = Config.Wiring;
        if (wiring.Outputs.Length > 0 || wiring.DriverPin != Wiring.NoPin)
        {
            Output = new OutputBank(wiring, Config.Settings.SafeValues(wiring.Outputs.Length), _board);
        }
    }

    /// <summary>After a failure: makes the output safe, and frees the memory that reporting it may need.</summary>
    public void Abandon()
    {
        _files.Law = null;
        _heap = null;
        Output?.ForceSafe();
    }

    public void ReadTableAndOpenInputs()
    {
        if (Config.Role == Role.Relay)
        {
            return;
        }

        if (NodeFactory.NeedsLaw(Config) && Config.Wiring.Sensors.Length == 0 && !Config.Settings.HasPlant)
        {
            throw new StartException(
                Fault.ConfigurationDamaged, NodeConfig.FileName + " gives this controller neither sensors nor a 'plant'. Add one.");
        }

        Shelf = new TableShelf(_board.Files, Config.TableFile);
        _files.ReadTable(Config, Shelf.TableFile);
        TableHeader table = _files.Table!;
        _board.Log("Table " + table.Id.ToString("X8") + ", period " + table.SamplePeriodMicros + " us.");
        _panel = Config.Wiring.HasPanel ? _board.OpenPanel(Config.Wiring) : null;
        if (Config.Wiring.Sensors.Length > 0)
        {
            _sensor = new SensorBank(Config.Wiring.Sensors, _board, table.SamplePeriodMicros);
        }
    }

    /// <returns>True if the board must restart.</returns>
    public bool PrepareWifi()
    {
        // Nobody joins the access point, so its password need only be unguessable. No packet is this short.
        byte[] digest = _board.CreateSigner(Config.Key).Sign(new byte[] { (byte)'A', (byte)'P' });
        string password = "";
        for (int i = 0; i < 16; i++)
        {
            password += digest[i].ToString("X2");
        }

        return _board.PrepareWifi(Config, Wifi, password);
    }

    /// <returns>Null once joined, or else why not.</returns>
    public string? JoinWifi() => _board.JoinWifi(Wifi);

    /// <exception cref="StartException">The board is too slow for the period.</exception>
    public Node CreateNode()
    {
        IDatagramPort port = _board.OpenPort(Config);
        ISigner signer = _board.CreateSigner(Config.Key);
        if (_files.Table != null)
        {
            RequirePeriodKept(CreateMeter(port, signer).Measure(), _files.Table);
        }

        var realHost = new NodeHost(_board, port, signer, this)
        {
            Panel = _panel == null ? null : PacedPanel.Around(_panel, Config.Wiring, _board),
            Sensor = _sensor,
            Output = Output,
            Files = _board.Files,
        };
        return NodeFactory.Create(Config, realHost, _files.Table, _files.Law, Shelf);
    }

    /// <summary>Holds a controller and an actuator, so let go of it before the node is made. A relay has none.</summary>
    public StepMeter CreateMeter(IDatagramPort port, ISigner signer)
    {
        IOutput? safeOnly = Output == null ? null : new SafeOnlyOutput(Output);
        var host = new NodeHost(_board, port, signer, this) { Panel = _panel, Sensor = _sensor, Output = safeOnly };
        return new StepMeter(_board, Config, host, _files.Table!, _files.Law);
    }

    /// <summary>The last collections that the firmware asks for.</summary>
    public void MeasureMemory()
    {
        _heap = new WorkingHeap(_board);
        _board.Log("Free heap " + _heap.FreeBytes + " bytes"
            + (_heap.HeldBackBytes == 0 ? "" : ", with " + _heap.HeldBackBytes + " more held back")
            + "; a collection took " + _heap.CollectionMicros + " us.");
    }

    private void RequirePeriodKept(long stepMicros, TableHeader table)
    {
        if (stepMicros < 0)
        {
            throw new StartException(
                Fault.Hardware, "The start-up test could not close the loop in memory. Flash the firmware and the image again.");
        }

        string measured = "A sample's work takes " + stepMicros + " us of " + table.SamplePeriodMicros + " us";
        if (!StepMeter.CanKeep(stepMicros, table.SamplePeriodMicros))
        {
            long shortest = 100 * stepMicros / StepMeter.MostPercentOfPeriod;
            throw new StartException(Fault.PeriodTooShort, measured + ", and may take " + StepMeter.MostPercentOfPeriod + "%. "
                + "Design for a period over " + shortest + " us, or use fewer regions, a Release image or --generated-law.");
        }

        _board.Log(measured + ".");
    }
}
