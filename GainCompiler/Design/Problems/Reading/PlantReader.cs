using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>Reads `plant`. Its size is known at once; it is sampled only when asked for.</summary>
internal sealed class PlantReader
{
    private readonly JsonFields _fields;
    private readonly MatrixReader _matrices;
    private readonly bool _continuous;
    private readonly JsonItem _aItem;
    private readonly Matrix _a;
    private readonly Matrix _b;
    private readonly double _periodSeconds, _deadSamples;

    public PlantReader(JsonItem plant, MatrixReader matrices, double periodSeconds)
    {
        _fields = Keys.Of(plant, Keys.Plant);
        (_matrices, _periodSeconds) = (matrices, periodSeconds);
        _continuous = _fields.Required("time", "\"continuous\" for dx/dt = Ax + Bv, or \"discrete\" for x(k+1) = Ax + Bv")
            .Choice("discrete", "continuous") == "continuous";
        _aItem = _fields.Required("A", "the state matrix, as a list of rows");
        _a = matrices.Read(_aItem, "a square matrix", a => a.RowCount == a.ColumnCount);

        // MATLAB writes rows and columns alike as flat lists, so only the number of states tells which is meant.
        Matrix b = matrices.Read(
            _fields.Required("B", "the input matrix, as a list of rows"),
            $"a row for each of the {States} states of plant.A, and a column for each input",
            b => b.RowCount == States || (b.RowCount == 1 && b.ColumnCount == States));
        _b = b.RowCount == States ? b : b.Transpose();
        _deadSamples = _fields.Optional("deadTime") is { } deadTime ? ReadDeadSamples(deadTime) : 0;
    }

    public int States => _a.RowCount;

    public int Inputs => _b.ColumnCount;

    public int ModelStates => States + (Inputs * (int)Math.Ceiling(_deadSamples));

    public Plant Read()
    {
        (Matrix a, Matrix b) = _continuous ? ZeroOrderHold.Sample(_a, _b, _periodSeconds) : (_a, _b);
        if (!a.ForAll(double.IsFinite) || !b.ForAll(double.IsFinite))
        {
            throw _aItem.Error($"the plant grows past the range of numbers in one period of {Numeral.Show(_periodSeconds)} s. "
                + "Check its units, and that samplePeriod is in seconds.");
        }

        Plant bare = Plant.FromDiscrete(a, b);
        Plant plant = bare with
        {
            Noise = _fields.Optional("noise") is { } noise
                ? Weight.Semidefinite(_matrices, noise, new WeightSize(States, "the plant's state"))
                : bare.Noise,
            DeadTime = new DeadTime((int)_deadSamples, double.IsInteger(_deadSamples)
                ? null
                : b - ZeroOrderHold.Sample(_a, _b, (Math.Ceiling(_deadSamples) - _deadSamples) * _periodSeconds).B),
            SetPoint = _matrices.ReadVector(_fields.Optional("setPoint"), States, "state", unset: 0),
            Trim = _matrices.ReadVector(_fields.Optional("trim"), Inputs, "input", unset: 0),
            InputMin = _matrices.ReadVector(_fields.Optional("inputMin"), Inputs, "input", unset: double.NegativeInfinity),
            InputMax = _matrices.ReadVector(_fields.Optional("inputMax"), Inputs, "input", unset: double.PositiveInfinity),
            StateSignals = ReadSignals(_fields.Optional("states"), bare.StateSignals, "state"),
            InputSignals = ReadSignals(_fields.Optional("inputs"), bare.InputSignals, "input"),
        };
        CheckLimits(plant);
        return new SensingReader(_fields, _matrices, plant).Read();
    }

    private double ReadDeadSamples(JsonItem item)
    {
        bool isTime = Numeral.TryParse(item.Text, out double seconds) || Numeral.TryParseSeconds(item.Text, out seconds);
        double samples = isTime && seconds >= 0
            ? seconds / _periodSeconds
            : throw item.Expected("a time of zero or more, in seconds (0.08) or with a unit (\"80 ms\")");
        string stated = $"{Numeral.Show(seconds)} s is {Numeral.Show(samples)} samples";

        // 0.12 s / 0.04 s must be 3 whichever way the division rounds.
        samples = Math.Abs(samples - Math.Round(samples)) <= 1e-9 * samples ? Math.Round(samples) : samples;
        if (States + (Inputs * (samples + 1)) > Problem.MaxAugmentedStates)
        {
            throw item.Error($"{stated}, which is past the limit of {Problem.MaxAugmentedStates} augmented states. "
                + "Use a longer sample period, or give the unit if these are not seconds, as in \"80 ms\".");
        }

        return _continuous || double.IsInteger(samples)
            ? samples
            : throw item.Error($"{stated}, and a discrete plant does not say what happens between samples. "
                + "Give a whole number of sample periods, or the plant in continuous time.");
    }

    private void CheckLimits(Plant plant)
    {
        for (int i = 0; i < Inputs; i++)
        {
            (double min, double trim, double max) = (plant.InputMin[i], plant.Trim[i], plant.InputMax[i]);
            string range =
                $"{Spelling.Quote(plant.InputSignals[i].Name)} is limited to {Numeral.Show(min)} .. {Numeral.Show(max)}";
            if (min >= max)
            {
                throw _fields.Written("inputMin")!.Error($"{range}. Make inputMin less than inputMax.");
            }

            if (trim < min || trim > max)
            {
                throw _fields.Written(trim < min ? "inputMin" : "inputMax")!.Error(
                    $"{range}, which leaves out its trim of {Numeral.Show(trim)}. "
                        + "Limits apply to the whole output: widen them or set plant.trim.");
            }
        }
    }

    private static IReadOnlyList<Signal> ReadSignals(JsonItem? list, IReadOnlyList<Signal> unnamed, string kind)
    {
        if (list is null)
        {
            return unnamed;
        }

        IReadOnlyList<JsonItem> items = list.AsList();
        if (items.Count != unnamed.Count)
        {
            throw list.Error($"expected {unnamed.Count} names, one for each {kind}, but found {items.Count}.");
        }

        var signals = new List<Signal>();
        foreach (JsonItem item in items)
        {
            JsonFields? fields = item.Kind == JsonKind.Object ? item.Fields(Keys.Signal) : null;
            string name = (fields?.Required("name", $"the name of the {kind}") ?? item).Label();
            if (signals.Exists(other => other.Name == name))
            {
                throw item.Error($"two {kind}s are named {Spelling.Quote(name)}. Give each its own name.");
            }

            signals.Add(new Signal(name, fields?.Optional("unit")?.LabelOrNull() ?? ""));
        }

        return signals;
    }
}
