using Gainc.Design.Model;

namespace Gainc.Design.Exporting;

/// <summary>
/// A controller with one gain as s(k+1) = A s + B y and u = C s + D y. The reference follows y among the inputs, and the bias
/// follows
/// u among the outputs. It leaves out the limits that the estimator applies to the input that it expects.
/// </summary>
/// <param name="Start">The firmware starts from s = Start y.</param>
internal sealed record StateSpace(int Alive, Matrix A, Matrix B, Matrix C, Matrix D, Matrix Start)
{
    /// <summary>One for each set of living paths that has a single gain, all paths first; none unless that one has.</summary>
    public static StateSpace[] Of(DesignResult design)
    {
        static bool IsStationary(PathSetLaw law) => law.Policy is { Cyclic: true, Steps: [[_]] };
        (var loop, ControlLaw law) = (new Loop(design.Problem), design.Law);
        return IsStationary(law.Laws[0])
            ? [.. law.Laws.Where(IsStationary).Select(one => Of(new SampleProgram(loop, law with { Laws = [one] }), one))]
            : [];
    }

    private static StateSpace Of(SampleProgram program, PathSetLaw law)
    {
        (LoopBlocks b, Region region) = (program.Blocks, law.Policy.Steps[0][0]);
        bool readsPlant = b.Measurement.Start == b.Plant.Start;
        var given =
            new SampleCase(law.Delivery, region.K) { BelievedBias = program.NewestDelay(region.Paths & law.TrustedPaths) };
        var sample = new LinearSample(program, given, readsPlant ? [] : [b.Measurement]);

        // The gap to the reference's target enters just as the reference does.
        Block[] memory = [b.Prediction, b.InFlight, .. b.BelievedBias.Length > 0 ? new[] { b.BiasInFlight, b.BelievedBias } : []];
        Block[] inputs = [readsPlant ? b.Measurement : new Block(sample.ColumnOf(b.Measurement), b.Measurement.Length), b.Gap];
        Matrix Rows(params Block[] blocks) =>
            blocks.Where(block => block.Length > 0).Select(sample.Rows).Aggregate((above, below) => above.Stack(below));
        static Matrix Columns(Matrix rows, Block[] blocks) =>
            Matrix.Build.DenseOfColumnVectors(blocks.SelectMany(block => block.Places).Select(column => rows.Column(column)));

        (Matrix next, Matrix output) = (Rows(memory), Rows(b.Commands, b.Bias));
        Matrix start = Matrix.Build.Dense(next.RowCount, b.Measurement.Length);
        if (law.Estimator is { } estimator)
        {
            start.SetSubMatrix(0, 0, estimator.Start);
        }

        return new StateSpace(law.Alive, Columns(next, memory), Columns(next, inputs), Columns(output, memory), Columns(
            output, inputs), start);
    }
}
