using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Starting;

/// <summary>All that <see cref="BoardProgram"/> needs of a board, so that the whole start-up can be tested off one.</summary>
internal interface IBoard : IClock, IPins
{
    /// <summary>The firmware's target, such as ESP32_REV0.</summary>
    string Target { get; }

    /// <summary>The last socket call found no interface up.</summary>
    bool NetworkDown { get; }

    /// <summary>The internal flash.</summary>
    IFileStore Files { get; }

    /// <summary>Writes a line to the console.</summary>
    void Log(string line);

    /// <summary>The law that is compiled into the image, or null if there is none.</summary>
    /// <exception cref="TableException">It was generated for another table.</exception>
    IControlLaw? OpenGeneratedLaw(IByteSource table);

    IPanel OpenPanel(Wiring wiring);

    ISigner CreateSigner(byte[] key);

    /// <summary>Sets the address, and turns the access point that keeps the radio awake on or off.</summary>
    /// <returns>True if the board must restart for that to take effect.</returns>
    bool PrepareWifi(NodeConfig config, WifiConfig wifi, string accessPointPassword);

    /// <summary>Tries once to join the network, which can take 20 s.</summary>
    /// <returns>Null once joined, or else why not.</returns>
    string? JoinWifi(WifiConfig wifi);

    IDatagramPort OpenPort(NodeConfig config);

    /// <inheritdoc cref="IMachine.RandomBits"/>
    long RandomBits();

    /// <summary>Collects garbage, which halts everything, so never while the loop runs.</summary>
    /// <returns>The free bytes of the managed heap.</returns>
    int CollectGarbage();

    /// <summary>Sleeps to the end of a 10 ms tick.</summary>
    void Rest();
}
