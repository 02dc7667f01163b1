using System;

namespace Gainc.InterpreterBenchmark;

/// <summary>Does the same thing <paramref name="turns"/> times.</summary>
internal delegate void Work(int turns);

/// <summary>Times work in units of `s += u * v` on float locals, which mean the same on a fast machine and on a slow one.</summary>
internal static class Meter
{
    private const int UnitsPerTurn = 10;

#if COUNT_INSTRUCTIONS
    /// <summary>Counts do not scatter, so a few rounds are enough.</summary>
    private const int Rounds = 8;

    public static double UnitMicros() =>
        Units(turns => TenUnits(100 * turns), turns => EmptyLoop(100 * turns), 100 * UnitsPerTurn);

    /// <summary>Only marks the two works, by reading the clock, for `run --count` to take their instructions from callgrind.</summary>
    public static double Units(Work work, Work overhead, int itemsPerTurn)
    {
        work(1);
        overhead(1);
        Ticks(work, Rounds);
        Ticks(overhead, Rounds);
        Console.WriteLine("Counted " + (Rounds * itemsPerTurn));
        return 1;
    }
#else
    /// <summary>Rounds are short and many, and the median counts, so that other processes and collections drop out.</summary>
    private const int Rounds = 101;

    public static double UnitMicros()
    {
        int turns = TurnsPerRound(TenUnits);
        double[] micros = new double[Rounds];
        for (int round = 0; round < Rounds; round++)
        {
            micros[round] = TicksBeyond(TenUnits, EmptyLoop, turns) / UnitsPerTurn * 1000 / TimeSpan.TicksPerMillisecond;
        }

        return Median(micros);
    }

    /// <summary>The units that each item of a turn of <paramref name="work"/> takes, beyond those of <paramref name="overhead"/>.</summary>
    public static double Units(Work work, Work overhead, int itemsPerTurn)
    {
        int turns = TurnsPerRound(work), unitTurns = TurnsPerRound(TenUnits);
        double[] units = new double[Rounds];
        for (int round = 0; round < Rounds; round++)
        {
            // Each round has its own unit, because a shared machine changes speed from one moment to the next.
            double unit = TicksBeyond(TenUnits, EmptyLoop, unitTurns) / UnitsPerTurn;
            units[round] = unit > 0 ? TicksBeyond(work, overhead, turns) / unit : double.MaxValue;
        }

        return Median(units) / itemsPerTurn;
    }

    private static int TurnsPerRound(Work work)
    {
        int turns = 1;
        while (Ticks(work, turns) < TimeSpan.TicksPerMillisecond || Ticks(work, turns) < TimeSpan.TicksPerMillisecond)
        {
            turns *= 2;
        }

        return turns;
    }

    private static double TicksBeyond(Work work, Work overhead, int turns) => (double)(Ticks(work, turns) - Ticks(overhead, turns)) / turns;

    private static double Median(double[] values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            double value = values[i];
            int at = i;
            for (; at > 0 && value < values[at - 1]; at--)
            {
                values[at] = values[at - 1];
            }

            values[at] = value;
        }

        return values[values.Length / 2];
    }
#endif

    private static long Ticks(Work work, int turns)
    {
        long start = DateTime.UtcNow.Ticks;
        work(turns);
        return DateTime.UtcNow.Ticks - start;
    }

    public static void EmptyLoop(int turns)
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
