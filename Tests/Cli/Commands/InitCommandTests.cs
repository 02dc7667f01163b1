using Gainc.Design.Problems;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class InitCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    public void Init_IntoAFolder()
    {
        string written = Tool.Answer("init", _folder.Root).GetProperty("problem").GetString()!;

        Assert.AreEqual(_folder.PathOf("problem.json"), written);
        Assert.HasCount(2, ProblemFile.Load(written).Paths);
        Assert.Contains("json-schema.org", File.ReadAllText(_folder.PathOf("problem.schema.json")));
    }

    [TestMethod]
    public void Init_ReplacesAProblemOnlyWhenForced()
    {
        string mine = _folder.Write("mine.json", "my work");

        Tool refused = Tool.Run("init", mine);

        Assert.AreEqual(2, refused.ExitCode);
        Assert.Contains("--force", refused.Error);
        Assert.AreEqual("my work", File.ReadAllText(mine));
        Tool.Answer("init", mine, "--force");
        Assert.AreEqual("mine", ProblemFile.Load(mine).Name);
    }

    [TestMethod]
    public void Init_KeepsAnotherSchemaAndSaysSo()
    {
        string schema = _folder.Write("problem.schema.json", "{}");

        Assert.AreEqual(1, Tool.Answer("init", _folder.PathOf("a.json")).GetProperty("warnings").GetArrayLength());
        Assert.AreEqual("{}", File.ReadAllText(schema));
        Assert.AreEqual(0, Tool.Answer("init", _folder.PathOf("a.json"), "--force").GetProperty("warnings").GetArrayLength());
    }
}
