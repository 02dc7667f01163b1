using Gainc.Design.Numerics;

namespace Gainc.Design.Model;

/// <summary>
/// x(k+1) = A_σ x + B u, where loss pattern σ is drawn afresh each sample. Expectations use the split
/// E[A_σ' X A_σ] = Ā' X Ā + Σ_j Z_j' (U' X U) Z_j, whose cost grows with the lossy paths and not with their patterns.
/// </summary>
internal sealed class Dynamics
{
    private readonly Func<int, Matrix> _transition;
    private readonly SparseMap _entry;
    private readonly SparseMap[] _scatter;
    private readonly SparseMap?[] _patternSteps;

    /// <param name="probabilities">π_σ, each above 0.</param>
    /// <param name="transition">Gives A_σ.</param>
    /// <param name="mean">Ā.</param>
    /// <param name="b">B.</param>
    /// <param name="entry">U: the directions in which A_σ x can differ from Ā x.</param>
    /// <param name="scatter">Z_j: uncorrelated parts of that difference.</param>
    public Dynamics(double[] probabilities, Func<int, Matrix> transition, Matrix mean, Matrix b, Matrix entry, SparseMap[] scatter)
    {
        (Probabilities, MeanTransition, B) = (probabilities, mean, b);
        (_transition, _entry, _scatter) = (transition, new SparseMap(entry), scatter);
        _patternSteps = new SparseMap?[probabilities.Length];
        MeanStep = WithInput(mean);
    }

    public IReadOnlyList<double> Probabilities { get; }

    public Matrix MeanTransition { get; }

    public Matrix B { get; }

    /// <summary>[Ā B], which takes (x, u) to the mean of the next state.</summary>
    public SparseMap MeanStep { get; }

    public int States => B.RowCount;

    public bool IsRandom => _scatter.Length > 0;

    /// <summary>Any transitions, with no structure assumed.</summary>
    public static Dynamics General(double[] probabilities, Matrix[] transitions, Matrix b)
    {
        Matrix mean = transitions.Select((a, pattern) => probabilities[pattern] * a).Aggregate((sum, a) => sum + a);
        SparseMap[] scatter = transitions.Length == 1
            ? []
            : [.. transitions.Select((a, pattern) => new SparseMap(Math.Sqrt(probabilities[pattern]) * (a - mean)))];
        return new Dynamics(
            probabilities, pattern => transitions[pattern], mean, b, Matrix.Build.DenseIdentity(b.RowCount), scatter);
    }

    /// <summary>A_σ. It may be built on each call.</summary>
    public Matrix Transition(int pattern) => _transition(pattern);

    /// <summary>[A_σ B].</summary>
    public SparseMap PatternStep(int pattern) => _patternSteps[pattern] ??= WithInput(Transition(pattern));

    /// <summary>Ā + B K.</summary>
    public SparseMap MeanClosedLoop(Matrix gain)
    {
        double[] feedback = new SparseMap(gain).After(Flat.Of(B));
        Flat.AddScaled(feedback, 1, Flat.Of(MeanTransition));
        return new SparseMap(feedback, States);
    }

    /// <summary>Adds weight · E[(A_σ − Ā)' X (A_σ − Ā)] to the top left of a target. No gain changes this term.</summary>
    public void AddScatter(double[] x, double weight, Span<double> target, int targetRows)
    {
        if (IsRandom)
        {
            double[] seen = _entry.Congruence(x);
            foreach (SparseMap part in _scatter)
            {
                part.AddCongruence(seen, weight, target, targetRows);
            }
        }
    }

    /// <summary>weight · E[F_σ' X F_σ], given the mean of F_σ = A_σ + B K.</summary>
    public double[] Expect(SparseMap meanClosedLoop, double[] x, double weight = 1)
    {
        double[] result = meanClosedLoop.Congruence(x, weight);
        AddScatter(x, weight, result, States);
        return result;
    }

    private SparseMap WithInput(Matrix transition) => new([.. Flat.Of(transition), .. Flat.Of(B)], States);
}
