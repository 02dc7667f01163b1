using System.Text.Json;
using CsCheck;
using Gainc.Design.Text;

namespace Gainc.Design.Tests.Text;

[TestClass]
public sealed class JsonTextTests
{
    [TestMethod]
    public void Parse_AgreesWithSystemTextJson() => Gen
        .Select(Gen.String[Gen.Char[' ', '\uD7FF']], Gen.Double.Where(double.IsFinite)).Array[500]
        .Sample(
        pairs =>
        {
            foreach ((string text, double number) in pairs)
            {
                JsonItem list = JsonText.Parse(JsonSerializer.Serialize(new object[] { text + "\"\\/\n\t😀", number }), "f");

                Assert.AreEqual(text + "\"\\/\n\t😀", list.Items[0].Verbatim());
                Assert.AreEqual(number, list.Items[1].Number());
            }
        },
        seed: "0N0XIzNsQ0O2",
        iter: 1);

    [TestMethod]
    [DataRow("\n")]
    [DataRow("\r\n")]
    [DataRow("\r")]
    public void Parse_CountsLines(string end)
    {
        string text = string.Join(end, "// one", "{ /* two", "three */ 'a': [1,", "“b”] }");

        JsonItem entry = JsonText.Parse(text, "f").Items[0].Items[1];

        Assert.AreEqual((4, "a[2]", "b", "“b”"), (entry.Line, entry.Key, entry.Text, text[entry.Span]));
    }

    [TestMethod]
    [DataRow(" // nothing", "f is empty")]
    [DataRow("{\"a\": 1\n\"b\": 2}", "line 2: a: expected ',' or '}'")]
    [DataRow("{\"a\": [1,\n2}", "expected ']' to close the bracket on line 1")]
    [DataRow("{\"a\": [1 2; 3 4]}", "MATLAB-style matrix goes in quotes")]
    [DataRow("{\"a\": [1,,2]}", "a[2]: expected a value")]
    [DataRow("{\"a\": [0,05]}", "Write decimals with a point")]
    [DataRow("{\"a\": 0,25}", "Write decimals with a point")]
    [DataRow("{\"a\": 25%}", "go in quotes")]
    [DataRow("{\"a\" 1}", "expected ':' after 'a'")]
    [DataRow("{\"a\": \"b\n}", "line 1: a: the quote")]
    [DataRow("{\"a\": \"C:\\data\"}", "In a file name write /")]
    [DataRow("{} {}", "after the end")]
    [DataRow("{ /* ", "never ends")]
    public void Parse_Refusals(string text, string says) =>
        Assert.Contains(says, Assert.ThrowsExactly<BadInputException>(() => JsonText.Parse(text, "f")).Message);

    [TestMethod]
    public void Parse_DeepNestingIsRefused() =>
        Assert.ThrowsExactly<BadInputException>(() => JsonText.Parse(new string('[', 100_000), "f"));

    [TestMethod]
    public void Probability_PercentIsTheSameDouble() => Assert.AreEqual(0.007, JsonText.Parse("\"0.7%\"", "f").Probability());

    [TestMethod]
    [DataRow("horizn", "horizon")]
    [DataRow("lsos", "loss")]
    [DataRow("lossRate", "loss")]
    [DataRow("colour", null)]
    public void Spelling_Nearest(string typed, string? meant) =>
        Assert.AreEqual(meant, Spelling.Nearest(typed, ["name", "loss", "horizon"]));
}
