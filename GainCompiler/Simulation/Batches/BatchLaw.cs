using Gainc.Design.Model;
using Gainc.Design.Tables;

namespace Gainc.Simulation.Batches;

/// <param name="Paths">The paths to send on: bit i is path i.</param>
/// <param name="Gain">u = K x, with a form for every path's command.</param>
/// <param name="Score">With the offset, how much more this region's piece costs than the first region's.</param>
/// <param name="Offset">The score's constant.</param>
internal sealed record BatchRegion(int Paths, Term[][] Gain, QuadraticForm Score, float Offset);

/// <param name="Projection">The short state that the scores read, or empty when they read the state itself.</param>
/// <param name="Regions">The least score wins, and the lowest index wins a tie.</param>
internal sealed record BatchStep(Term[][] Projection, BatchRegion[] Regions);

/// <summary>A control law as forms on a batch's rows. The steps repeat, and batches on any thread share them.</summary>
internal sealed record BatchLaw(BatchStep[] Steps)
{
    public static BatchLaw Of(Policy policy)
    {
        // The steps of a long horizon share their matrices, and so share their forms.
        var gains = new Dictionary<Matrix, Term[][]>(ReferenceEqualityComparer.Instance);
        var scores = new Dictionary<Matrix, Tuple<Matrix, QuadraticForm>>(ReferenceEqualityComparer.Instance);
        return new BatchLaw([.. policy.Steps.Select(step => new BatchStep([], [.. step.Select(region => Convert(region, step[0]))]))]);

        BatchRegion Convert(Region region, Region first) =>
            new(region.Paths, Gain(region.K), Score(region.P, first.P), (float)(region.Offset - first.Offset));

        Term[][] Gain(Matrix k) =>
            gains.TryGetValue(k, out Term[][]? known)
                ? known
                : gains[k] = Array.ConvertAll(k.ToRowArrays(), row => Term.Form(0, row));

        QuadraticForm Score(Matrix p, Matrix first)
        {
            if (ReferenceEquals(p, first))
            {
                return QuadraticForm.Zero;
            }

            if (!scores.TryGetValue(p, out Tuple<Matrix, QuadraticForm>? known) || !ReferenceEquals(known.Item1, first))
            {
                scores[p] = known = Tuple.Create(first, QuadraticForm.Of(0, p - first));
            }

            return known.Item2;
        }
    }

    /// <summary>The table's own float32 numbers, with its projection if it has one.</summary>
    public static BatchLaw Of(WrittenTable table, StateLayout layout)
    {
        int projectionRow = new BatchRows(layout).Projection;
        BatchStep[] sets = [.. table.Sets.Select(Convert)];
        return new BatchLaw([.. Enumerable.Range(0, table.Steps).Select(step => sets[table.SetIndexAt(step)])]);

        BatchStep Convert(RegionSet set)
        {
            int firstRow = set.Projection.Length > 0 ? projectionRow : 0;
            return new BatchStep(Forms(set.Projection), [.. set.Regions.Select(region =>
                new BatchRegion(region.Paths, Gain(region), Score(region, firstRow), region.Offset))]);
        }

        Term[][] Forms(float[] rows) =>
            [.. rows.Chunk(layout.States).Select(row => Term.Form(0, Array.ConvertAll(row, weight => (double)weight)))];

        Term[][] Gain(TableRegion region)
        {
            var stored = new Queue<Term[]>(Forms(region.Gain));
            return [.. Enumerable.Range(0, layout.Commands).Select(row =>
                LossLaw.Has(region.Paths, row / layout.Inputs) ? stored.Dequeue() : [])];
        }

        QuadraticForm Score(TableRegion region, int firstRow) => region.Weights.Length == 0
            ? QuadraticForm.Zero
            : QuadraticForm.Of(firstRow, table.Rank, (i, j) => region.Weights[(i * table.Rank) - (i * (i + 1) / 2) + j]);
    }
}
