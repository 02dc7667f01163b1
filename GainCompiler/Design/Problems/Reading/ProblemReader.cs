using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>Turns the JSON of a problem file into a checked problem.</summary>
internal sealed class ProblemReader
{
    private readonly JsonFields _root;
    private readonly List<string> _warnings = [];

    public ProblemReader(JsonItem root)
    {
        JsonFields.CheckVersion(root, ProblemFile.Version);
        _root = Keys.Of(root, Keys.Root);
        Matrices = new MatrixReader(_warnings);
    }

    public MatrixReader Matrices { get; }

    public Problem Read()
    {
        double period = _root.Required("samplePeriod", "the sample period in seconds").Seconds();
        var plant = new PlantReader(_root.Required("plant", "the plant, as an object with time, A and B"), Matrices, period);
        var network =
            new PathReader(_root.Required("paths", "a list of paths, each with name, delay and loss"), period, _warnings);

        // Sizes are checked before any work that grows with them.
        int augmentedStates = network.CountAugmentedStates(plant.ModelStates, plant.Inputs);
        var cost = new CostReader(
            _root.Required("cost", "the weights, as an object with state and input"),
            Matrices, plant.States, augmentedStates, plant.Inputs, network.Paths.Count);
        return new Problem
        {
            Name = _root.Optional("name")?.LabelOrNull() ?? Path.GetFileNameWithoutExtension(_root.Owner.File),
            SamplePeriodSeconds = period,
            Paths = network.Paths,
            JointLoss = _root.Optional("jointLoss") is { } table ? JointLossReader.Read(table, network) : null,
            StateWeight = cost.State,
            TerminalWeight = cost.Terminal,
            InputWeight = cost.Input,
            AppliedWeight = cost.Applied,
            CrossWeight = cost.Cross,
            Horizon = ReadHorizon(_root.Optional("horizon")),
            InitialState = Matrices.ReadVector(_root.Optional("initialState"), plant.States, "state", unset: 1),
            Routing = RoutingReader.Read(_root.Optional("routing"), network, _warnings),
            Plant = plant.Read(),
            Warnings = _warnings,
        };
    }

    private static int? ReadHorizon(JsonItem? horizon)
    {
        if (horizon is null || horizon.IsInfinity())
        {
            return null;
        }

        return Numeral.TryParse(horizon.Text, out double samples) && samples is >= 1 and <= Problem.MaxHorizon
            ? horizon.Integer(1, Problem.MaxHorizon)
            : throw horizon.Expected($"a number of samples from 1 to {Problem.MaxHorizon}, or \"infinite\"");
    }
}
