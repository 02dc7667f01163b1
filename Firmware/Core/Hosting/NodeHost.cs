namespace Gainc.Firmware.Hosting;

/// <summary>All of the world that a node can reach: a board, a computer or a simulation supplies it.</summary>
internal sealed class NodeHost
{
    public NodeHost(IClock clock, IDatagramPort port, ISigner signer, IMachine machine)
    {
        Clock = clock;
        Port = port;
        Signer = signer;
        Machine = machine;
    }

    public IClock Clock { get; }

    public IDatagramPort Port { get; }

    public ISigner Signer { get; }

    public IMachine Machine { get; }

    public IPanel? Panel { get; init; }

    /// <summary>Without one, a controller takes its state from the plant's packets.</summary>
    public ISensor? Sensor { get; init; }

    public IOutput? Output { get; init; }

    /// <summary>What the node keeps through a power cut.</summary>
    public IFileStore? Files { get; init; }
}
