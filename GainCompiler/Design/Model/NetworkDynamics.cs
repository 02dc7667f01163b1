using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Model;

/// <summary>The plant behind its paths, with the commands left open: the matrices that the solvers work on.</summary>
internal sealed class NetworkDynamics
{
    private readonly SampleProgram _program;
    private readonly Matrix _meanApplied;
    private readonly SparseMap[] _scatter;

    public NetworkDynamics(Loop loop, IReadOnlyList<LossPattern> patterns)
    {
        _program = new SampleProgram(loop, law: null);
        (LoopBlocks blocks, int n, int paths) = (_program.Blocks, _program.Blocks.State.Length, loop.Layout.Paths);
        Matrix OnState(Matrix rows) => Flat.ToMatrix(Flat.Of(rows)[..(rows.RowCount * n)], rows.RowCount);
        LinearSample Sample(double[] arrivals) => new(_program, new SampleCase(arrivals), [blocks.Commands, blocks.Applied]);

        (double[] delivery, List<double[]> directions) = LinearSample.Moments(patterns, paths);
        LinearSample mean = Sample(delivery);
        Matrix next = mean.Next;
        Matrix Effect(Block nudged) => next.SubMatrix(0, n, mean.ColumnOf(nudged), nudged.Length);
        _meanApplied = OnState(mean.Rows(blocks.Applied));
        _scatter = [.. directions.Select(direction => new SparseMap(OnState(Sample(direction).Rows(blocks.Applied))))];
        Dynamics = new Dynamics(
            [.. patterns.Select(pattern => pattern.Probability)],
            pattern => OnState(Sample(LossLaw.Arrivals(patterns[pattern].Arrived, paths)).Next),
            OnState(next),
            Effect(blocks.Commands),
            Effect(blocks.Applied),
            _scatter);
    }

    public Dynamics Dynamics { get; }

    public static Dynamics Build(Problem problem, IReadOnlyList<LossPattern> patterns) =>
        new NetworkDynamics(new Loop(problem), patterns).Dynamics;

    /// <summary>M + E[v'S v] + E[2 x'N v], where the applied sum v is a random function of the commands due.</summary>
    public Matrix StateWeight()
    {
        (Problem problem, int n) = (_program.Loop.Problem, Dynamics.States);
        Matrix weight = Flat.Padded(problem.StateWeight, n, n);
        if (problem.AppliedWeight is { } applied)
        {
            foreach (SparseMap part in _scatter.Append(new SparseMap(_meanApplied)))
            {
                part.AddCongruence(Flat.Of(applied), 1, Flat.Of(weight), n);
            }
        }

        return problem.CrossWeight is { } cross && Flat.Padded(cross, n, cross.ColumnCount) * _meanApplied is var half
            ? weight + half + half.Transpose()
            : weight;
    }
}
