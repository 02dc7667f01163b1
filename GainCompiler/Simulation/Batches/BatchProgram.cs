using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Tables;

namespace Gainc.Simulation.Batches;

/// <param name="Paths">The paths to send on: bit i is path i.</param>
/// <param name="Gain">u = K x, with a form for every path's command.</param>
/// <param name="Score">With the offset, how much more this region's piece costs than the first region's.</param>
/// <param name="Offset">The score's constant.</param>
internal sealed record BatchRegion(int Paths, WeightedRow[][] Gain, QuadraticForm Score, float Offset);

/// <param name="Projection">The short state that the scores read, or empty when they read the state itself.</param>
/// <param name="Regions">The least score wins, and the lowest index wins a tie.</param>
internal sealed record BatchStep(WeightedRow[][] Projection, BatchRegion[] Regions);

/// <summary>A <see cref="Decide"/> with its regions as a table would store them. The steps repeat.</summary>
internal sealed record BatchDecision(BatchStep[] Steps, BiasTrigger? Trigger) : Stage;

/// <summary>
/// One sample's stages, cut where the runs of a batch may part: each follows the law for the paths that it believes alive.
/// </summary>
internal sealed record BatchSample(Stage[] Sensing, Stage[][] ControlByLaw, Stage[] Actuating);

/// <summary>
/// A <see cref="SampleProgram"/> in float32, with a row of a <see cref="LaneBank"/> for each of its numbers and some more to work
/// in. Batches on any thread share one.
/// </summary>
internal sealed class BatchProgram
{
    private readonly int[] _lawRows;
    private readonly BatchDecision[] _decisions;

    private BatchProgram(Problem problem, ControlLaw law, Func<int, RegionSet[]> stepsOfLaw)
    {
        Description = new SampleProgram(new Loop(problem), law, limits: true);
        _lawRows = [.. Blocks.Deviation.Places, .. Blocks.InFlight.Places];
        Projection = Blocks.Length;
        Score = Projection + _lawRows.Length;
        _decisions = [.. law.Laws.Select((each, index) => new BatchDecision(Convert(stepsOfLaw(index)), each.BiasTrigger))];
        (First, Later) = (Convert(first: true), Convert(first: false));
        Ending = Convert(Description.Ending, law: 0);
    }

    public SampleProgram Description { get; }

    public Problem Problem => Description.Loop.Problem;

    public LoopBlocks Blocks => Description.Blocks;

    public BatchSample First { get; }

    public BatchSample Later { get; }

    /// <summary>The cost at the end of a finite horizon.</summary>
    public Stage[] Ending { get; }

    /// <summary>The first row of the short state on which a reduced table tests its regions.</summary>
    public int Projection { get; }

    public int Score { get; }

    public int BestScore => Score + 1;

    /// <summary>The cost of the last few samples.</summary>
    public int Cost => Score + 2;

    /// <summary>
    /// How many samples ago the actuator's bias was sent. The next row has the same for the controller's belief.
    /// </summary>
    public int BiasAge => Score + 3;

    /// <summary>The first of as many spare rows as any block has.</summary>
    public int Spare => Score + 5;

    public int Rows => Spare + Blocks.Length;

    public static BatchProgram Of(DesignResult design) => Of(design.Problem, design.Law);

    /// <summary>A law on a loop that need not be the one that it was designed for.</summary>
    public static BatchProgram Of(Problem problem, ControlLaw law) =>
        new(problem, law, index => [.. RegionSet.RoundAll(law.Laws[index].Policy, problem.Plant.Inputs)]);

    /// <summary>The table's own float32 numbers, with its projection if it has one.</summary>
    public static BatchProgram Of(Problem problem, WrittenTable table) =>
        new(problem, table.ToLaw(), index =>
        {
            WrittenLaw law = table.Laws[index];
            return [.. Enumerable.Range(0, law.Steps).Select(step => law.Sets[law.SetIndexAt(step)])];
        });

    private BatchSample Convert(bool first)
    {
        IReadOnlyList<Stage> stages = Description.Stages(0, first);
        int sensing = Description.Sensing(first).Length, control = stages.TakeWhile(stage => stage is not Deliver).Count();
        return new BatchSample(
            Convert(stages.Take(sensing), law: 0),
            [.. _decisions.Select((_, law) => Convert(Description.Stages(law, first).Take(control).Skip(sensing), law))],
            Convert(stages.Skip(control), law: 0));
    }

    private Stage[] Convert(IEnumerable<Stage> stages, int law) =>
    [
        .. stages.Select(stage => stage switch
        {
            Sum sum => LinearForms.Of(sum),
            Charge charge => QuadraticForm.Of(charge),
            Decide => _decisions[law],
            _ => stage,
        }),
    ];

    private BatchStep[] Convert(RegionSet[] sets)
    {
        Dictionary<RegionSet, BatchStep> known = new(ReferenceEqualityComparer.Instance);
        return Array.ConvertAll(sets, set => known.TryGetValue(set, out BatchStep? step) ? step : known[set] = Convert(set));
    }

    private BatchStep Convert(RegionSet set)
    {
        int states = _lawRows.Length, inputs = Problem.Plant.Inputs;
        var projection = new WeightedRow[set.Projection.Length / states][];
        for (int row = 0; row < projection.Length; row++)
        {
            projection[row] = WeightedRow.Form(_lawRows, set.Projection.AsSpan(row * states, states));
        }

        int[] scored = projection.Length > 0 ? [.. Enumerable.Range(Projection, projection.Length)] : _lawRows;
        return new BatchStep(projection, [.. set.Regions.Select(region =>
            new BatchRegion(region.Paths, Gain(region), QuadraticForm.Of(scored, region.Weights), region.Offset))]);

        WeightedRow[][] Gain(TableRegion region)
        {
            var forms = new WeightedRow[Blocks.Commands.Length][];
            for (int row = 0, stored = 0; row < forms.Length; row++)
            {
                bool used = LossLaw.Has(region.Paths, row / inputs);
                forms[row] = used ? WeightedRow.Form(_lawRows, region.Gain.AsSpan(states * stored++, states)) : [];
            }

            return forms;
        }
    }
}
