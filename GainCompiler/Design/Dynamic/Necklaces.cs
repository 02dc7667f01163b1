namespace Gainc.Design.Dynamic;

/// <summary>Periodic schedules, each once: no rotation of another, and no repetition of a shorter one.</summary>
internal static class Necklaces
{
    /// <summary>All schedules of period 1, then of each longer period while that keeps their number within a limit.</summary>
    public static List<int[]> Shortest(int[] actions, int longestPeriod, double mostSchedules)
    {
        List<int[]> schedules = [.. OfPeriod(actions, 1)];
        for (int period = 2; period <= longestPeriod; period++)
        {
            int room = (int)Math.Max(0, mostSchedules - schedules.Count);
            int[][] longer = [.. OfPeriod(actions, period).Take(room + 1)];
            if (longer.Length > room)
            {
                break;
            }

            schedules.AddRange(longer);
        }

        return schedules;
    }

    /// <summary>Duval's algorithm for Lyndon words.</summary>
    private static IEnumerable<int[]> OfPeriod(int[] actions, int period)
    {
        List<int> word = [0];
        while (word.Count > 0)
        {
            if (word.Count == period)
            {
                yield return [.. word.Select(letter => actions[letter])];
            }

            for (int i = 0; word.Count < period; i++)
            {
                word.Add(word[i]);
            }

            while (word.Count > 0 && ++word[^1] == actions.Length)
            {
                word.RemoveAt(word.Count - 1);
            }
        }
    }
}
