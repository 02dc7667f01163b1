using System.Text;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.FieldTools.Traces;

namespace Gainc.FieldTools.Tests.Traces;

/// <summary>Known losses, written in every layout, language, encoding and prefix, are counted exactly or refused.</summary>
[TestClass]
public sealed class KnownLossTests
{
    private static readonly Func<int, string>[] Prefixes =
    [
        _ => "",
        line => $"Mar 07 17:{23 + (line / 60):00}:{line % 60:00} ",
        line => $"[2024-03-07T17:23:{line % 60:00}.{line:000}Z] ",
        line => $"Mar  7 17:23:{line % 60:00} pump-2 ping[{4711}]: ",
        line => $"07.03.2024 17:23:{line % 60:00},12 - ",
        line => $"\e[0;32mI ({990 + (7 * line)}) probe: ",
        line => $"{1700000000 + line}.25\t",
        line => $"#12 ts={line} seq={line} level=info ",
    ];

    private static readonly string[] Intruders =
        ["W (5120) wifi: rssi=-71 idx=3", "Logging resumed", "client_loop: send disconnect", "64 bytes fr", "seq=7 ttl"];

    public static IEnumerable<string> Layouts => TraceLayouts.All.Select(layout => layout.Name);

    [TestMethod]
    [DynamicData(nameof(Layouts))]
    public void WholeFile_IsCountedExactly(string name)
    {
        foreach ((TraceLayout layout, Encoding encoding, Func<int, string> prefix, SeededRandom random) in Cases(name))
        {
            float[] delays = Draw(random);
            bool summed = layout.Summary is not null && (!layout.ShowsLosses || random.Chance(0.5));
            string text = Join(Lines(layout, delays, summed), prefix, random);
            Trace trace = TraceText.ReadAll(text, null, encoding).Single();
            Assert.AreEqual(string.Join(' ', delays), string.Join(' ', trace.DelayMillis), $"{encoding.WebName}:\n{text}");
            bool hasOtherText = name is "ESP-IDF" or "Excel" or "PowerShell" || prefix(0).Contains('=');
            Assert.IsTrue(hasOtherText || trace.UnreadLines == 0, $"{encoding.WebName}:\n{text}");
        }
    }

    [TestMethod]
    [DynamicData(nameof(Layouts))]
    public void DamagedFile_IsCountedExactlyOrRefused(string name)
    {
        foreach ((TraceLayout layout, Encoding encoding, Func<int, string> prefix, SeededRandom random) in Cases(name))
        {
            float[] delays = Draw(random);
            bool summed = layout.Summary is not null && random.Chance(0.5);
            List<string> lines = Lines(layout, delays, summed);
            int at = 3 + random.Next(Math.Max(1, lines.Count - 4));
            bool dropsALine = summed && random.Chance(0.3);
            if (dropsALine)
            {
                lines.RemoveAt(Math.Min(at, lines.Count - 1));
            }
            else
            {
                lines.Insert(Math.Min(at, lines.Count), Intruders[random.Next(Intruders.Length)]);
            }

            string text = Join(lines, prefix, random);
            try
            {
                // Without a summary or a line for each loss, those at the end leave no mark. The reader must then say so.
                Trace trace = TraceText.ReadAll(text, null, encoding).Single();
                float[] shown = trace.MayHideLosses && !layout.ShowsLosses
                    ? delays[..(Array.FindLastIndex(delays, float.IsFinite) + 1)] : delays;

                // On Windows a timeout whose line is gone counts as the last packet, which Ctrl+C leaves without one.
                string Describe(float[] packets) => string.Join(' ', dropsALine ? packets.Order() : packets.AsEnumerable());
                Assert.AreEqual(Describe(shown), Describe(trace.DelayMillis), $"{encoding.WebName}:\n{text}");
            }
            catch (BadInputException refusal)
            {
                Assert.Contains("link.txt", refusal.Message);
            }
        }
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void Restarts_AfterRunsOfAnyLoss_AreCounted(bool timed)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new SeededRandom(16, seed);
            bool[][] runs = [.. Enumerable.Range(0, 3).Select(_ =>
                (bool[])[true, .. TraceText.Bursts(random, 40 + random.Next(150), 0.8 * random.NextDouble(), 0.8), true])];
            bool clockRestarts = random.Chance(0.5);
            List<string> rows = [];
            foreach ((int run, bool[] arrived) in runs.Index())
            {
                int start = rows.Count;
                rows.AddRange(arrived.Index().Where(packet => packet.Item).Select(packet =>
                    $"{packet.Index},{(50 * packet.Index) + (clockRestarts ? 0 : 61_337 * run)}"));
                rows.Reverse(start + (2 * random.Next(2)), random.Chance(0.5) && timed && !clockRestarts ? 2 : 1);
            }

            Trace trace = TraceText.Read($"seq,{(timed ? "sent_ms" : "note")}\n{string.Join('\n', rows)}");
            Assert.AreEqual(string.Concat(runs.Select(run => run.Pattern())), trace.Pattern(),
                $"seed {seed}: {string.Join(' ', rows)}");
            Assert.AreEqual(timed ? 0.05 : 0, trace.SpacingSeconds ?? 0, 1e-9, $"seed {seed}");
        }
    }

    private static IEnumerable<(TraceLayout, Encoding, Func<int, string>, SeededRandom)> Cases(string name)
    {
        (int index, TraceLayout layout) = TraceLayouts.All.Index().Single(known => known.Item.Name == name);
        Encoding[] encodings =
        [
            new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode,
            .. layout.CodePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!),
        ];
        var random = new SeededRandom(16, index);
        return from encoding in encodings
               from prefix in layout.Summary is null ? Enumerable.Repeat(Prefixes[0], 3) : Prefixes
               select (layout, encoding, prefix, random);
    }

    // From no loss to all, with outages at both ends.
    private static float[] Draw(SeededRandom random)
    {
        double loss = ((double[])[0, 0.1, 0.4, 0.8, 1])[random.Next(5)];
        int count = 8 + random.Next(30), first = random.Next(3), last = count - random.Next(3);
        return [.. Enumerable.Range(0, count).Select(k => k < first || k >= last || random.Chance(loss) ? Trace.Lost
            : 2 + random.Next(90))];
    }

    private static List<string> Lines(TraceLayout layout, float[] delays, bool summed) =>
        [.. layout.Body(delays).Concat(summed ? [layout.Summary!(delays)] : [])
            .SelectMany(line => line.Split('\n'))];

    private static string Join(List<string> lines, Func<int, string> prefix, SeededRandom random) =>
        string.Join(random.Chance(0.5) ? "\n" : "\r\n", lines.Select((line, index) => prefix(index) + line));
}
