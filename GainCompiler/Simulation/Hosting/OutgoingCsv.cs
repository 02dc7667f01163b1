namespace Gainc.Simulation.Hosting;

internal static class OutgoingCsv
{
    /// <summary>Keeps text in one cell, whichever separator the reader expects.</summary>
    public static string Quote(string text) =>
        text.Any(",;\t\"\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
