using Gainc.Design;
using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Sites;

internal enum PinUse
{
    /// <summary>An output, or an input with a pull-up.</summary>
    Digital,

    /// <summary>An input that something else drives.</summary>
    Input,
    Analog,
    Led,
}

/// <summary>A board's profile.json, from the boards folder.</summary>
internal sealed record BoardProfile
{
    public static IReadOnlyList<BoardProfile> All { get; } = [.. typeof(BoardProfile).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith("boards/", StringComparison.Ordinal))
        .Select(Resources.Json<BoardProfile>).OrderBy(board => board.Chip, StringComparer.Ordinal)];

    public required string Name { get; init; }

    /// <summary>One of <see cref="Chips"/>.</summary>
    public required string Chip { get; init; }

    /// <summary>The nanoFramework firmware image.</summary>
    public required string Target { get; init; }

    /// <summary>The target's build for each <see cref="PackageSet"/>, by its name.</summary>
    public required IReadOnlyDictionary<string, FirmwareBuild> Firmware { get; init; }

    public required string DeployAddress { get; init; }

    /// <summary>The managed heap of a module without PSRAM.</summary>
    public required int HeapBytes { get; init; }

    /// <summary>The file system of a module with 4 MB of flash.</summary>
    public required int StorageBytes { get; init; }

    public required int PwmOutputs { get; init; }

    /// <summary>Pins that can be an output, or an input with a pull-up.</summary>
    public required IReadOnlyList<int> DigitalPins { get; init; }

    /// <summary>The ADC1 channel of each pin that has one.</summary>
    public required IReadOnlyDictionary<int, int> AnalogPins { get; init; }

    public required IReadOnlyList<ReservedPins> ReservedPins { get; init; }

    /// <summary>The pins of the wiring table, by job.</summary>
    public required IReadOnlyDictionary<string, int> Suggested { get; init; }

    public int StatusPin => Chips.StatusPin(Chip);

    /// <summary>The receiver of nanoff's packets takes turns with the loop, and so loses long ones while a node runs.</summary>
    public bool LoopStarvesSerialPort => Chip != Chips.Esp32;

    /// <summary>The board of that name, or with that chip.</summary>
    public static BoardProfile? Find(string name) =>
        All.FirstOrDefault(board => Spelling.Same(board.Name, name) || Spelling.Same(board.Chip, name));

    public static BoardProfile Named(string name) => Find(name) ?? throw new BadInputException(Unknown(name));

    public static string Unknown(string name) =>
        $"There is no board named {Spelling.Quote(name)}. Choose from: {string.Join(", ", All.Select(board => board.Name))}.";

    /// <returns>Why the pin cannot do the job and which pins can, or null if it can.</returns>
    public string? Objection(int pin, PinUse use)
    {
        IEnumerable<int> usable = use switch
        {
            PinUse.Analog => AnalogPins.Keys,
            PinUse.Input => DigitalPins.Union(AnalogPins.Keys),
            _ => DigitalPins,
        };
        if (usable.Contains(pin) || (use == PinUse.Led && pin == StatusPin))
        {
            return null;
        }

        string reason = pin == StatusPin ? "is kept for the status LED"
            : ReservedPins.FirstOrDefault(group => group.Pins.Contains(pin))?.Because
            ?? (DigitalPins.Contains(pin)
                ? "has no ADC1 channel, and ADC2 cannot be used with Wi-Fi"
                : "does not come out to a header");
        return $"on {Name}, GPIO {pin} {reason}. Choose from: {string.Join(", ", usable.Order())}.";
    }
}

/// <param name="Because">Completes "GPIO 6 ...".</param>
internal sealed record ReservedPins(IReadOnlyList<int> Pins, string Because);
