using System.Text.Json;

namespace Gainc.Deployment.Sites;

/// <summary>The board files and templates that ship inside the tool.</summary>
internal static class Resources
{
    private static readonly JsonSerializerOptions Format =
        new(JsonSerializerDefaults.Web) { ReadCommentHandling = JsonCommentHandling.Skip };

    public static T Json<T>(string name) => JsonSerializer.Deserialize<T>(Text(name), Format)!;

    /// <summary>Replaces each @name@ in one pass, so that a marker in a user's text stays text.</summary>
    public static string Fill(string template, IReadOnlyDictionary<string, string> parts) =>
        string.Concat(Text(template).Split('@').Select((piece, i) => i % 2 == 0 ? piece : parts[piece]));

    private static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Resources).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
