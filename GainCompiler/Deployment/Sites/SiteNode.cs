using System.Net;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Sites;

internal enum NodePlace
{
    Board,

    /// <summary>A computer that runs `gainc node`.</summary>
    Computer,

    /// <summary>Inside `gainc rig`.</summary>
    Rig,
}

/// <param name="Name">Letters, digits, - and _ only: it names the node's folder.</param>
internal sealed record SiteNode(string Name, Role Role, NodePlace Place, IPEndPoint Address)
{
    /// <summary>Null off a board, and when the site was read without a board to check against.</summary>
    public BoardProfile? Board { get; init; }

    /// <summary>The board's managed heap, if the user has read it from the board.</summary>
    public int? HeapBytes { get; init; }

    /// <summary>The serial port that the flashing commands name, or null for a placeholder.</summary>
    public string? SerialPort { get; init; }

    /// <summary>The index of a relay's path.</summary>
    public int Path { get; init; }

    /// <summary>GPIO numbers by job: stop, enable, pulse, led and driver.</summary>
    public IReadOnlyList<(string Job, int Pin)> Pins { get; init; } = [];

    public IReadOnlyList<SiteSensor> Sensors { get; init; } = [];

    public IReadOnlyList<SiteOutput> Outputs { get; init; } = [];

    public int PwmHertz { get; init; } = Wiring.DefaultPwmHertz;
}
