using System.Buffers.Binary;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Tests.Tables;

[TestClass]
public sealed class TableReaderTests
{
    [TestMethod]
    public void ReadHeader_StoredVersion1()
    {
        TableHeader header = TableReader.ReadHeader(new Trickle(SampleTable.Bytes()));

        Assert.AreEqual(0xB6550425u, header.Id);
        Assert.AreEqual(50_000, header.SamplePeriodMicros);
        Assert.AreEqual(7, header.Horizon);
        CollectionAssert.AreEqual(new[] { 1, 1 }, header.Delays);
        float[] settings = [.. header.SetPoint, .. header.Trim, .. header.InputMin, .. header.InputMax];
        CollectionAssert.AreEqual(new[] { 1.5f, 0.25f, -10, float.PositiveInfinity }, settings);
    }

    [TestMethod]
    public void Read_AnySingleDamagedByteIsRefused()
    {
        byte[] sound = SampleTable.Bytes(), large = LargeTable();
        for (int at = 0; at < sound.Length; at++)
        {
            // Every other value is tried where the reader acts on a byte before it knows the checksum.
            for (int flip = 1; flip < 256; flip = at < 64 ? flip + 1 : flip * 2)
            {
                RequireRefused(Flip(sound, at, flip));
            }
        }

        for (int at = 0; at < large.Length; at += 61)
        {
            RequireRefused(Flip(large, at, 1 + (at % 255)));
        }
    }

    [TestMethod]
    public void Read_AnyTruncationOrExtensionIsRefused()
    {
        byte[] sound = SampleTable.Bytes();
        for (int length = 0; length < sound.Length; length++)
        {
            RequireRefused(sound[..length]);
            Assert.ThrowsExactly<TableException>(() => ControlTable.Load(new Trickle(sound[..length]) { Length = sound.Length }));
        }

        RequireRefused([.. sound, 0]);
        RequireRefused([.. sound, 0, 0, 0, 0]);
    }

    [TestMethod]
    [DataRow(0, 0x7B, "not a control table")]
    [DataRow(1, 2, "format version 2")]
    [DataRow(3, 0, "out of range")]
    [DataRow(4, 8, "do not cover the horizon")]
    [DataRow(8, 4, "too many states")]
    [DataRow(8, 0, "rank does not match")]
    [DataRow(8, 1, "numbers do not match")]
    [DataRow(14, 256, "too many states")]
    [DataRow(16, 0x7F800000, "not finite")]
    [DataRow(18, 0x7FC00000, "not finite")]
    [DataRow(18, 0x7F800000, "limits leave no output")]
    [DataRow(20, 7, "out of order")]
    [DataRow(23, 4, "do not match their counts")]
    [DataRow(24, 3, "does not exist")]
    [DataRow(24, -1, "does not exist")]
    [DataRow(31, 4, "path that does not exist")]
    [DataRow(31, 3, "numbers do not match")]
    [DataRow(40, -1, "not finite")]
    public void Load_NonsenseUnderAGoodChecksumNamesItsCause(int word, int value, string cause)
    {
        var refusal = Assert.ThrowsExactly<TableException>(() => ControlTable.Load(new ArraySource(SampleTable.With((word, value)))));

        Assert.Contains(cause, refusal.Message);
        Assert.Contains("gainc", refusal.Message);
    }

    [TestMethod]
    public void Load_HostileCountsAllocateLittle()
    {
        foreach (int count in new[] { 255, 1_000_000, 1 << 30, int.MaxValue, -1 })
        {
            for (int word = 5; word < 14; word++)
            {
                byte[] bytes = SampleTable.With((word, count));
                long before = GC.GetAllocatedBytesForCurrentThread();
                Assert.ThrowsExactly<TableException>(() => ControlTable.Load(new ArraySource(bytes)));
                Assert.IsLessThan(32_000, GC.GetAllocatedBytesForCurrentThread() - before, $"word {word} = {count}");
            }
        }
    }

    [TestMethod]
    public void Load_NeedsLittleMoreMemoryThanTheFile()
    {
        byte[] bytes = LargeTable();
        long before = GC.GetAllocatedBytesForCurrentThread();
        ControlTable.Load(new ArraySource(bytes));
        long loaded = GC.GetAllocatedBytesForCurrentThread();
        TableReader.ReadHeader(new ArraySource(bytes));

        Assert.IsLessThan(bytes.Length + 3000, loaded - before);
        Assert.IsLessThan(2500, GC.GetAllocatedBytesForCurrentThread() - loaded);
    }

    [TestMethod]
    public void Load_MutantsAreRefusedOrSafeToEvaluate()
    {
        int rounds = LongRuns.Asked ? 1_000_000 : 10_000;
        byte[][] parents =
            [SampleTable.Bytes(), .. Enumerable.Range(0, 40).Select(seed => TableWriter.Write(RandomDesign.Any(seed)).Bytes)];
        int accepted = 0;
        for (int round = 0; round < rounds; round++)
        {
            var random = new SeededRandom(round);
            byte[] mutant = Mutate(parents[random.Next(parents.Length)], random);
            try
            {
                Exercise(ControlTable.Load(new ArraySource(mutant)), random);
                Assert.IsNotEmpty(WrittenTable.FromBytes(mutant).Sets);
                accepted++;
            }
            catch (TableException)
            {
            }
            catch (Exception error)
            {
                Assert.Fail($"Round {round}: {error}");
            }
        }

        Assert.IsInRange(rounds / 100, rounds / 2, accepted, "The mutants must reach both sides of the reader's checks.");
    }

    private static void Exercise(ControlTable law, SeededRandom random)
    {
        TableHeader header = law.Header;
        float[] commands = new float[header.Paths * header.Inputs];
        foreach (int step in Enumerable.Range(0, 32).Concat([law.Steps.Steps - 1, law.Steps.Steps, int.MaxValue, int.MinValue]))
        {
            int paths = law.Evaluate(step, RandomDesign.State(header.AugmentedStates, random), commands);
            Assert.IsInRange(0, (1 << header.Paths) - 1, paths);
        }
    }

    /// <summary>Changes words near the start, where the structure is, and keeps the sum of the counts right half the time.</summary>
    private static byte[] Mutate(byte[] parent, SeededRandom random)
    {
        int[] extremes = [0, 1, -1, 2, 8, 255, 256, 257, 1 << 23, int.MaxValue, int.MinValue, 0x7F800000, 0x7F7FFFFF];
        List<int> words = [.. parent.Chunk(4).Select(word => BinaryPrimitives.ReadInt32LittleEndian(word))];
        for (int edits = 1 + random.Next(3); edits > 0; edits--)
        {
            int at = 3 + random.Next(Math.Min(words.Count - 4, 60)), count = 5 + random.Next(9);
            switch (random.Next(6))
            {
                case 0: words[at] = extremes[random.Next(extremes.Length)]; break;
                case 1: words[at] ^= 1 << random.Next(32); break;
                case 2: words[at] += random.Next(5) - 2; break;
                case 3: words[count]++; words[5 + random.Next(9)]--; break;
                case 4: words[count]++; words.Insert(Math.Max(at, 14), words[at]); break;
                default: words[count]--; words.RemoveAt(Math.Max(at, 14)); break;
            }
        }

        words[2] = 4 * words.Count;
        return SampleTable.RepairChecksum([.. words.SelectMany(BitConverter.GetBytes)]);
    }

    private static byte[] LargeTable()
    {
        Problem problem = RandomDesign.Loop(4, 1, [1, 5], horizon: 10);
        var random = new SeededRandom(1);
        return TableWriter.Write(RandomDesign.Of(problem, Enumerable.Range(0, 10)
            .Select(_ => RandomDesign.Step(problem, 16, random)))).Bytes;
    }

    private static byte[] Flip(byte[] bytes, int at, int bits)
    {
        byte[] damaged = [.. bytes];
        damaged[at] ^= (byte)bits;
        return damaged;
    }

    private static void RequireRefused(byte[] bytes)
    {
        Assert.ThrowsExactly<TableException>(() => ControlTable.Load(new ArraySource(bytes)));
        Assert.ThrowsExactly<TableException>(() => TableReader.ReadHeader(new ArraySource(bytes)));
    }

    /// <summary>Gives three bytes at a time, as a slow stream may, and can claim a length that it does not have.</summary>
    private sealed class Trickle(byte[] bytes) : IByteSource
    {
        private readonly ArraySource _source = new(bytes);

        public long Length { get; init; } = bytes.Length;

        public int Read(byte[] buffer, int offset, int count) => _source.Read(buffer, offset, Math.Min(count, 3));
    }
}
