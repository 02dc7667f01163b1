using Gainc.Design.CodeGen;
using Gainc.Design.Problems;

namespace Gainc.Firmware.Tests.BoardProjects;

[TestClass]
public class DeviceVectorTests
{
    [TestMethod]
    public void Vectors_AreWhatTheDesktopWorksOut()
    {
        var motor = new MotorVectors();
        RequireCurrent("Vectors.g.cs", new DeviceVectors().Source());
        RequireCurrent("MotorVectors.g.cs", motor.Source());
        RequireCurrent("MotorLaw.g.cs",
            LawGenerator.Generate(motor.Table, ProblemFile.Load(Repository.Example("motor")), "MotorLaw").Source);
    }

    [TestMethod]
    public void MotorVectors_UseEveryLawAndHoldTheReferenceAgainstTheLoad()
    {
        var motor = new MotorVectors();
        Assert.HasCount(3, motor.LawsUsed);
        Assert.IsTrue(motor.Saturated);
        Assert.AreEqual(0, motor.FinalError, 0.02);
        Assert.AreEqual(-MotorVectors.Load, motor.FinalBias, 0.05);
    }

    [TestMethod]
    public void Vectors_ExerciseTheTableAndHoldThePlant()
    {
        var vectors = new DeviceVectors();
        Assert.IsGreaterThanOrEqualTo(5, vectors.RegionsMet.Count);
        CollectionAssert.IsSubsetOf(new[] { 0, 1, 2 }, vectors.Loop.Select(step => step[0]).Distinct().ToArray());
        Assert.IsGreaterThan(10, vectors.Loop.Count(step => (step[0] & step[3]) == 1), "Too few commands are lost.");
        Assert.IsLessThan(50, vectors.LargestLateState);
    }

    private static void RequireCurrent(string file, string source)
    {
        (string path, source) = (Repository.File($"Tests/OnInterpreter/{file}"), source.ReplaceLineEndings("\n"));
        if (Environment.GetEnvironmentVariable("GAINC_WRITE_VECTORS") is not null)
        {
            File.WriteAllText(path, source);
        }

        Assert.IsTrue(source.Equals(File.ReadAllText(path), StringComparison.Ordinal),
            $"{path} is out of date. Run this test with GAINC_WRITE_VECTORS=1.");
    }
}
