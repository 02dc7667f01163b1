using Gainc.Design.Problems;
using Gainc.Design.Support;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Gainc.Simulation.Rig.Plants;

/// <summary>The problem's own model in double precision: x(k+1) = A x(k) + B (v(k) - trim) + w(k).</summary>
internal sealed class SimulatedPlant(Problem problem, long seed) : IPlant
{
    private const long NoiseStream = -2;

    private readonly Plant _plant = problem.Plant;
    private readonly Matrix? _noiseFactor = problem.Plant.HasNoise ? SquareRoot(problem.Plant.Noise) : null;
    private readonly SeededRandom _random = new(seed, NoiseStream);
    private Vector _state = problem.InitialState;
    private long _sample;

    public event Action<long, double[]>? Measured;

    public bool Ready => true;

    public void Release() => Measured?.Invoke(0, _state.ToArray());

    public void Step(double[] output)
    {
        _state = (_plant.A * _state) + (_plant.B * (Vector.Build.Dense(output) - _plant.Trim));
        if (_noiseFactor is not null)
        {
            _state += _noiseFactor * Vector.Build.Dense(_plant.States, _ => _random.NextNormal());
        }

        Measured?.Invoke(++_sample, _state.ToArray());
    }

    // By eigenvalues, because W is often singular.
    private static Matrix SquareRoot(Matrix covariance)
    {
        Evd<double> modes = covariance.Evd(Symmetricity.Symmetric);
        return modes.EigenVectors * modes.D.Map(variance => Math.Sqrt(Math.Max(0, variance)));
    }
}
