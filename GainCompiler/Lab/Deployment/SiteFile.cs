using System.Globalization;
using System.Text.RegularExpressions;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Lab.Deployment.Sites;

namespace Gainc.Lab.Deployment;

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
        try
        {
            return new SiteReader(problem, board).Read(JsonText.Parse(text, file));
        }
        catch (BadInputException error) when (error.InnerException is not SecretKept && LineNearSecret(error, text, file) is { } line)
        {
            throw new BadInputException($"{file}, line {line}: this line cannot be read, and is not shown as it may hold the password. "
                + "Check its keys (ssid, password, netmask, gateway, keepAwake), commas and straight quotes. In text write \\\" for \" and \\\\ for \\.");
        }
    }

    /// <summary>A refusal about the Wi-Fi section that quotes nothing, and so may be shown as it is.</summary>
    public static BadInputException Discreet(JsonItem item, string message) => new(item.Locate(message), new SecretKept());

    // Refusals quote the text that they met, and a slip in the quoting can turn a password into keys and stray words.
    private static int? LineNearSecret(BadInputException error, string text, string file)
    {
        Match place = Place().Match(error.Message[Math.Min(file.Length, error.Message.Length)..]);
        if (!place.Success)
        {
            return null;
        }

        int line = int.Parse(place.Groups["line"].Value, CultureInfo.InvariantCulture);
        string source = text.Replace("\r\n", "\n").Split('\n', '\r').ElementAtOrDefault(line - 1) ?? "";
        bool syntax = place.Groups["key"].Length == 0 || Syntax().IsMatch(error.Message);
        return place.Groups["wifi"].Success || (syntax && PasswordKey().IsMatch(source)) ? line : null;
    }

    [GeneratedRegex(@"^, line (?<line>\d+): (?<key>(?<wifi>wi[-_ ]?fi)?[^ ]*: )?", RegexOptions.IgnoreCase)]
    private static partial Regex Place();

    [GeneratedRegex("expected (a value|a key|'.')|a backslash|unknown key")]
    private static partial Regex Syntax();

    [GeneratedRegex("pass|psk|wi-?fi", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordKey();

    private sealed class SecretKept : Exception;
}
