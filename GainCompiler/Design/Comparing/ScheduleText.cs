using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.Design.Comparing;

/// <summary>
/// A schedule on one line: "short, short+long, none" has commas between samples and + between paths sent together.
/// </summary>
internal static class ScheduleText
{
    private const string Silence = "none";
    private const int MostStepsShown = 12;

    public static string Format(Problem problem, IReadOnlyList<int> schedule) =>
        string.Join(", ", schedule.Take(MostStepsShown).Select(paths => Format(problem, paths)))
        + (schedule.Count > MostStepsShown ? $", … ({schedule.Count} steps)" : "");

    public static string Format(Problem problem, int paths) =>
        paths == 0
            ? Silence
            : string.Join('+', problem.Paths.Where((_, path) => LossLaw.Has(paths, path)).Select(path => path.Name));

    public static int[] Parse(Problem problem, string text)
    {
        List<string> names = [.. problem.Paths.Select(path => path.Name)];
        int Mask(string name) => names.FindIndex(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) switch
        {
            >= 0 and var path => 1 << (names.Contains(name) ? names.IndexOf(name) : path),
            _ when name.Equals(Silence, StringComparison.OrdinalIgnoreCase) => 0,
            _ when name.Length == 0 => throw new BadInputException(
                $"--schedule '{text}' has an empty step. Name a path, or write '{Silence}' for a sample that sends nothing."),
            _ => throw new BadInputException($"--schedule '{text}': there is no path '{name}'. {Spelling.Suggest(name, names)}"),
        };

        return [.. text.Split(',', StringSplitOptions.TrimEntries).Select(step => names.Contains(step)
            ? Mask(step)
            : step.Split('+', StringSplitOptions.TrimEntries).Aggregate(0, (paths, name) => paths | Mask(name)))];
    }
}
