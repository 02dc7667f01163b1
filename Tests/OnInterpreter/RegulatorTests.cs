using Gainc.Firmware.Law;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

/// <summary>
/// A motor's run on desktop .NET, with a load, a change of reference, gaps in the measurements, saturation and each path dying
/// in turn. Every number of every sample must come out with the same bits.
/// </summary>
[TestClass]
public class RegulatorTests
{
    [TestMethod]
    public void Step_FromTheTableRepeatsTheDesktopsRun() => Repeat(TableReader.ReadTable(new ArraySource(MotorVectors.Table())));

    [TestMethod]
    public void Step_GeneratedRepeatsTheDesktopsRun() => Repeat(new MotorLaw(new ArraySource(MotorVectors.Table())));

    [TestMethod]
    public void Step_RefusesAMeasurementThatIsNotFinite()
    {
        IControlLaw[] laws =
            { TableReader.ReadTable(new ArraySource(MotorVectors.Table())), new MotorLaw(new ArraySource(MotorVectors.Table())) };
        foreach (IControlLaw law in laws)
        {
            foreach (float wild in new[] { float.NaN, float.PositiveInfinity, float.NegativeInfinity })
            {
                var regulator = new Regulator(law);
                Assert.AreEqual(3, regulator.Step(0, true, 3));
                Assert.IsFalse(regulator.SetReference(new[] { wild }, 0), "Such a reference");
                regulator.Measurement[0] = wild;
                Assert.AreEqual(Regulator.NotFinite, regulator.Step(1, true, 3));
            }
        }
    }

    private static void Repeat(IControlLaw law)
    {
        var regulator = new Regulator(law);
        int[] run = MotorVectors.Run();
        int step = 0;
        for (int at = 0; at < run.Length; step++)
        {
            if (step == MotorVectors.ReferenceStep)
            {
                Assert.IsTrue(
                    regulator.SetReference(new float[] { MotorVectors.Reference }, MotorVectors.RampSamples), "The reference");
            }

            int skipped = run[at++], measured = run[at++], alive = run[at++];
            regulator.Skip(skipped);
            regulator.Measurement[0] = Bits.ToFloat(run[at++]);
            Assert.AreEqual(run[at++], regulator.Step(step, measured == 1, alive), "The paths of step " + step);
            foreach (float[] values in new[] { regulator.Commands, regulator.Bias, regulator.Estimate, regulator.Reference })
            {
                foreach (float value in values)
                {
                    Assert.AreEqual(run[at++], Bits.Of(value), "A number of step " + step);
                }
            }
        }

        Assert.AreEqual(MotorVectors.Steps, step);
    }
}
