namespace Gainc.Design.Tables.Fitting;

/// <summary>The steps from Start up to End repeat the sets of one period, which begins at step Source.</summary>
internal readonly record struct StepBlock(int Start, int End, int Source);

/// <param name="Blocks">They cover the horizon in order.</param>
/// <param name="Period">Every block starts at a multiple of it.</param>
/// <param name="Harm">The estimated cost of sharing so.</param>
internal sealed record SharingPlan(IReadOnlyList<StepBlock> Blocks, int Period, double Harm)
{
    /// <summary>The steps whose sets are stored.</summary>
    public IEnumerable<int> Kept => Blocks.SelectMany(block => Enumerable.Range(block.Source, Period));

    /// <summary>For each step, the step whose set it uses.</summary>
    public IEnumerable<int> Sources =>
        Blocks.SelectMany(block => Enumerable.Range(0, block.End - block.Start).Select(step => block.Source + (step % Period)));

    public static SharingPlan None(int steps) => new([new StepBlock(0, steps, 0)], steps, 0);

    public static string Describe(WrittenTable table, string noun) =>
        $"{table.Steps:N0} steps share {table.Sets.Count:N0} {noun}{(table.Sets.Count == 1 ? "" : "s")}";

    /// <summary>About the table's size, given the words that a step's set takes.</summary>
    public long Words(Func<int, long> setWords) => (2L * Blocks.Count) + Kept.Sum(step => 1 + setWords(step));
}

/// <summary>
/// Lets neighbouring steps of a finite horizon share their sets, joining first the blocks that lose least by it.
/// </summary>
internal sealed class StepSharing
{
    /// <summary>A long block's harm is estimated from this many of its cells.</summary>
    private const int Probes = 6;

    private readonly int _period;

    /// <summary>Cells are the finest blocks. They are narrowest at the horizon's ends, where the sets change most.</summary>
    private readonly int[] _cellStarts;

    public StepSharing(int steps, int period, int mostCells)
    {
        _period = Math.Min(period, steps);
        int periods = steps / _period;
        List<int> starts = [];
        for (double growth = 1.0 / periods; starts.Count == 0 || (starts.Count > mostCells && growth < 1); growth *= 1.2)
        {
            starts.Clear();
            for (int at = 0; at < periods; at += Math.Max(1, (int)(growth * Math.Min(at, periods - at))))
            {
                starts.Add(at * _period);
            }
        }

        _cellStarts = [.. starts, steps];
    }

    /// <summary>The only steps that a plan keeps or asks the harm of, in order.</summary>
    public IEnumerable<int> StepsUsed => _cellStarts[..^1].SelectMany(start => Enumerable.Range(start, _period));

    /// <summary>Plans from the finest to a single block.</summary>
    /// <param name="harm">The cost of using the first step's set at the second step.</param>
    public IEnumerable<SharingPlan> Plans(Func<int, int, double> harm)
    {
        Dictionary<(int, int), double> known = [];
        List<Group> groups = [.. Enumerable.Range(0, _cellStarts.Length - 1).Select(cell => new Group(cell, cell + 1, cell, 0))];
        List<Group> joined = [.. groups.Zip(groups.Skip(1), Join)];
        while (true)
        {
            StepBlock[] blocks = [.. groups.Select(group =>
                new StepBlock(_cellStarts[group.First], _cellStarts[group.End], _cellStarts[group.Source]))];
            yield return new SharingPlan(blocks, _period, groups.Sum(group => group.Harm));
            if (joined.Count == 0)
            {
                yield break;
            }

            int best = Enumerable.Range(0, joined.Count).MinBy(i => joined[i].Harm - groups[i].Harm - groups[i + 1].Harm);
            groups[best] = joined[best];
            groups.RemoveAt(best + 1);
            joined.RemoveAt(best);
            for (int i = Math.Max(best - 1, 0); i <= best && i < joined.Count; i++)
            {
                joined[i] = Join(groups[i], groups[i + 1]);
            }
        }

        Group Join(Group early, Group late)
        {
            double byEarly = early.Harm + HarmOver(late, early.Source), byLate = late.Harm + HarmOver(early, late.Source);
            return byLate < byEarly
                ? new(early.First, late.End, late.Source, byLate)
                : new(early.First, late.End, early.Source, byEarly);
        }

        double HarmOver(Group group, int source)
        {
            double total = 0;
            int cells = group.End - group.First, probes = Math.Min(Probes, cells);
            for (int probe = 0; probe < probes; probe++)
            {
                int first = group.First + (probe * cells / probes), end = group.First + ((probe + 1) * cells / probes);
                total += HarmAt(source, (first + end - 1) / 2) * (_cellStarts[end] - _cellStarts[first]) / _period;
            }

            return total;
        }

        double HarmAt(int source, int cell) => known.TryGetValue((source, cell), out double value)
            ? value
            : known[(source, cell)] =
                Enumerable.Range(0, _period).Sum(phase => harm(_cellStarts[source] + phase, _cellStarts[cell] + phase));
    }

    /// <summary>The cells from First up to End use the sets of cell Source.</summary>
    private readonly record struct Group(int First, int End, int Source, double Harm);
}
