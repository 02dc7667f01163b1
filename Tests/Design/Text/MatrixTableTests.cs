using Gainc.Design.Text;

namespace Gainc.Design.Tests.Text;

[TestClass]
public sealed class MatrixTableTests
{
    [TestMethod]
    [DataRow("1.125,-0.5\n0,1234.5\n")]
    [DataRow("1.125, -0.5,\r\n\r\n0, 1234.5,\r\n,,\r\n")]
    [DataRow("1,125;-0,5\r0;1234,5")]
    [DataRow("1,125;\u22120,5\n0;1.234,50")]
    [DataRow("1,125;-5,0E-01\n0;1\u00A0234,5")]
    [DataRow("1,125;-0.5\n0;1234,5")]
    [DataRow("1.125;-0.5\n0;1234.5")]
    [DataRow("1,125\t-0,5\n0\t1234,5")]
    [DataRow("1,125 -0,5\n0 1234,5")]
    [DataRow("\"1,125\",\"-0,5\"\n0,\"1234,5\"")]
    [DataRow("1.125,-0.5\n0,\"1,234.5\"")]
    [DataRow("# numpy\n1.125000e+00 -5.000000e-01\n0.000000e+00 1.234500e+03\n")]
    [DataRow("   1.125\t  -0.5 % first\n   0   1234.5\n")]
    [DataRow("```csv\n1.125,-0.5\n0,1234.5\n```")]
    [DataRow("1.125, -0.5;\n0, 1234.5;")]
    [DataRow("Plant A; exported\n\nx1,x2\n1.125,-0.5\n0,1234.5")]
    [DataRow(";;\n;x1;x2\n;1,125;-0,5\n;0;1234,5")]
    [DataRow(",x1,x2\nx1,1.125,-0.5\nx2,0,1234.5")]
    [DataRow(",0,1\n0,1.125,-0.5\n1,0.0,1234.5")]
    [DataRow(",a,b\n0,1.125,-0.5\n1,0.0,1234.5")]
    [DataRow("% model\nA = [1.125, ...\n -0.5 % row 1\n 0 1234.5];")]
    [DataRow("[[ 1.125\n -0.5 ]\n [ 0. 1234.5 ]]")]
    [DataRow("[[1.125, -0.5], [0, 1234.5]]")]
    [DataRow("[1.125 0; -.5 1234.5]'")]
    [DataRow(">> A\n\nA =\n\n    1.1250   -0.5000\n         0 1234.5000\n\n>> ")]
    [DataRow("A =\n\n   1.0e+03 *\n\n   0.001125  -0.000500\n          0   1.234500")]
    [DataRow("sys.A =\n   1.0e-01 *\n  Column 1\n   11.25\n   0\n  Column 2\n   -5\n   12345")]
    [DataRow("octave:3> A\nA =\n\n Columns 1 through 1:\n\n   1.1250\n   0\n\n Column 2:\n\n  -5.0000e-01\n   1.2345e+03")]
    [DataRow("A = 2×2\n    1.1250   -0.5000\n         0 1234.5000")]
    [DataRow("julia> A\n2×2 Matrix{Float64}:\n 1.125    -0.5\n 0.0    1234.5")]
    [DataRow("2×2 UpperTriangular{Float64, Matrix{Float64}}:\n 1.125    -0.5\n  ⋅     1234.5")]
    [DataRow(">>> A\narray([[ 1.1250e+00, -5.0000e-01],\n       [ 0.0000e+00,  1.2345e+03]])")]
    [DataRow("Out[7]: \narray([[1.125, -0.5],\n       [0., 1234.5]], dtype=float32)")]
    [DataRow("A = np.array([[1.125, -0.5], [0, 1234.5]])")]
    [DataRow("A =\n[[1.125 -0.5]\n [0. 1234.5]]")]
    public void Parse_AsPeopleSaveIt(string text)
    {
        double[][] rows = MatrixTable.Parse(text).Single().Rows;

        Assert.HasCount(2, rows);
        CollectionAssert.AreEqual(new[] { 1.125, -0.5, 0, 1234.5 }, rows.SelectMany(row => row).ToArray());
    }

    [TestMethod]
    [DataRow("0.5\n\"1,234\"")]
    [DataRow("0,5\n1\u00A0234,0")]
    public void Parse_OneColumnWithThousands(string text) =>
        CollectionAssert.AreEqual(new[] { 0.5, 1234 }, MatrixTable.Parse(text).Single().Rows.Select(
            row => row.Single()).ToArray());

    [TestMethod]
    public void Parse_Diagonal() =>
        CollectionAssert.AreEqual(new[] { 2.0, 0, 0, 3 }, MatrixText.Parse("diag([2, 3])").SelectMany(row => row).ToArray());

    [TestMethod]
    [DataRow("", "no numbers")]
    [DataRow("1.0,2\n3", "line 2 has 1 entries")]
    [DataRow("1.0,,2\n3,4,5", "line 1, column 2: expected a number, but found an empty cell")]
    [DataRow("1.0,O.5\n3,4", "line 1, column 2")]
    [DataRow("#DIV/0!,1.5\n#DIV/0!,2", "line 1, column 1")]
    [DataRow("NA,1.5\nNA,2", "line 1, column 1")]
    [DataRow("1,234\t2\n3\t4", "decimals or thousands")]
    [DataRow("1,5;1.234\n3;4", "decimals or thousands")]
    [DataRow("1.5,2+3i\n3,4", "'2+3i'")]
    [DataRow("1,05,2,5\n3,5,4,5", "cut at its decimal comma")]
    [DataRow("[1 - 2]", "'-'")]
    [DataRow("[1 2]*3", "expressions are not evaluated")]
    [DataRow("[0,05; 1,25]", "decimals with a point")]
    [DataRow("[1 2; 3]", "row 2 has 1 entries")]
    [DataRow("A =\n 1 2\nB =\n 3 4", "second matrix")]
    [DataRow("A =\n Columns 1 and 2:\n 1 2\n Columns 5 and 6:\n 3 4", "Copy the whole")]
    [DataRow("A =\n Columns 8 through 9\n 1 2", "Copy the whole")]
    [DataRow("3×2 Matrix{Float64}:\n 1.0  2.0\n 3.0  4.0", "but 2 by 2 follow")]
    [DataRow("9×9 Matrix{Float64}:\n 1.0  …  2.0\n ⋮  ⋱", "left entries out")]
    [DataRow("[[1. 2.]\n ...\n [3. 4.]]", "left entries out")]
    [DataRow("array([[1., 2., ..., 4.]])", "left entries out")]
    public void Parse_Refusals(string text, string says) =>
        Assert.Contains(says, Assert.ThrowsExactly<FormatException>(() => MatrixTable.Parse(text)).Message);
}
