namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>
/// Turns the numbers of a counter that wraps and restarts into one numbering that only counts up, in which a duplicate
/// shares its packet's number and a gap is a loss.
/// </summary>
/// <param name="rows">Renumbered in place.</param>
/// <param name="timesAreSending">The times are known to be those of sending, so a late packet has an early time.</param>
internal sealed class SequenceCounter(PacketRows rows, bool timesAreSending)
{
    // A packet that is overtaken by more than this many others is rarer than a restart.
    private const int ReorderReach = 64, LookAhead = 32;
    private static readonly long[] Moduli = [1L << 8, 1L << 12, 1L << 16, 1L << 32];

    private readonly List<Run> _runs = [new Run(0, rows[0])];

    // Packets of one run that arrived after the next had begun.
    private readonly HashSet<int> _stragglers = [];

    public int Restarts => _runs.Count - 1;

    public long Wraps => _runs.Sum(run => run.Modulus == 0 ? 0 : run.Highest.Number / run.Modulus);

    public void Renumber()
    {
        for (int index = 1; index < rows.Count; index++)
        {
            Run run = _runs[^1];
            PacketRow row = rows[index];
            if (timesAreSending && _runs is [.., var before, _] && row.Number > run.Highest.Number
                && row.SentAt < run.Lowest.SentAt && row.SentAt >= before.Lowest.SentAt)
            {
                _stragglers.Add(index);
                rows[index] = before.Add(row);
            }
            else if (run.Unwrap(row) is var next
                && (next.Number < run.Highest.Number ? IsRestart(run, index, next) : run.LeapsTo(next)))
            {
                _runs.Add(new Run(index, row));
            }
            else
            {
                rows[index] = run.Add(row);
            }
        }

        JoinRuns();
    }

    private bool IsRestart(Run run, int index, PacketRow row)
    {
        if (timesAreSending && row.SentAt > run.Highest.SentAt)
        {
            // A lower number that was sent later, unless the count goes straight on: then that packet was sent again.
            return index + 1 == rows.Count || run.Unwrap(rows[index + 1]).Number != run.Highest.Number + 1;
        }

        // After a restart the rows stay among the old numbers. After a late or repeated packet they soon go on from the highest.
        long[] stretch = [.. Enumerable.Range(index, Math.Min(LookAhead, rows.Count - index))
            .Select(next => run.Unwrap(rows[next]).Number).TakeWhile(number => number <= run.Highest.Number).Distinct()];
        long back = run.Highest.Number - row.Number;
        int repeats = stretch.Count(run.Seen.Contains), enough = back > ReorderReach ? Math.Min(2, rows.Count - index) : 3;

        // A run that lost most of its packets leaves few numbers to repeat, but the next one begins near its beginning.
        return 2 * back > run.Highest.Number - run.Lowest.Number
            ? stretch.Length >= enough && (repeats >= 3 || back > 8)
            : repeats >= (back > ReorderReach ? enough : 12) && 2 * repeats > stretch.Length;
    }

    // A sender that restarts often starts its clock again too, so that is carried on like the numbers.
    private void JoinRuns()
    {
        (long Number, double Time)[] shifts = new (long, double)[_runs.Count];
        for (int next = 1; next < _runs.Count; next++)
        {
            (Run before, Run run) = (_runs[next - 1], _runs[next]);
            double behind = before.Highest.SentAt - run.Lowest.SentAt;
            shifts[next] = (
                shifts[next - 1].Number + before.Highest.Number + 1 - run.Lowest.Number,
                shifts[next - 1].Time + (behind > 0 && before.Spacing > 0 ? behind + before.Spacing : 0));
        }

        for (int index = 0, run = 0; index < rows.Count; index++)
        {
            run += run + 1 < _runs.Count && _runs[run + 1].FirstRow == index ? 1 : 0;
            (long number, double time) = shifts[_stragglers.Contains(index) ? run - 1 : run];
            rows[index].Number += number;
            rows[index].SentAt += time;
        }
    }

    private sealed class Run(int firstRow, PacketRow first)
    {
        public int FirstRow => firstRow;

        public NumberSet Seen { get; } = NumberSet.Of(first.Number);

        public PacketRow Lowest { get; private set; } = first;

        public PacketRow Highest { get; private set; } = first;

        /// <summary>0 until the counter has wrapped.</summary>
        public long Modulus { get; private set; }

        /// <summary>The time from one number to the next; NaN where unknown.</summary>
        public double Spacing => (Highest.SentAt - Lowest.SentAt) / (Highest.Number - Lowest.Number);

        /// <returns>The row with its number unwrapped.</returns>
        public PacketRow Add(PacketRow printed)
        {
            Modulus = ModulusFor(printed);
            PacketRow row = Unwrap(printed);
            Seen.Add(row.Number);
            Highest = row.Number > Highest.Number ? row : Highest;
            Lowest = row.Number < Lowest.Number ? row : Lowest;
            return row;
        }

        public PacketRow Unwrap(PacketRow row)
        {
            if (ModulusFor(row) is var modulus && (modulus == 0 || row.Number >= modulus))
            {
                return row;
            }

            long ahead = (row.Number - Highest.Number) & (modulus - 1);
            bool passesZero = row.Number < (Highest.Number & (modulus - 1));
            bool behind = ahead >= modulus - WrapReach(modulus) || (passesZero && ahead > Math.Max(WrapReach(modulus), 128));
            return row with { Number = ByTime(row, modulus) ?? Highest.Number + (behind ? ahead - modulus : ahead) };
        }

        /// <summary>The counter leapt further than packets could have been sent in the time that passed.</summary>
        public bool LeapsTo(PacketRow row) => row.Number - Highest.Number is > ReorderReach and var gap
            && Highest.Number - Lowest.Number >= 8 && row.SentAt - Highest.SentAt < 0.05 * gap * Spacing;

        private static long WrapReach(long modulus) => Math.Min(modulus / 8, 1024);

        private long ModulusFor(PacketRow row) =>
            Modulus == 0 && row.Number >= 0 && row.Number < Highest.Number ? WrapTo(row) : Modulus;

        private long WrapTo(PacketRow row) => Array.Find(Moduli, modulus => Highest.Number < modulus
            && (row.Number + modulus - Highest.Number <= WrapReach(modulus) || ByTime(row, modulus) > Highest.Number));

        // An outage can hide a wrap, or several. The time that passed tells how many, if it lands close to the number.
        private long? ByTime(PacketRow row, long modulus)
        {
            double steps = (row.SentAt - Highest.SentAt) / Spacing;
            double number = row.Number + (modulus * Math.Round((Highest.Number + steps - row.Number) / modulus));
            bool close = Math.Abs(number - Highest.Number - steps) <= Math.Min(1 + (0.01 * steps), modulus / 64.0);
            return close && steps > 0 && steps < 8 * modulus && Highest.Number - Lowest.Number >= 8 ? (long)number : null;
        }
    }
}
