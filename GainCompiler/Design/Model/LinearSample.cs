using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>What must be settled about a sample for it to be linear.</summary>
/// <param name="Arrivals">For each path, the share of its due command that arrives.</param>
/// <param name="Gain">K, or null for no commands.</param>
internal sealed record SampleCase(double[] Arrivals, Matrix? Gain = null)
{
    /// <summary>Samples since the run began. The default is long after the start.</summary>
    public int Step { get; init; } = int.MaxValue;

    /// <summary>The age of the bias that the actuator takes, or 0 if it keeps its own.</summary>
    public int HeldBias { get; init; }

    /// <summary>The same for the bias that the controller believes in.</summary>
    public int BelievedBias { get; init; }
}

/// <summary>
/// A sample as matrices, found by carrying out its stages on rows of coefficients in place of numbers. The columns are the state,
/// the sample's standard normal numbers, and then a nudge to each of some chosen blocks. Limits are left out.
/// </summary>
internal sealed class LinearSample
{
    private readonly SampleProgram _program;
    private readonly double[]?[] _rows;
    private readonly Block[] _nudged;
    private double[]?[] _charged = [], _lawState = [];

    /// <param name="nudged">
    /// Signals whose effect is wanted. Each gets columns of its own, which add to it as it is worked out.
    /// </param>
    /// <param name="ending">The stages at the end of a horizon, in place of a sample.</param>
    public LinearSample(SampleProgram program, SampleCase given, Block[]? nudged = null, bool ending = false)
    {
        (_program, _nudged, _rows) = (program, nudged ?? [], new double[program.Blocks.Length][]);
        States = program.Blocks.State.Length;
        Noises = program.Stages(0, first: false).OfType<Draw>().Sum(draw => draw.Target.Length);
        Columns = States + Noises + _nudged.Sum(block => block.Length);
        Nudge(program.Blocks.State, 0);
        if (program.Law is null)
        {
            Finish(program.Blocks.Commands);
        }

        int noise = States;
        foreach (Stage stage in ending ? program.Ending : program.Stages(0, first: given.Step == 0))
        {
            if (stage is Draw draw)
            {
                Nudge(draw.Target, (noise += draw.Target.Length) - draw.Target.Length);
            }
            else
            {
                CarryOut(stage, given);
            }
        }

        MeasureFromLoad();
    }

    public int States { get; }

    public int Noises { get; }

    public int Columns { get; }

    /// <summary>The next state.</summary>
    public Matrix Next => Rows(_program.Blocks.State);

    /// <summary>The numbers that the sample's cost weighs.</summary>
    public Matrix Charged => ToMatrix(_charged);

    /// <summary>What the gain acts on.</summary>
    public Matrix LawState => ToMatrix(_lawState);

    /// <summary>
    /// A quantity that is affine in the arrivals has the second moments of its value at their mean, plus those of its change
    /// along
    /// each of these directions, which are a factor of their covariance.
    /// </summary>
    /// <param name="patterns">Their probabilities need not add up to 1.</param>
    public static (double[] Mean, List<double[]> Directions) Moments(IReadOnlyList<LossPattern> patterns, int paths)
    {
        double total = patterns.Sum(pattern => pattern.Probability);
        double[] mean = [.. Enumerable.Range(0, paths).Select(path => 1 - LossLaw.AllLost(patterns, 1 << path))];
        double[] covariance = new double[paths * paths];
        foreach (LossPattern pattern in patterns)
        {
            double[] surprise = Flat.Sum(LossLaw.Arrivals(pattern.Arrived, paths), -1, mean);
            for (int path = 0; path < paths; path++)
            {
                Flat.AddScaled(covariance.AsSpan(path * paths, paths), pattern.Probability / total * surprise[path], surprise);
            }
        }

        // Independent paths leave only rounding off the diagonal.
        return (mean, Flat.Factor(covariance, paths).ConvertAll(
            column => Array.ConvertAll(column, entry => Math.Abs(entry) > 1e-14 * Flat.Largest(column) ? entry : 0)));
    }

    /// <summary>A block as the sample leaves it.</summary>
    public Matrix Rows(Block block) => ToMatrix(_rows.AsSpan(block.Start, block.Length));

    /// <summary>The first column of a nudged block.</summary>
    public int ColumnOf(Block nudged) => States + Noises + _nudged.TakeWhile(block => block != nudged).Sum(block => block.Length);

    private void CarryOut(Stage stage, SampleCase given)
    {
        LoopBlocks blocks = _program.Blocks;
        switch (stage)
        {
            case Sum sum:
                Set(sum);
                break;
            case Decide when given.Gain is { } gain:
                _lawState = [.. blocks.Deviation.Places.Concat(blocks.InFlight.Places).Select(place => _rows[place])];
                Set(Sum.Of(
                    blocks.Commands,
                    new Term(blocks.Deviation, gain),
                    new Term(blocks.InFlight, gain.SubMatrix(
                        0, gain.RowCount, blocks.Deviation.Length, blocks.InFlight.Length))));
                break;
            case Deliver:
                Set(Sum.Of(
                    blocks.Applied, [.. given.Arrivals.Select((share, path) => new Term(_program.Due(path), Scale: share))]));
                break;
            case Hold hold when (hold.Trusted is null ? given.HeldBias : given.BelievedBias) is > 0 and var age:
                Set(Sum.Of(hold.Target, new Term(_program.BiasOfAge(age))));
                break;
            case Ramp ramp:
                Set(Sum.Of(ramp.Gap, new Term(ramp.Gap, Scale: ramp.ShareLeft(given.Step))));
                break;
            case Charge charge:
                _charged = [.. charge.Places.Select(place => _rows[place])];
                break;
        }
    }

    // Rows are replaced and never changed, so several places may share one.
    private void Set(Sum sum)
    {
        double[]?[] rows = new double[sum.Target.Length][];
        foreach ((int row, int column, double weight) in sum.Entries)
        {
            if (_rows[column] is { } source)
            {
                Flat.AddScaled(rows[row] ??= new double[Columns], weight, source);
            }
        }

        rows.CopyTo(_rows, sum.Target.Start);
        Finish(sum.Target);
    }

    private void Finish(Block block)
    {
        if (Array.IndexOf(_nudged, block) >= 0)
        {
            Nudge(block, ColumnOf(block));
        }
    }

    private void Nudge(Block block, int firstColumn)
    {
        for (int i = 0; i < block.Length; i++)
        {
            (_rows[block.Start + i] ??= new double[Columns])[firstColumn + i] += 1;
        }
    }

    /// <summary>
    /// The load wanders for ever. But adding the same to it and to its estimate, and taking that from every bias, changes nothing
    /// else. So those are measured from the load, which is then no part of the state.
    /// </summary>
    private void MeasureFromLoad()
    {
        LoopBlocks b = _program.Blocks;
        if (_rows[b.Load.Start..b.Load.End].All(row => row is null) || b.Prediction.Length <= b.Plant.Length)
        {
            return;
        }

        Block estimated = b.Prediction.Slice(b.Plant.Length, b.Load.Length);
        Set(Sum.Of(estimated, new Term(estimated), new Term(b.Load, Scale: -1)));
        for (int start = b.BiasInFlight.Start; start < b.HeldBias.End; start += b.Load.Length)
        {
            var bias = new Block(start, b.Load.Length);
            Set(Sum.Of(bias, new Term(bias), new Term(b.Load)));
        }
    }

    private Matrix ToMatrix(ReadOnlySpan<double[]?> rows)
    {
        double[] entries = new double[rows.Length * Columns];
        for (int i = 0; i < rows.Length; i++)
        {
            for (int column = 0; rows[i] is { } row && column < Columns; column++)
            {
                entries[(column * rows.Length) + i] = row[column];
            }
        }

        return Flat.ToMatrix(entries, rows.Length);
    }
}
