namespace Gainc.Design.Tests.Problems;

[TestClass]
public sealed class RefusalTests
{
    [TestMethod]
    [DataRow("0.05", "0", "line 2: samplePeriod: expected a time above zero")]
    [DataRow("0.05", "'20 Hz'", "line 2: samplePeriod: expected a time")]
    [DataRow("'time': 'discrete', ", "", "line 3: plant: the key 'time' is missing")]
    [DataRow("'discrete'", "'continous'", "Did you mean 'continuous'?")]
    [DataRow("[3, 4]", "[3]", "plant.A[2]: expected 2 entries")]
    [DataRow("[3, 4]", "[3, NaN]", "plant.A[2][2]: expected a finite number")]
    [DataRow("[3, 4]", "[3, null]", "MATLAB writes NaN and Inf as null")]
    [DataRow("[3, 4]", "[3, '1,234']", "decimals or thousands")]
    [DataRow("[[1, 2], [3, 4]]", "[1, 2, 3, 4]", "plant.A: expected a square matrix")]
    [DataRow("[[1, 2], [3, 4]]", "''", "plant.A: ")]
    [DataRow("[[1, 2], [3, 4]]", "'[1 2; 3 Inf]'", "row 2, column 2")]
    [DataRow("[[1, 2], [3, 4]]", "'absent.csv'", "line 3: plant.A: The matrix file 'absent.csv' does not exist")]
    [DataRow("[[1, 2], [3, 4]]", @"'model\new.csv'", "In a name write /")]
    [DataRow("'discrete', 'A': [[1,", "'continuous', 'A': [[1e6,", "plant.A: the plant grows past")]
    [DataRow("[5, 6]", "[5, 6, 7]", "plant.B: expected a row for each of the 2 states")]
    [DataRow("[5, 6]", "[[1, 2], [3, 4], [5, 6]]", "Transpose it.")]
    [DataRow("[5, 6]", "[5, 6], 'inputMin': 2, 'inputMax': 1", "plant.inputMin: 'v1' is limited to 2 .. 1")]
    [DataRow("[5, 6]", "[5, 6], 'trim': 3, 'inputMax': 1", "leaves out its trim of 3")]
    [DataRow("[5, 6]", "[5, 6], 'inputMax': -Infinity", "plant.inputMax: expected a finite number")]
    [DataRow("[5, 6]", "[5, 6], 'states': ['a']", "plant.states: expected 2 names")]
    [DataRow("[5, 6]", "[5, 6], 'states': ['a', 'a']", "two states are named 'a'")]
    [DataRow("[5, 6]", "[5, 6], 'noise': -1", "plant.noise: expected a positive semidefinite")]
    [DataRow("'far'", "'NEAR'", "line 4: paths[2]: two paths are named")]
    [DataRow("'far'", "'a\\nb'", "paths[2].name: expected a name of one line")]
    [DataRow("'delay': 2", "'dealy': 2", "paths[2].dealy: unknown key. Did you mean 'delay'?")]
    [DataRow("'delay': 2", "'delay': 0.1", "paths[2].delay: expected a whole number of samples")]
    [DataRow("'delay': 2", "'delay': 0", "paths[2].delay: expected a whole number of samples")]
    [DataRow("'delay': 2", "'delay': 1e12", "past the limit of 256")]
    [DataRow("'delay': 2", "'delay': 254", "paths[2].delay: the augmented state would have 257 entries")]
    [DataRow("0.25", "25", "For a percentage write \"25%\"")]
    [DataRow("0.25", "0.25, 'price': -1", "paths[1].price: expected a price")]
    [DataRow("0.25", "0.25, 'price': NaN", "paths[1].price: expected a finite number")]
    [DataRow("'state': 1", "'state': [[5, 2], [2.1, 3]]", "line 5: cost.state: expected a symmetric matrix, but entry (1, 2) is 2")]
    [DataRow("'state': 1", "'state': [[5e-20, 2e-20], [2.1e-20, 3e-20]]", "symmetric")]
    [DataRow("'state': 1", "'state': [[1, 2], [2, 1]]", "the eigenvalue -1.")]
    [DataRow("'state': 1", "'state': [1e10, -0.01]", "semidefinite")]
    [DataRow("'state': 1", "'state': [1]", "size 2 (the plant's state) or 5 (the augmented state)")]
    [DataRow("'input': 1", "'input': 0", "cost.input: expected a positive definite")]
    [DataRow("'input': 1", "'input': [[1, 1], [1, 1]]", "cost.input: expected a positive definite")]
    [DataRow("'input': 1", "'R': 1", "Did you mean 'input'?")]
    [DataRow("'samplePeriod'", "'Ts'", "Did you mean 'samplePeriod'?")]
    public void Value_Wrong(string old, string replacement, string says) =>
        Assert.Contains(says, Draft.RefusalOf(new Draft().With(old, replacement)));

    [TestMethod]
    [DataRow("'horizn': 10", "p.json, line 6: horizn: unknown key. Did you mean 'horizon'?")]
    [DataRow("'noise': 1", "noise: this key belongs in plant")]
    [DataRow("'SamplePeriod': 1", "line 6: SamplePeriod: this key is also on line 2")]
    [DataRow("'newKey': 1, 'version': 2", "format 2, and this gainc reads formats up to 1")]
    [DataRow("'horizon': 100001", "from 1 to 100000")]
    [DataRow("'horizon': 2.5", "horizon: expected a whole number")]
    [DataRow("'horizon': '1.000'", "decimals or thousands")]
    [DataRow("'horizon': NaN", "horizon: expected a number of samples")]
    [DataRow("'initialState': [1, 2, 3]", "initialState: expected a list of 2")]
    [DataRow("'routing': {'maxPaths': 1}", "dynamic routing only")]
    [DataRow("'routing': {'mode': 'dynamic', 'regions': null}", "or \"exact\"")]
    [DataRow("'routing': {'schedule': [['naer']]}", "routing.schedule[1][1]: no path is named 'naer'. Did you mean 'near'?")]
    [DataRow("'routing': {'schedule': [['far', 'far']]}", "twice")]
    [DataRow("'routing': {'schedule': ['near', 'far']}", "[[\"near\"], [\"far\"]] to take turns")]
    [DataRow("'jointLoss': [{'lost': 'near', 'probability': 0.25}]", "'far' is lost add up to 0, but that path's loss is 0.1")]
    [DataRow("'jointLoss': [{'lost': 'near', 'probability': 0.25}, {'lost': [], 'probability': 0.5}]", "add up to 0.75")]
    [DataRow("'jointLoss': [{'lost': 'near', 'probability': 0.6}, {'lost': 'far', 'probability': 0.6}]", "add up to 1.2")]
    [DataRow("'jointLoss': [{'lost': 'far', 'probability': 0.1}, {'lost': ['far'], 'probability': 0}]", "same lost paths")]
    public void Key_Wrong(string more, string says) => Assert.Contains(says, new Draft { More = more }.Refusal());

    [TestMethod]
    public void Matrix_PastTheLimit() => Assert.Contains(
        "plant.B: the matrix is 1 by 257, and the limit is 256",
        Draft.RefusalOf(new Draft().With("[5, 6]", $"[{string.Join(',', Enumerable.Repeat(1, 257))}]")));

    // Each text breaks off, so only a refusal that comes before its end can name the limit.
    [TestMethod]
    [DataRow("[[", "1,", 600, "")]
    [DataRow("[", "[1],", 200_001, "")]
    [DataRow("'[", "1 ", 300_000, "oops]'")]
    public void Matrix_FarPastTheLimit_IsRefusedUnread(string start, string entry, int count, string end) => Assert.Contains(
        "256", Draft.RefusalOf(new Draft().With("[5, 6]", start + string.Concat(Enumerable.Repeat(entry, count)) + end)));

    [TestMethod]
    public void Paths_PastTheLimit()
    {
        static Draft With(int paths) =>
            new()
            {
                Paths = $"[{string.Join(',', Enumerable.Range(1, paths).Select(i => $"{{'name': 'p{i}', 'delay': 1, 'loss': 0}}"))}]",
            };

        Assert.HasCount(8, With(8).Read().Paths);
        Assert.Contains("9 paths, and the limit is 8", With(9).Refusal());
        Assert.Contains("paths: expected a list of paths", With(0).Refusal());
    }
}
