namespace Gainc.Firmware.Tests.BoardProjects;

[TestClass]
public class DeviceVectorTests
{
    [TestMethod]
    public void Vectors_AreWhatTheDesktopWorksOut()
    {
        string path = Repository.File("Tests/OnInterpreter/Vectors.g.cs"), source = new DeviceVectors().Source().ReplaceLineEndings("\n");
        if (Environment.GetEnvironmentVariable("GAINC_WRITE_VECTORS") is not null)
        {
            File.WriteAllText(path, source);
        }

        Assert.IsTrue(source.Equals(File.ReadAllText(path), StringComparison.Ordinal),
            $"{path} is out of date. Run this test with GAINC_WRITE_VECTORS=1.");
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
}
