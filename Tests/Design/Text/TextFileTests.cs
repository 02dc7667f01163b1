using System.Text;
using Gainc.Design.Text;

namespace Gainc.Design.Tests.Text;

[TestClass]
public sealed class TextFileTests : IDisposable
{
    private const string Content = "Höhe;20 €\r\n1;2\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestMethod]
    [DataRow(65001)]
    [DataRow(1200)]
    [DataRow(1201)]
    [DataRow(12000)]
    [DataRow(12001)]
    [DataRow(1252)]
    public void Read_EachEncodingWithAndWithoutItsMark(int codePage)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        foreach (byte[] mark in new[] { [], encoding.GetPreamble() })
        {
            string path = _folder.PathOf($"{mark.Length}.txt");
            File.WriteAllBytes(path, [.. mark, .. encoding.GetBytes(Content)]);

            Assert.AreEqual(Content, TextFile.ReadAll(path, "file", out bool guessed));
            Assert.AreEqual(codePage == 1252, guessed);
            using TextReader reader = TextFile.Open(path, "file");
            Assert.AreEqual(Content, reader.ReadToEnd());
        }
    }

    [TestMethod]
    public void Open_LegacyByteLateInUtf8()
    {
        string text = new string('x', (64 << 10) - 1) + "€ and 5 ";
        File.WriteAllBytes(_folder.PathOf("long.txt"), [.. Encoding.UTF8.GetBytes(text), 0xB5, (byte)'s', 0xE9]);

        using TextReader reader = TextFile.Open(_folder.PathOf("long.txt"), "trace");

        Assert.AreEqual(text + "µsé", reader.ReadToEnd());
    }

    [TestMethod]
    [DataRow("PK\u0003\u0004rest", "workbook")]
    [DataRow("MATLAB 5.0 MAT-file, Platform", "MAT-file")]
    [DataRow("\u0001\u0002\0\0\0\u0003\u0004", "not text")]
    public void Open_BinaryIsNamed(string content, string says) =>
        Assert.Contains(says, Refusal(_folder.Write("data.csv", content)));

    [TestMethod]
    public void Open_NoSuchFile()
    {
        _folder.Write("trace.csv.txt", "");

        Assert.Contains("does not exist. Did you mean 'trace.csv.txt'?", Refusal(_folder.PathOf("trace.csv")));
        Assert.Contains("does not exist", Refusal(_folder.PathOf("no/such.csv")));
        Assert.Contains("is a folder", Refusal(_folder.Root));
        Assert.Contains("name of the trace is empty", Refusal(""));
    }

    private static string Refusal(string path) =>
        Assert.ThrowsExactly<BadInputException>(() => TextFile.Open(path, "trace")).Message;
}
