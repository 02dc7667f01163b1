using System.Globalization;
using System.Text.RegularExpressions;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.Deployment.Sites;

/// <summary>Reads a site file. No refusal shows the Wi-Fi password.</summary>
internal static partial class SiteFile
{
    public const string FileName = "site.json";
    public const int Version = 1;

    /// <param name="board">The board of nodes that name none. Without one, their pins are not checked.</param>
    public static Site Load(string path, Problem problem, BoardProfile? board = null) =>
        Parse(TextFile.ReadAll(path, "site file"), path, problem, board);

    public static Site Parse(string text, string file, Problem problem, BoardProfile? board = null)
    {
        JsonItem? root = null;
        try
        {
            root = JsonText.Parse(text, file);
            return new SiteReader(problem, board).Read(root);
        }
        catch (BadInputException error)
            when (error.InnerException is not QuotesNothing && SecretLine(error, file, root is null ? text : "") is { } line)
        {
            throw new BadInputException(root is null
                ? $"{file}, line {line}: this line cannot be read, and is not shown as it may hold the password. "
                    + "Check its commas and straight quotes, and write \\\" for \" and \\\\ for \\."
                : $"{file}, line {line}: this key or its value is wrong, and is not shown as it may hold the password. "
                    + "The keys of wifi are ssid, password, netmask, gateway and keepAwake (true or false).");
        }
    }

    /// <summary>
    /// For a file that was not Unicode. A board that is given a garbled name or password never joins the network.
    /// </summary>
    public static IEnumerable<string> CodePageWarnings(Site site, string file) =>
        from value in new (string Name, string Text)[]
        {
            ($"wifi.ssid as {Spelling.Quote(site.Wifi.Ssid)}", site.Wifi.Ssid), ("wifi.password", site.Wifi.Password),
        }
        where !System.Text.Ascii.IsValid(value.Text)
        select $"{file} is not UTF-8, so Windows-1252 was assumed to read {value.Name}. If the file is in another code page, "
            + "the boards will not join the network. Save it as UTF-8, and run this command again.";

    /// <summary>A refusal about the Wi-Fi section that quotes nothing, and so may be shown as it is.</summary>
    public static BadInputException Discreet(JsonItem item, string message) => new(item.Locate(message), new QuotesNothing());

    /// <summary>The line of a refusal that may quote the password: refusals quote what they met.</summary>
    /// <param name="unparsed">
    /// The file's text if it is not JSON, when a slip in the quoting can put the password under any key.
    /// </param>
    private static int? SecretLine(BadInputException error, string file, string unparsed)
    {
        Match place = Place().Match(error.Message[Math.Min(file.Length, error.Message.Length)..]);
        if (!place.Success || place.Groups["aboutKey"].Success)
        {
            return null;
        }

        int line = int.Parse(place.Groups["line"].Value, CultureInfo.InvariantCulture);
        string source = unparsed.Replace("\r\n", "\n").Split('\n', '\r').ElementAtOrDefault(line - 1) ?? "";
        return Secret().IsMatch($"{place.Groups["key"]} {source}") ? line : null;
    }

    // A refusal of a key quotes no value. A key that is not a plain word may be a password in the wrong place.
    [GeneratedRegex(@"^, line (?<line>\d+): (?<aboutKey>(?=[A-Za-z._-]+: (unknown key|this key is also)))?(?<key>[^ ]*: )?")]
    private static partial Regex Place();

    [GeneratedRegex(@"pass|psk|wi[-_]?fi\b", RegexOptions.IgnoreCase)]
    private static partial Regex Secret();

    private sealed class QuotesNothing : Exception;
}
