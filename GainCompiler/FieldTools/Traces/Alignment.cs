namespace Gainc.FieldTools.Traces;

/// <summary>Pairs up the packets that several traces sent at the same moment.</summary>
internal sealed class Alignment
{
    private readonly Func<int, int>[] _packetAt;

    private Alignment(int moments, IEnumerable<Func<int, int>> packetAt, string basis, bool simultaneous = true)
    {
        Moments = moments;
        _packetAt = [.. packetAt];
        Basis = basis;
        Simultaneous = simultaneous;
    }

    /// <summary>How many moments all the traces cover; at least 1.</summary>
    public int Moments { get; }

    /// <summary>How the packets were paired, as a phrase.</summary>
    public string Basis { get; }

    /// <summary>False when the files show that they were recorded at different times.</summary>
    public bool Simultaneous { get; }

    public static Alignment Of(IReadOnlyList<Trace> traces)
    {
        bool oneFile = traces.All(trace => trace.File == traces[0].File);
        bool numbered = oneFile && traces.All(trace => trace.FirstNumber is not null);
        bool timed = traces.Count > 1
            && traces.All(trace => trace.SentAt is [var start, .., var end] && end > start)
            && traces.All(trace => trace.SentAtIsSeconds == traces[0].SentAtIsSeconds);
        if (timed || numbered)
        {
            return (timed ? ByTime(traces, oneFile) : ByNumber(traces))
                ?? ByPosition(traces, "from their starts, since the recordings do not overlap", simultaneous: false);
        }

        return ByPosition(
            traces, "by their order, which assumes that the recordings began together and ran at one rate", simultaneous: true);
    }

    /// <summary>Picks from a value for each packet of a trace the one for each moment.</summary>
    public bool[] Select(int trace, bool[] byPacket)
    {
        bool[] byMoment = new bool[Moments];
        for (int moment = 0; moment < Moments; moment++)
        {
            byMoment[moment] = byPacket[_packetAt[trace](moment)];
        }

        return byMoment;
    }

    private static Alignment ByPosition(IReadOnlyList<Trace> traces, string basis, bool simultaneous) =>
        new(traces.Min(trace => trace.Sent), traces.Select(_ => (Func<int, int>)(moment => moment)), basis, simultaneous);

    private static Alignment? ByNumber(IReadOnlyList<Trace> traces)
    {
        long[] firsts = [.. traces.Select(trace => trace.FirstNumber ?? 0)];
        long start = firsts.Max();
        long end = traces.Select((trace, index) => firsts[index] + trace.Sent).Min();
        return end > start
            ? new Alignment((int)(end - start), firsts.Select(first => (Func<int, int>)(moment => (int)(start - first) + moment)),
                "by sequence number")
            : null;
    }

    // The slowest sender sets the moments. No packet is used twice, which would make up bursts, and a sender of the same
    // rate keeps in step until it has drifted out of reach, so that none is skipped for jitter alone.
    private static Alignment? ByTime(IReadOnlyList<Trace> traces, bool oneFile)
    {
        double[][] times = [.. traces.Select(trace => trace.SentAt ?? [])];
        double[] spacings = [.. times.Select(own => Reading.SendingTimes.Spacing(own) ?? (own[^1] - own[0]) / (own.Length - 1))];
        bool[] keepsStep = [.. spacings.Select(spacing => spacing > 0.9 * spacings.Max())];
        double reach = 0.6 * Math.Max(spacings.Max(), times.Max(LongUsualGap));
        double[] pace = times[Array.IndexOf(spacings, spacings.Max())];
        int[][] picks = [.. times.Select(_ => new int[pace.Length])];
        int[] next = new int[times.Length];
        bool IsNear(int trace, double now) => next[trace] < times[trace].Length
            && Math.Abs(times[trace][next[trace]] - now) <= reach;
        int moments = 0;
        foreach (double now in pace)
        {
            bool allNear = true;
            for (int trace = 0; trace < times.Length; trace++)
            {
                bool inStep = moments > 0 && keepsStep[trace] && IsNear(trace, now);
                next[trace] = inStep ? next[trace] : Nearest(times[trace], next[trace], now);
                allNear &= IsNear(trace, now);
            }

            for (int trace = 0; allNear && trace < times.Length; trace++)
            {
                picks[trace][moments] = next[trace]++;
            }

            moments += allNear ? 1 : 0;
        }

        string basis = oneFile ? "by sending time" : "by sending time, which assumes that the files share a clock";
        return moments > 0 ? new Alignment(moments, picks.Select(own => (Func<int, int>)(moment => own[moment])), basis) : null;
    }

    // A sender that works in batches is as regular as the pause between them.
    private static double LongUsualGap(double[] times)
    {
        double[] gaps = [.. times.Take(10_000).Zip(times.Skip(1), (before, after) => after - before).Order()];
        return gaps[(gaps.Length - 1) * 95 / 100];
    }

    // The first of the nearest: a coarse clock gives several packets one time.
    private static int Nearest(double[] times, int from, double now)
    {
        int nearest = from;
        for (int index = from + 1; index < times.Length && times[index - 1] < now; index++)
        {
            nearest = Math.Abs(times[index] - now) < Math.Abs(times[nearest] - now) ? index : nearest;
        }

        return nearest;
    }
}
