using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>
/// Reads what the controller sees of the plant and is asked to hold: sensors, the load, references and state limits.
/// </summary>
internal sealed class SensingReader(JsonFields fields, MatrixReader matrices, Plant plant)
{
    public Plant Read()
    {
        Matrix? c = ReadRows("C", "sensor"), tracked = ReadRows("tracked", "tracked output");
        int references = tracked?.RowCount ?? 0;
        if (tracked is null && (fields.Optional("referenceMin") ?? fields.Optional("referenceMax")) is { } range)
        {
            throw range.Error("this is the range of a reference, and there is none. Name the outputs that follow it in "
                + "plant.tracked.");
        }

        Plant read = plant with
        {
            C = c,
            SensorNoise = ReadCovariance("sensorNoise", new WeightSize(c?.RowCount ?? plant.States, "the sensors")),
            LoadDrift = ReadLoadDrift(),
            Tracked = tracked,
            ReferenceMin = ReadLimit("referenceMin", references, "tracked output", double.NegativeInfinity),
            ReferenceMax = ReadLimit("referenceMax", references, "tracked output", double.PositiveInfinity),
            StateMin = ReadLimit("stateMin", plant.States, "state", double.NegativeInfinity),
            StateMax = ReadLimit("stateMax", plant.States, "state", double.PositiveInfinity),
        };
        RequireInside("state", read.StateSignals, read.StateMin, read.SetPoint, read.StateMax, mayTouch: false);
        if (tracked is not null)
        {
            Vector centre = tracked * read.SetPoint;
            RequireInside("reference", read.TrackedSignals, read.ReferenceMin, centre, read.ReferenceMax, mayTouch: true);
        }

        return read;
    }

    private Matrix? ReadRows(string key, string eachFor)
    {
        if (fields.Optional(key) is not { } item)
        {
            return null;
        }

        List<string> names = [.. plant.StateSignals.Select(signal => signal.Name)];
        IReadOnlyList<JsonItem> entries = item.AsList();
        bool named = item.Kind == JsonKind.List
            ? entries.Any(entry => entry.Kind == JsonKind.String && !Numeral.TryParse(entry.Text, out _) && entry.Text.Any(
                char.IsLetter))
            : item.Kind == JsonKind.String && names.Contains(item.Text.Trim());
        Matrix rows = named
            ? Matrix.Build.DenseOfRowVectors(entries.Select(entry => Pick(entry, names)))
            : matrices.Read(
                item,
                $"a row for each {eachFor} with a column for each of the {plant.States} states, or a list of the states' names",
                matrix => matrix.ColumnCount == plant.States);
        return rows.RowAbsoluteSums().Find(sum => sum == 0) is var (row, _)
            ? throw item.Error($"row {row + 1} is all zeros, so that {eachFor} sees nothing. Correct it or remove it.")
            : rows;
    }

    private static Vector Pick(JsonItem entry, List<string> names) => names.IndexOf(entry.Label()) is >= 0 and var state
        ? Vector.Build.Dense(names.Count, i => i == state ? 1 : 0)
        : throw entry.Error($"no state is named {Spelling.Quote(entry.Text)}. {Spelling.Suggest(entry.Text, names)}");

    private Matrix? ReadCovariance(string key, WeightSize size) =>
        fields.Optional(key) is { } item && Weight.Semidefinite(matrices, item, size) is var read
            && read.Exists(entry => entry != 0)
            ? read
            : null;

    private Matrix? ReadLoadDrift() => fields.Optional("loadDrift") is not { } item
        ? null
        : ReadCovariance("loadDrift", new WeightSize(plant.Inputs, "the inputs")) ?? throw item.Error(
            "a load that never drifts is never estimated. Give the square of how far it may move in a sample, "
            + "such as 1e-6, or remove this key. A larger drift rejects a load sooner, and passes more sensor noise.");

    private Vector? ReadLimit(string key, int length, string eachFor, double none) =>
        fields.Optional(key) is { } item ? matrices.ReadVector(item, length, eachFor, none) : null;

    private void RequireInside(string kind, IReadOnlyList<Signal> signals, Vector? min, Vector centre, Vector? max, bool mayTouch)
    {
        for (int i = 0; i < centre.Count; i++)
        {
            foreach ((string key, double? limit, int side) in new[] { ($"{kind}Min", min?[i], -1), ($"{kind}Max", max?[i], 1) })
            {
                if (side * (limit - centre[i]) is { } room && (room < 0 || (room == 0 && !mayTouch)))
                {
                    throw fields.Written(key)!.Error(
                        $"the limit of {Spelling.Quote(signals[i].Name)} is {Numeral.Show(limit!.Value)}, which leaves no room for its set "
                        + $"point of {Numeral.Show(centre[i])}. Limits include the set point: widen them, or change "
                        + "plant.setPoint.");
                }
            }
        }
    }
}
