using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Pieces whose successors are all among them, with c + g ≥ price + E[c_σ + tr(P_σ W)] for each. The steps repeat, and the
/// successors of one step's pieces are in the next. Usually there is only one step.
/// </summary>
/// <param name="Steps">The pieces of each step.</param>
/// <param name="CostPerSample">g.</param>
internal sealed record ClosedSet(Piece[][] Steps, double CostPerSample)
{
    private const double Converged = 1e-11;
    private const double RoughlyConverged = 1e-6;
    private const double DiagonalFloor = 1e-8;

    // Solving with a slight discount gives offsets even where the pieces fall into groups that never meet.
    private const double Discount = 1 - 1e-9;

    /// <summary>The pieces have converged enough to compare, but not enough to prove anything.</summary>
    public bool IsRough { get; private init; }

    /// <summary>A periodic schedule: either all its pieces in one step, or a step for each.</summary>
    public static ClosedSet FromSchedule(BestSchedule periodic, bool oneStep, LoopModel model)
    {
        Region[] cycle = [.. periodic.Design.Policy.Steps.Select(step => step[0])];
        IEnumerable<Piece> pieces = cycle.Select((region, k) =>
            new Piece(region, Branching.Always(region.Paths, oneStep ? (k + 1) % cycle.Length : 0, model)));
        Piece[][] steps = oneStep ? [[.. pieces]] : [.. pieces.Select(piece => new[] { piece })];
        return new ClosedSet(steps, periodic.Design.CostIsPerSample ? periodic.Design.Cost : 0);
    }

    public static bool HasSettled(Region piece, Region before) => Change(piece, before) <= Converged;

    public List<int>[] AllIndices() => [.. Steps.Select(pieces => Enumerable.Range(0, pieces.Length).ToList())];

    public Region[] RegionsAt(int sample) => [.. Steps[sample % Steps.Length].Select(piece => piece.Region)];

    /// <summary>Only differences of offsets matter, so the least becomes 0.</summary>
    public ClosedSet Levelled()
    {
        double least = Steps.Min(pieces => pieces.Min(piece => piece.Region.Offset));
        return Map((_, _, piece) => piece.WithOffset(piece.Region.Offset - least));
    }

    public Policy ToPolicy() => new([.. Enumerable.Range(0, Steps.Length).Select(RegionsAt)], Cyclic: true);

    public ClosedSet WithStep(int step, Piece[] pieces) =>
        this with { Steps = [.. Steps[..step], pieces, .. Steps[(step + 1)..]] };

    /// <summary>Makes the pieces agree with their branchings again, after those have changed.</summary>
    /// <returns>Null if they do not converge within the sweeps allowed, as when the new branchings are unstable.</returns>
    public ClosedSet? Evaluate(LoopModel model, bool roughly, int mostSweeps, Job job)
    {
        Region[][] regions = [.. Enumerable.Range(0, Steps.Length).Select(RegionsAt)];
        double ceiling = 1e4 * regions.Max(step => step.Max(region => region.P.Trace()));
        for (int sweep = 0; sweep < mostSweeps; sweep++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            bool settled = true;
            for (int step = Steps.Length - 1; step >= 0; step--)
            {
                for (int i = 0; i < Steps[step].Length; i++)
                {
                    Region region = Steps[step][i].Branching.BackUp(model, regions[(step + 1) % Steps.Length]);
                    settled = settled && Change(region, regions[step][i]) <= (roughly ? RoughlyConverged : Converged);
                    regions[step][i] = region;
                    if (!(region.P.Trace() <= ceiling))
                    {
                        return null;
                    }
                }
            }

            if (settled)
            {
                ClosedSet converged = Map((step, i, piece) => piece with { Region = regions[step][i] });
                return converged.WithOffsets(model) with { IsRough = roughly };
            }
        }

        return null;
    }

    private static double Change(Region piece, Region before) =>
        Flat.RelativeChange(Flat.Of(piece.P), Flat.Of(before.P), piece.P.RowCount, DiagonalFloor);

    private ClosedSet Map(Func<int, int, Piece, Piece> change) =>
        this with { Steps = [.. Steps.Select((pieces, step) => pieces.Select((piece, i) => change(step, i, piece)).ToArray())] };

    /// <summary>Solves for the offsets and finds the g that they prove.</summary>
    private ClosedSet WithOffsets(LoopModel model)
    {
        int[] firsts = [.. Enumerable.Range(0, Steps.Length + 1).Select(step => Steps.Take(step).Sum(pieces => pieces.Length))];
        Matrix chain = Matrix.Build.Dense(firsts[^1], firsts[^1]);
        Vector stageCosts = Vector.Build.Dense(firsts[^1]);
        for (int step = 0; step < Steps.Length; step++)
        {
            int next = (step + 1) % Steps.Length;
            double[] noiseCosts = [.. Steps[next].Select(piece => model.NoiseCost(piece.Region.P))];
            foreach ((int i, Piece piece) in Steps[step].Index())
            {
                stageCosts[firsts[step] + i] = model.Price(piece.Region.Paths);
                foreach ((int successor, double probability) in piece.Branching.Successors.Zip(model.Dynamics.Probabilities))
                {
                    chain[firsts[step] + i, firsts[next] + successor] += probability;
                    stageCosts[firsts[step] + i] += probability * noiseCosts[successor];
                }
            }
        }

        // The first solve gives g roughly. Without it the offsets of the second are small, and so keep their digits.
        var solver = (Matrix.Build.DenseIdentity(firsts[^1]) - (Discount * chain)).LU();
        Vector offsets = solver.Solve(stageCosts - ((1 - Discount) * solver.Solve(stageCosts).Minimum()));
        offsets -= offsets.Minimum();
        double proved = (stageCosts + (chain * offsets) - offsets).Maximum();
        return Map((step, i, piece) => piece.WithOffset(offsets[firsts[step] + i])) with { CostPerSample = proved };
    }
}
