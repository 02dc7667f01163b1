using Fastenshtein;

namespace Gainc.Design.Text;

/// <summary>Finds the word that a user most likely meant.</summary>
internal static class Spelling
{
    /// <summary>Whether two keys differ only in case and word separators, as sample_period and SamplePeriod do.</summary>
    public static bool Same(string first, string second) => Fold(first) == Fold(second);

    /// <summary>The closest candidate, or null when none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string typed = Fold(word);
        return candidates
            .Select(candidate => (Word: candidate, Folded: Fold(candidate)))
            .Select(candidate => (candidate.Word, candidate.Folded, Distance: Levenshtein.Distance(typed, candidate.Folded)))
            .Where(candidate => IsClose(typed, candidate.Folded, candidate.Distance))
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Word)
            .FirstOrDefault();
    }

    /// <summary>A sentence that offers the nearest candidate, or else all of them.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates)
    {
        string[] all = [.. candidates];
        return Nearest(word, all) is { } nearest ? $"Did you mean '{nearest}'?" : $"Choose from: {string.Join(", ", all)}.";
    }

    /// <summary>The user's text in quotes, cut short and with control characters made harmless to a terminal.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(c => char.IsControl(c) ? '?' : c))}{(text.Length > 60 ? "..." : "")}'";

    private static bool IsClose(string typed, string candidate, int distance)
    {
        int shorter = Math.Min(typed.Length, candidate.Length);
        return distance <= Math.Max(typed.Length, candidate.Length) / 3
            || (distance == 2 && typed.Order().SequenceEqual(candidate.Order()))
            || (shorter >= 4 && (typed.Contains(candidate) || candidate.Contains(typed)));
    }

    private static string Fold(string word) =>
        string.Concat(word.Where(c => c is not ('_' or '-') && !char.IsWhiteSpace(c))).ToLowerInvariant();
}
