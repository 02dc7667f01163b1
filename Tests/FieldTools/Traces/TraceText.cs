using System.Text;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.FieldTools.Traces;

namespace Gainc.FieldTools.Tests.Traces;

/// <summary>Traces for tests, from a file's text or from a pattern such as "..x.", where x is a loss.</summary>
internal static class TraceText
{
    public static TraceRequest Any { get; } = new(null, "");

    public static IReadOnlyList<Trace> ReadAll(string text, TraceRequest? request = null, Encoding? encoding = null)
    {
        using var folder = new ScratchFolder();
        encoding ??= new UTF8Encoding(false);
        File.WriteAllBytes(folder.PathOf("link.txt"), [.. encoding.Preamble, .. encoding.GetBytes(text)]);
        return TraceFile.Read((request ?? Any) with { File = folder.PathOf("link.txt") }, Job.Silent);
    }

    public static Trace Read(string text, TraceRequest? request = null) => ReadAll(text, request).Single();

    public static string Refusal(string text, TraceRequest? request = null) =>
        Assert.ThrowsExactly<BadInputException>(() => ReadAll(text, request)).Message;

    public static TraceRequest Choosing(ColumnRole role, string column) =>
        Any with { Columns = new Dictionary<ColumnRole, string> { [role] = column } };

    public static string Pattern(this Trace trace) => trace.Arrived().Pattern();

    public static string Pattern(this bool[] arrived) => string.Concat(arrived.Select(packet => packet ? '.' : 'x'));

    public static bool[] Arrivals(string pattern) => [.. pattern.Select(packet => packet != 'x')];

    public static Trace Of(string name, IEnumerable<float> delays) =>
        new() { Name = name, File = name, DelayMillis = [.. delays], HasDelays = true };

    public static Trace Of(string name, string pattern) => Of(name, pattern.Select(packet => packet == 'x' ? Trace.Lost : 1));

    /// <summary>A two-state chain with the given long-run loss.</summary>
    public static bool[] Bursts(SeededRandom random, int count, double loss, double lossAfterLoss)
    {
        bool lost = random.Chance(loss);
        return [.. Enumerable.Range(0, count)
            .Select(_ => !(lost = random.Chance(lost ? lossAfterLoss : loss * (1 - lossAfterLoss) / (1 - loss))))];
    }
}
