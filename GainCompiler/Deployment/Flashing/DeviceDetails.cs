using System.Globalization;
using System.Text.RegularExpressions;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Text;

namespace Gainc.Deployment.Flashing;

/// <summary>What nanoff or Visual Studio prints about a board. A null is a line that was not there.</summary>
/// <param name="Nanoff">The version in nanoff's banner.</param>
/// <param name="Deployed">The names of the managed assemblies on the board.</param>
internal sealed partial record DeviceDetails(
    string? Target,
    Version? Build,
    DateOnly? Built,
    Version? Nanoff,
    IReadOnlyList<string> Deployed,
    IReadOnlyDictionary<string, NativeHalf> Natives)
{
    public const string Command = "nanoff --nanodevice --devicedetails --serialport PORT";

    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.RightToLeft;
    private const string FourNumbers = @"[0-9]{1,5}(?:\.[0-9]{1,5}){3}";

    /// <exception cref="BadInputException">The file does not list a firmware's native assemblies.</exception>
    public static DeviceDetails Load(string path) => Parse(TextFile.ReadAll(path, "file of device details"), path);

    /// <summary>Reads the last listing, as a log may hold several. Line breaks, colours and quoting do not matter.</summary>
    public static DeviceDetails Parse(string text, string source)
    {
        text = Decoration().Replace(text, " ");
        Match[] lists = [.. NativeList().Matches(text).Cast<Match>()];
        if (lists is not [.., var list] || !list.Groups["name"].Success)
        {
            throw new BadInputException($"'{source}' lists no native assemblies. {WhyNoList(text)}");
        }

        var natives = new Dictionary<string, NativeHalf>(StringComparer.Ordinal);
        foreach ((int i, Capture name) in list.Groups["name"].Captures.Index())
        {
            natives[name.Value] = new NativeHalf(
                Version.Parse(list.Groups["version"].Captures[i].Value),
                $"0x{list.Groups["checksum"].Captures[i].Value.ToUpperInvariant()}");
        }

        string head = text[(lists is [.., var before, _] ? before.Index + before.Length : 0)..list.Index];
        return new DeviceDetails(
            Last(TargetLine(), head),
            Version.TryParse(Last(BuildLine(), head), out Version? build) ? build : null,
            DateOnly.TryParseExact(Last(DateLine(), head), "MMM d yyyy", CultureInfo.InvariantCulture, default, out var built)
                ? built
                : null,
            Version.TryParse(Last(Banner(), head), out Version? nanoff) ? nanoff : null,
            [.. DeployedList().Match(head).Groups["name"].Captures.Select(name => name.Value)],
            natives);
    }

    private static string? Last(Regex line, string text) =>
        line.Match(text) is { Success: true } found ? found.Groups[1].Value : null;

    private static string WhyNoList(string text)
    {
        bool Says(params string[] words) => words.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));
        return Says("Reading details from chip", "Flash size", "Invalid head of packet")
                ? $"nanoff asked the chip's bootloader, not its firmware. Reset the board, and save the output of '{Command}'."
            : Says("install or update .NET", "Microsoft.NETCore.App")
                ? "nanoff did not start, as it asks for .NET 8. Install it again with --allow-roll-forward."
            : Says("Error E", "Couldn't connect", "Couldn't retrieve", "is not valid")
                ? "nanoff did not reach a nanoFramework firmware. Check the port, close any terminal on it and reset the board. "
                    + "A new board needs the firmware first: see its FLASH.txt."
            : $"Save the whole output of '{Command}', which ends with them.";
    }

    // Colour codes, the marks of a quoted message and all white space become one space.
    [GeneratedRegex(@"(?:\e\[[0-9;?]*[A-Za-z]|[\s>`])+")]
    private static partial Regex Decoration();

    // Only the unbroken run after the heading: a failed deployment names assemblies in the same words.
    [GeneratedRegex(
        $@"Native Assemblies:(?: (?<name>[\w.]+) v(?<version>{FourNumbers}), checksum 0x(?<checksum>[0-9A-F]{{8}}))*",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NativeList();

    [GeneratedRegex($@"\bAssemblies:(?: (?<name>[\w.]+), {FourNumbers})*")]
    private static partial Regex DeployedList();

    [GeneratedRegex(@"\bTarget: (\w+)\b(?!:)", Loose)]
    private static partial Regex TargetLine();

    [GeneratedRegex($@"(?:Version|Solution Build Info): ({FourNumbers})\b", Loose)]
    private static partial Regex BuildLine();

    [GeneratedRegex(@"(?:Date:|Image build @) ([A-Z]{3} [0-9]{1,2} [0-9]{4})", Loose)]
    private static partial Regex DateLine();

    [GeneratedRegex(@"Firmware Flasher v([0-9]+\.[0-9]+\.[0-9]+)\b", Loose)]
    private static partial Regex Banner();
}
