using System;

namespace Gainc.DeviceBenchmark;

/// <summary>Does the same thing <paramref name="turns"/> times.</summary>
internal delegate void Work(int turns);

/// <summary>Times work in units of `s += u * v` on float locals, which mean the same on a fast machine and on a slow one.</summary>
internal static class Meter
{
    /// <summary>Rounds are short and many, and the fastest counts, so that other processes and collections drop out.</summary>
    private const int Rounds = 40;

    private const long LeastRoundTicks = TimeSpan.TicksPerMillisecond;
    private const int UnitsPerTurn = 10;

    public static double UnitMicros()
    {
        double[] ticks = TicksPerTurn(TenUnits, EmptyLoop);
        return (ticks[0] - ticks[1]) / UnitsPerTurn * 1000 / TimeSpan.TicksPerMillisecond;
    }

    /// <summary>The units that a turn of <paramref name="work"/> takes beyond a turn of <paramref name="overhead"/>.</summary>
    public static double Units(Work work, Work overhead)
    {
        double[] ticks = TicksPerTurn(work, overhead, TenUnits, EmptyLoop);
        return UnitsPerTurn * (ticks[0] - ticks[1]) / (ticks[2] - ticks[3]);
    }

    /// <summary>The units that a turn of <paramref name="work"/> takes beyond its loop.</summary>
    public static double Units(Work work) => Units(work, EmptyLoop);

    /// <summary>The works take turns, so that a change in the machine's speed meets them all.</summary>
    private static double[] TicksPerTurn(params Work[] works)
    {
        int[] turns = new int[works.Length];
        double[] least = new double[works.Length];
        for (int i = 0; i < works.Length; i++)
        {
            least[i] = double.MaxValue;
            for (turns[i] = 1; Ticks(works[i], turns[i]) < LeastRoundTicks || Ticks(works[i], turns[i]) < LeastRoundTicks;)
            {
                turns[i] *= 2;
            }
        }

        for (int round = 0; round < Rounds; round++)
        {
            for (int i = 0; i < works.Length; i++)
            {
                // The clock is the wall's, so it can step back.
                double ticks = (double)Ticks(works[i], turns[i]) / turns[i];
                least[i] = ticks > 0 && ticks < least[i] ? ticks : least[i];
            }
        }

        return least;
    }

    private static long Ticks(Work work, int turns)
    {
        long start = DateTime.UtcNow.Ticks;
        work(turns);
        return DateTime.UtcNow.Ticks - start;
    }

    private static void EmptyLoop(int turns)
    {
        for (int turn = 0; turn < turns; turn++)
        {
        }
    }

    private static void TenUnits(int turns)
    {
        float s = 0, u = turns, v = 1f / turns;
        for (int turn = 0; turn < turns; turn++)
        {
            s += u * v;
            s += u * v;
            s += u * v;
            s += u * v;
            s += u * v;
            s += u * v;
            s += u * v;
            s += u * v;
            s += u * v;
            s += u * v;
        }
    }
}
