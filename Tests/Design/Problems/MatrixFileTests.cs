using Gainc.Design.Problems;

namespace Gainc.Design.Tests.Problems;

/// <summary>Matrix files beside a problem, where the shape that is needed can settle what the text cannot.</summary>
[TestClass]
public sealed class MatrixFileTests
{
    [TestMethod]
    [DataRow("0,5\n1,05\n")]
    [DataRow("sep=;\n0,5\n1,05\n")]
    [DataRow("0.5,1.05\n")]
    [DataRow("0\n0.5\n1.05\n")]
    public void B_OneColumn(string text) => Draft.AssertRows([[0.5], [1.05]], Load("[5, 6]", text).Plant.B);

    [TestMethod]
    public void B_DecimalCommasOrTwoInputsIsRefused()
    {
        string refusal = Assert.ThrowsExactly<BadInputException>(() => Load("[5, 6]", "0,5\n1,5\n")).Message;

        Assert.Contains("could be a 2 by 2 matrix or a 2 by 1 matrix", refusal);
        Draft.AssertRows([[0, 5], [1, 5]], Load("[5, 6]", "sep=,\n0,5\n1,5\n").Plant.B);
    }

    [TestMethod]
    public void RowNumbers_AreNeverTakenForAnInput()
    {
        Assert.Contains(
            "numbers the rows",
            Assert.ThrowsExactly<BadInputException>(() => Load("[5, 6]", "row,b\n1,0.5\n2,0.7")).Message);
        Draft.AssertRows([[0.5, 1], [0.7, 0]], Load("[[1, 2], [3, 4]]", "row,a,b\n1,0.5,1\n2,0.7,0").Plant.A);
    }

    [TestMethod]
    public void B_FirstRowLikeAHeadingIsKept() => Draft.AssertRows([[0, 1], [2.5, 3]], Load("[5, 6]", "0,1\n2.5,3\n").Plant.B);

    [TestMethod]
    public void B_IdentityIsTakenWithAWarning()
    {
        Problem problem = Load("[5, 6]", "1,0\n0,1\n");

        Draft.AssertRows([[1, 0], [0, 1]], problem.Plant.B);
        Assert.Contains("sep=", problem.Warnings.Single());
    }

    [TestMethod]
    public void A_WholeNumbersAreSettledByBeingSquare()
    {
        Problem problem = Load("[[1, 2], [3, 4]]", "0,5\n1,5\n");

        Draft.AssertRows([[0, 5], [1, 5]], problem.Plant.A);
        Assert.IsEmpty(problem.Warnings);
    }

    [TestMethod]
    public void A_PandasHeadingIsSkippedWithAWarning()
    {
        Problem problem = Load("[[1, 2], [3, 4]]", "0,1\n1.5,2.0\n3.0,4.0\n");

        Draft.AssertRows([[1.5, 2], [3, 4]], problem.Plant.A);
        Assert.Contains("pandas", problem.Warnings.Single());
    }

    [TestMethod]
    public void Refusal_NamesBothFiles()
    {
        string refusal = Assert.ThrowsExactly<BadInputException>(() => Load("[[1, 2], [3, 4]]", "1.0,2\n3,oops\n")).Message;

        Assert.Contains("p.json, line 3: plant.A: in '", refusal);
        Assert.Contains("m.csv', line 2, column 2: expected a number, but found 'oops'", refusal);
    }

    private static Problem Load(string replacedMatrix, string text)
    {
        using var folder = new ScratchFolder();
        Directory.CreateDirectory(folder.PathOf("data"));
        folder.Write("data/m.csv", text);
        return ProblemFile.Load(folder.Write("p.json", new Draft().With(replacedMatrix, @"'data\\m.csv'")));
    }
}
