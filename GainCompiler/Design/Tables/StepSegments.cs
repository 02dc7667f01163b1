namespace Gainc.Design.Tables;

/// <summary>Steps in a row that repeat a list of region sets.</summary>
internal readonly record struct Segment(int Steps, int[] Sets);

/// <summary>Finds the repeats in the sets that the steps use, so that a long horizon takes a few words.</summary>
internal static class StepSegments
{
    /// <summary>A repeat pays when it saves as many entries as two more segments take words.</summary>
    private const int LeastSaving = 4;

    /// <summary>A set may come several times in a cycle, so its next few returns are each tried as the period.</summary>
    private const int ReturnsTried = 16;

    public static List<Segment> Find(int[] setOfStep)
    {
        int[] nextUse = NextUses(setOfStep);
        var segments = new List<Segment>();
        int written = 0;
        for (int step = 0; step < setOfStep.Length;)
        {
            (int period, int saving) = LongestRepeat(setOfStep, nextUse, step);
            if (saving < LeastSaving)
            {
                step++;
                continue;
            }

            AddPlain(step);
            segments.Add(new Segment(period + saving, setOfStep[step..(step + period)]));
            written = step += period + saving;
        }

        AddPlain(setOfStep.Length);
        return segments;

        void AddPlain(int end)
        {
            if (end > written)
            {
                segments.Add(new Segment(end - written, setOfStep[written..end]));
            }
        }
    }

    private static (int Period, int Saving) LongestRepeat(int[] sets, int[] nextUse, int start)
    {
        (int Period, int Saving) best = (0, 0);
        for (int again = nextUse[start], tried = 0; again < sets.Length && tried < ReturnsTried; again = nextUse[again], tried++)
        {
            // A repeat shorter than its period would store the steps between in full, and hide the repeats among them.
            int saving = sets.AsSpan(start).CommonPrefixLength(sets.AsSpan(again));
            if (saving > best.Saving && saving >= again - start)
            {
                best = (again - start, saving);
            }
        }

        return best;
    }

    private static int[] NextUses(int[] sets)
    {
        int[] nextUse = new int[sets.Length];
        var seenAt = new Dictionary<int, int>();
        for (int step = sets.Length - 1; step >= 0; step--)
        {
            nextUse[step] = seenAt.GetValueOrDefault(sets[step], sets.Length);
            seenAt[sets[step]] = step;
        }

        return nextUse;
    }
}
