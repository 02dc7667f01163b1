using Gainc.Design.Numerics;

namespace Gainc.FieldTools.Traces.Reading;

/// <summary>Repairs and measures the sending times of a trace.</summary>
internal static class SendingTimes
{
    /// <summary>
    /// Gives each packet with no time (NaN) one on the line through its neighbours, and irons out small steps back.
    /// </summary>
    /// <returns>False if the times do not rise, and so cannot be sending times.</returns>
    public static bool Complete(double[] times)
    {
        int first = Array.FindIndex(times, double.IsFinite);
        int last = first;
        int known = 0;
        int backwards = 0;
        for (int index = first + 1; index < times.Length; index++)
        {
            if (double.IsFinite(times[index]))
            {
                known++;
                backwards += times[index] < times[last] ? 1 : 0;
                times[index] = Math.Max(times[index], times[last]);
                for (int between = last + 1; between < index; between++)
                {
                    times[between] = double.Lerp(times[last], times[index], (double)(between - last) / (index - last));
                }

                last = index;
            }
        }

        double step = last == first ? 0 : (times[last] - times[first]) / (last - first);
        for (int index = 0; index < first; index++)
        {
            times[index] = times[first] - (step * (first - index));
        }

        for (int index = last + 1; index < times.Length; index++)
        {
            times[index] = times[last] + (step * (index - last));
        }

        return 10 * backwards <= known;
    }

    /// <summary>
    /// The usual time from one packet to the next: the median over short stretches, so that a pause does not count.
    /// </summary>
    public static double? Spacing(double[] times)
    {
        int stretch = Math.Max(1, (times.Length - 1) / 9);
        double[] means = [.. Enumerable.Range(0, (times.Length - 1) / stretch)
            .Select(part => (times[(part + 1) * stretch] - times[part * stretch]) / stretch)];
        return means.Length > 0 && means.Median() is > 0 and var median ? median : null;
    }
}
