using System.Diagnostics;
using System.Runtime.Versioning;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
[OSCondition(OperatingSystems.Linux | OperatingSystems.OSX)]
[UnsupportedOSPlatform("windows")]
public sealed class OutputFileTests : IDisposable
{
    private const string Rig = "rig @p.json --virtual-time --samples 5";

    private readonly ScratchFolder _folder = new();

    public OutputFileTests()
    {
        _folder.Write("A.csv", "1.1,0.2\n0,0.9\n");
        _folder.Write("table.bin", "0\n1\n");
        _folder.Write("t.html", "seq,ok\n1,1\n2,0\n3,1\n");
        _folder.Write("p.json", """
            { "samplePeriod": 0.05, "plant": { "time": "discrete", "A": "A.csv", "B": "table.bin" },
              "paths": [{ "name": "a", "delay": 1, "loss": 0.1 }], "cost": { "state": 1, "input": 1 } }
            """);
        Directory.CreateDirectory(_folder.PathOf("deep/er"));
        Directory.CreateSymbolicLink(_folder.PathOf("here"), ".");
        Directory.CreateSymbolicLink(_folder.PathOf("down"), "deep/er");
        File.CreateSymbolicLink(_folder.PathOf("deep/er/up.csv"), "../../A.csv");
        File.CreateSymbolicLink(_folder.PathOf("deep/tradeoff.html"), "../p.json");
        File.CreateSymbolicLink(_folder.PathOf("dangling"), "new.csv");
    }

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow("design @p.json --export @A.csv")]
    [DataRow("design @p.json --export @down/up.csv")]
    [DataRow("design @here/p.json --out @here")]
    [DataRow("design @p.json --out @new --export @new/table.bin")]
    [DataRow("design @p.json --out @new --export @new")]
    [DataRow("run @p.json --virtual-time --out @.")]
    [DataRow("tradeoff @p.json --out @deep")]
    [DataRow(Rig + " --log @A.csv")]
    [DataRow(Rig + " --log @here/here/p.json")]
    [DataRow(Rig + " --log @new.csv --report @dangling")]
    [DataRow(Rig + " --trace @t.html --report @here/t.html")]
    [DataRow("fit @p.json --trace @t.html --plot @A.csv")]
    [DataRow("fit @p.json --trace @t.html --out @t.json")]
    [DataRow("fit @p.json --trace @t.html --out @x --plot @here/x")]
    public void Output_OntoAnInputOrAnotherOutput_IsRefusedAndChangesNothing(string command)
    {
        string[] before = Everything();
        Tool run = Run(command);
        Assert.AreEqual(2, run.ExitCode, run.Error);
        Assert.Contains("would overwrite", run.Error);
        CollectionAssert.AreEqual(before, Everything());
    }

    [TestMethod]
    [DataRow("design @p.json --out @b")]
    [DataRow("design @p.json --out @here/b/controller --emit-csharp")]
    [DataRow("run @p.json --virtual-time --out @b")]
    [DataRow(Rig + " --log @b/key.txt")]
    public void Output_OntoABundlesFile_IsRefused(string command)
    {
        Assert.AreEqual(0, Run("bundle @p.json --board esp32-c3 --out @b").ExitCode);
        string[] before = Everything();
        Assert.Contains("is a bundle", Run(command).Error);
        CollectionAssert.AreEqual(before, Everything());
        Assert.AreEqual(0, Run(Rig + " --log @b/log.csv").ExitCode);
    }

    [TestMethod]
    public void Output_ThroughALink_KeepsTheLinkAndTheFilesRights()
    {
        Assert.AreEqual(0, Run(Rig + " --log @dangling").ExitCode);
        File.SetUnixFileMode(_folder.PathOf("new.csv"), UnixFileMode.UserRead | UnixFileMode.UserWrite);
        Assert.AreEqual(0, Run("design @p.json --export @dangling").ExitCode);
        Assert.AreEqual("new.csv", new FileInfo(_folder.PathOf("dangling")).LinkTarget);
        Assert.StartsWith("{", File.ReadAllText(_folder.PathOf("new.csv")));
        Assert.AreEqual(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_folder.PathOf("new.csv")));
    }

    [TestMethod]
    public async Task Output_IntoAPipe_ReachesItsReader()
    {
        using (var mkfifo = Process.Start("mkfifo", [_folder.PathOf("pipe")]))
        {
            await mkfifo.WaitForExitAsync();
        }

        Task<string> read = Task.Run(() => File.ReadAllText(_folder.PathOf("pipe")));
        Assert.AreEqual(0, Run(Rig + " --log @pipe").ExitCode);
        Assert.StartsWith("k,x1,x2,", await read.WaitAsync(TimeSpan.FromMinutes(1)));
        Assert.AreEqual(0, new FileInfo(_folder.PathOf("pipe")).Length);
    }

    [TestMethod]
    public void Output_ThroughLinksInACircle_IsRefused()
    {
        File.CreateSymbolicLink(_folder.PathOf("new.csv"), "dangling");
        Assert.Contains("circle", Run(Rig + " --log @dangling").Error);
    }

    private Tool Run(string command) =>
        Tool.Run([.. command.Split(' ').Select(word => word.StartsWith('@') ? _folder.PathOf(word[1..]) : word)]);

    private string[] Everything() =>
    [
        .. Directory.EnumerateFileSystemEntries(
                _folder.Root, "*",
                new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint })
            .Order(StringComparer.Ordinal).Select(file => File.Exists(file) ? $"{file} {File.ReadAllText(file)}" : file),
    ];
}
