using System.Buffers.Binary;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Design.Tables;
using Gainc.Firmware.Regulating;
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
    public void ReadHeader_StoredVersion2()
    {
        TableHeader header = TableReader.ReadHeader(new Trickle(SampleTable.Bytes(2)));

        Assert.AreEqual(0x8C0789DFu, header.Id);
        Assert.AreEqual(
            (true, true, 0, 2, 1), (header.HasEstimator, header.HasLoad, header.DeadTimeStates, header.RampSamples, header.Beat));
        float[][] settings =
            [header.SensorSetPoint, header.ReferenceDefault, header.ReferenceMin, header.ReferenceMax, header.StateMin,
                header.StateMax];
        CollectionAssert.AreEqual(
            new[] { 2, 1, -3, 5, -3, float.PositiveInfinity }, settings.Select(list => list.Single()).ToArray());
        CollectionAssert.AreEqual(new[] { 4, 2, 5, 2 }, header.SilentLimit.Concat(header.MissingLimit).ToArray());
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    public void Read_AnySingleDamagedByteIsRefused(int version)
    {
        byte[] sound = SampleTable.Bytes(version), large = LargeTable();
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
    [DataRow(1)]
    [DataRow(2)]
    public void Read_AnyTruncationOrExtensionIsRefused(int version)
    {
        byte[] sound = SampleTable.Bytes(version);
        for (int length = 0; length < sound.Length; length++)
        {
            RequireRefused(sound[..length]);
            Assert.ThrowsExactly<TableException>(
                () => TableReader.ReadTable(new Trickle(sound[..length]) { Length = sound.Length }));
        }

        RequireRefused([.. sound, 0]);
        RequireRefused([.. sound, 0, 0, 0, 0]);
    }

    [TestMethod]
    [DataRow(0, 0x7B, "not a control table")]
    [DataRow(1, 3, "format version 3")]
    [DataRow(3, 0, "out of range")]
    [DataRow(4, 8, "do not cover the horizon")]
    [DataRow(8, 4, "too many states")]
    [DataRow(8, 0, "rank does not match")]
    [DataRow(8, 1, "numbers do not match")]
    [DataRow(14, 256, "too many states")]
    [DataRow(16, 0x7F800000, "not finite")]
    [DataRow(18, 0x7FC00000, "not finite")]
    [DataRow(18, 0x7F800000, "limits leaves no value")]
    [DataRow(20, 7, "out of order")]
    [DataRow(23, 4, "do not match their counts")]
    [DataRow(24, 3, "does not exist")]
    [DataRow(24, -1, "does not exist")]
    [DataRow(31, 4, "path that does not exist")]
    [DataRow(31, 3, "numbers do not match")]
    [DataRow(40, -1, "not finite")]
    public void Load_NonsenseUnderAGoodChecksumNamesItsCause(int word, int value, string cause) =>
        RequireCause(1, word, value, cause);

    [TestMethod]
    [DataRow(14, 0, "out of range")]
    [DataRow(15, 255, "too many states")]
    [DataRow(23, 0x41000000, "limits leaves no value")]
    [DataRow(27, 0, "out of range")]
    [DataRow(33, 1, "outside its columns")]
    [DataRow(50, 1, "do not add up")]
    [DataRow(50, 4, "out of range")]
    [DataRow(51, 1, "bias goes on a dead path")]
    [DataRow(51, 2, "does not exist or is dead")]
    [DataRow(53, 0x40000000, "not a share")]
    public void Load_NonsenseInVersion2NamesItsCause(int word, int value, string cause) => RequireCause(2, word, value, cause);

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    public void Load_HostileCountsAllocateLittle(int version)
    {
        foreach (int count in new[] { 255, 1_000_000, 1 << 30, int.MaxValue, -1 })
        {
            for (int word = 5; word < SampleTable.Bytes(version).Length / 4; word++)
            {
                byte[] bytes = SampleTable.With(version, (word, count));
                long before = GC.GetAllocatedBytesForCurrentThread();
                try
                {
                    TableReader.ReadTable(new ArraySource(bytes));
                    Assert.IsGreaterThan(7, word, "No other sizes fit this file.");
                }
                catch (TableException)
                {
                }

                Assert.IsLessThan(32_000, GC.GetAllocatedBytesForCurrentThread() - before, $"word {word} = {count}");
            }
        }
    }

    [TestMethod]
    public void Load_NeedsLittleMoreMemoryThanTheFile()
    {
        byte[] bytes = LargeTable();
        long before = GC.GetAllocatedBytesForCurrentThread();
        TableReader.ReadTable(new ArraySource(bytes));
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
        [
            SampleTable.Bytes(1), SampleTable.Bytes(2),
            .. Enumerable.Range(0, 40)
                .Select(seed => TableWriter.Write(seed < 20 ? RandomDesign.Any(seed) : RandomDesign.Whole(seed)).Bytes),
        ];
        int accepted = 0;
        for (int round = 0; round < rounds; round++)
        {
            var random = new SeededRandom(round);
            byte[] mutant = Mutate(parents[random.Next(parents.Length)], random);
            try
            {
                Exercise(TableReader.ReadTable(new ArraySource(mutant)), random);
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

    private static void RequireCause(int version, int word, int value, string cause)
    {
        byte[] bytes = SampleTable.With(version, (word, value));
        string refusal = Assert.ThrowsExactly<TableException>(() => TableReader.ReadTable(new ArraySource(bytes))).Message;

        Assert.Contains(cause, refusal);
        Assert.Contains("gainc", refusal);
    }

    private static void Exercise(Compensator law, SeededRandom random)
    {
        var regulator = new Regulator(law);
        int steps = ((ControlTable)law.Laws[0].Gains).Steps.Steps, all = law.Header.AllPaths;
        foreach (int step in Enumerable.Range(0, 32).Concat([steps - 1, steps, int.MaxValue, int.MinValue]))
        {
            RandomDesign.State(law.Header.Sensors, random).CopyTo(regulator.Measurement, 0);
            Assert.IsInRange(Regulator.NotFinite, all, regulator.Step(step, random.Chance(0.9), random.Next(all + 1)));
        }
    }

    /// <summary>
    /// Changes words near the start, where the structure is, and keeps the sum of the counts right half the time.
    /// </summary>
    private static byte[] Mutate(byte[] parent, SeededRandom random)
    {
        int[] extremes = [0, 1, -1, 2, 8, 255, 256, 257, 1 << 23, int.MaxValue, int.MinValue, 0x7F800000, 0x7F7FFFFF];
        List<int> words = [.. parent.Chunk(4).Select(word => BinaryPrimitives.ReadInt32LittleEndian(word))];
        for (int edits = 1 + random.Next(3); edits > 0; edits--)
        {
            int at = 3 + random.Next(Math.Min(words.Count - 4, parent[4] == 1 ? 60 : 300)), count = 5 + random.Next(9);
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
        Assert.ThrowsExactly<TableException>(() => TableReader.ReadTable(new ArraySource(bytes)));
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
