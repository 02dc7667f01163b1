using Gainc.Firmware.Status;

namespace Gainc.Simulation.Status;

/// <summary>A node's counters in 64 bits, the general ones and then each path's. Immutable.</summary>
internal sealed class Counts(IReadOnlyList<long> values)
{
    private readonly IReadOnlyList<long> _values = values;

    public static Counts None { get; } = new([]);

    public int Paths => Math.Max(0, _values.Count - Counters.General) / Counters.EachPath;

    /// <summary>The general counters of refused datagrams.</summary>
    public IEnumerable<(string Name, long Value)> Refusals => General.Take((int)Counter.StaleState + 1);

    public IEnumerable<(string Name, long Value)> General =>
        Enum.GetValues<Counter>().Select(counter => (FaultText.Key(counter), Of(counter)));

    public static Counts From(Counters counters) =>
        new([.. counters.GeneralValues.Concat(counters.PathValues).Select(value => (long)value)]);

    public static Counts operator +(Counts left, Counts right) => Combine(left, right, (a, b) => a + b);

    public static Counts operator -(Counts left, Counts right) => Combine(left, right, (a, b) => a - b);

    public long Of(Counter counter) => At((int)counter);

    public long Of(int path, PathCounter counter) => At(Counters.General + (path * Counters.EachPath) + (int)counter);

    public IEnumerable<(string Name, long Value)> OfPath(int path) =>
        Enum.GetValues<PathCounter>().Select(counter => (FaultText.Key(counter), Of(path, counter)));

    /// <summary>The counters that are not zero, with each path's named by <paramref name="pathName"/>.</summary>
    public IEnumerable<(string Name, long Value)> Raised(Func<int, string> pathName) => General
        .Concat(Enumerable.Range(0, Paths)
            .SelectMany(path => OfPath(path).Select(count => ($"{count.Name} on {pathName(path)}", count.Value))))
        .Where(count => count.Item2 != 0);

    /// <summary>Moves on to a later reading of the same counters, which wrap at 2^32.</summary>
    public Counts AdvancedTo(Counts wrapped) =>
        Combine(this, wrapped, (total, reading) => total + unchecked((uint)(reading - total)));

    private static Counts Combine(Counts left, Counts right, Func<long, long, long> combine) =>
        new([.. Enumerable.Range(0, Math.Max(left._values.Count, right._values.Count))
            .Select(i => combine(left.At(i), right.At(i)))]);

    private long At(int index) => index < _values.Count ? _values[index] : 0;
}
