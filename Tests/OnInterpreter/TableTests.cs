using System;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

[TestClass]
public class TableTests
{
    [TestMethod]
    public void Load_GivesTheLoop()
    {
        TableHeader header = ControlTable.Load(new ArraySource(Vectors.Table())).Header;
        Assert.AreEqual((long)Vectors.TableId, (long)header.Id);
        Assert.AreEqual(50_000, header.SamplePeriodMicros);
        Assert.AreEqual(0, header.Horizon);
        Assert.AreEqual(10, header.AugmentedStates);
        Assert.AreEqual(5, header.Delays[1]);
        Assert.IsTrue(float.IsPositiveInfinity(header.InputMax[0]), "No limit");
        Assert.AreEqual((long)Vectors.TableId, (long)TableReader.ReadHeader(new ArraySource(Vectors.Table())).Id);
    }

    [TestMethod]
    public void Evaluate_MatchesTheCompilersVectors()
    {
        var table = ControlTable.Load(new ArraySource(Vectors.Table()));
        int[] cases = Vectors.Cases();
        float[] commands = new float[2];
        Assert.IsTrue(cases.Length > 0, "No cases");
        for (int at = 0; at < cases.Length; at += 13)
        {
            Assert.AreEqual(
                cases[at + 10], table.Evaluate(at, Bits.ToFloats(cases, at, 10), commands), "The paths of case " + (at / 13));
            Assert.AreEqual(cases[at + 11], Bits.Of(commands[0]), "The first command of case " + (at / 13));
            Assert.AreEqual(cases[at + 12], Bits.Of(commands[1]), "The second command of case " + (at / 13));
        }
    }

    [TestMethod]
    public void Evaluate_NaNTakesTheFirstRegion()
    {
        float[] state = new float[10];
        state[2] = float.NaN;
        Assert.AreEqual(
            Vectors.FirstRegionPaths, ControlTable.Load(new ArraySource(Vectors.Table())).Evaluate(0, state, new float[2]));
    }

    [TestMethod]
    public void Load_RefusesADamagedByte()
    {
        for (int at = 0, length = Vectors.Table().Length; at < length; at += at < 64 ? 3 : 397)
        {
            byte[] table = Vectors.Table();
            table[at] ^= 0x80;
            Assert.IsTrue(IsRefused(table), "Byte " + at);
        }
    }

    [TestMethod]
    public void Load_RefusesATableCutShort()
    {
        byte[] table = Vectors.Table();
        foreach (int length in new[] { 0, 3, 60, table.Length - 4, table.Length - 1 })
        {
            byte[] part = new byte[length];
            Array.Copy(table, 0, part, 0, length);
            Assert.IsTrue(IsRefused(part), "Length " + length);
        }
    }

    private static bool IsRefused(byte[] table)
    {
        try
        {
            ControlTable.Load(new ArraySource(table));
            return false;
        }
        catch (TableException)
        {
            return true;
        }
    }
}
