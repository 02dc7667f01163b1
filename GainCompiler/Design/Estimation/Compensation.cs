using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Estimation;

/// <summary>
/// De Koning's coupled equations for the gain K and the estimator L under independent losses. The controller does not know what
/// arrived, so each command adds to the estimate's error, and neither can be designed alone:
///   P ← M + K'RK + F'PF + E[D'(P + J'SJ) D]        S ← K'(R + B'PB)K + A'J'SJ A        J = I − L C
///   E ← A J E J'A' + A L V L'A' + W + E[D X D']    X ← F X F' + L (C E C' + V) L'      F = Ā + B K, D = A_σ − Ā
/// A schedule has these for each of its steps, and one L for their mean error. The bias is taken to cancel the estimated load at
/// once.
/// </summary>
internal sealed class Compensation
{
    private const double Converged = 1e-9;

    // Multiplications in all, which bounds the iteration to a few seconds.
    private const double MostWork = 1.5e9;

    private readonly LoopModel _model;
    private readonly EstimatorModel _estimated;
    private readonly int _plantStates;

    // How each uncorrelated part of the arrivals turns the commands in flight into an input that the controller did not expect.
    private readonly Matrix[] _surprises;
    private Matrix _errorPrice, _error, _meanError, _moment;

    /// <param name="start">The design for a controller that knows the whole state.</param>
    public Compensation(Loop loop, LoopModel model, EstimatorModel estimated, IReadOnlyList<Region> start)
    {
        (_model, _estimated, _plantStates, Steps, SearchModel) = (model, estimated, loop.Layout.PlantStates, [.. start], model);
        StateLayout layout = loop.Layout;
        _surprises = [.. LinearSample.Moments(loop.Losses.Patterns, layout.Paths).Directions.Select(direction =>
        {
            Matrix mix = Matrix.Build.Dense(layout.Inputs, layout.States);
            for (int path = 0; path < layout.Paths; path++)
            {
                mix.SetSubMatrix(0, layout.DueNow(path), Matrix.Build.DenseDiagonal(layout.Inputs, direction[path]));
            }

            return mix;
        })];
        (_errorPrice, _moment) = (0 * estimated.A, 0 * model.StateWeight);
        Gain = estimated.GainFor(_meanError = _error = estimated.Noise);
        for (int k = 0; k < 2 * estimated.A.RowCount; k++)
        {
            Gain = estimated.GainFor(_meanError = _error = estimated.NextError(_error, Gain));
        }
    }

    public Region[] Steps { get; }

    /// <summary>L.</summary>
    public Matrix Gain { get; private set; }

    /// <summary>
    /// The loop as the estimate sees it under this L: its weight includes the price of the error that commands cause, and its
    /// noise
    /// is the corrections.
    /// </summary>
    public LoopModel SearchModel { get; private set; }

    /// <returns>True at the fixed point, false if the equations diverge, and null if the work ran out first.</returns>
    public bool? Iterate(Job job)
    {
        double work = Steps.Length * (3e4 + (2 * Math.Pow(_model.States, 3)) + (10 * Math.Pow(_estimated.A.RowCount, 3)));
        double hopeless = 1e14 * Flat.Largest(Flat.Of(_meanError)) * Flat.Largest(Flat.Of(Steps[0].P));
        job = job.Metered("Designing the gain and the estimator", 300 * Steps.Length);
        for (int round = 0; round < Math.Max(10, MostWork / work); round++)
        {
            (Matrix p, Matrix error) = (Steps[0].P, _meanError);
            BackUp(job);
            CarryForward();
            if (!(Flat.Largest(Flat.Of(_meanError)) * Flat.Largest(Flat.Of(Steps[0].P)) <= hopeless))
            {
                return false;
            }

            if (Math.Max(Change(Steps[0].P, p), Change(_meanError, error)) < Converged && round > _model.States)
            {
                return true;
            }
        }

        return null;
    }

    private static double Change(Matrix now, Matrix before) =>
        Flat.RelativeChange(Flat.Of(now), Flat.Of(before), now.RowCount, 1e-10);

    private static Matrix Symmetric(Matrix matrix) => (matrix + matrix.Transpose()) / 2;

    /// <summary>The plant's block of a matrix, in one of another size.</summary>
    private Matrix OnPlant(Matrix matrix, int size) =>
        Flat.Padded(matrix.SubMatrix(0, _plantStates, 0, _plantStates), size, size);

    private void BackUp(Job job)
    {
        (int n, int size) = (_model.States, _estimated.A.RowCount);
        Matrix kept = Matrix.Build.DenseIdentity(size) - (Gain * _estimated.C), meanWeight = 0 * _model.StateWeight;
        for (int k = Steps.Length - 1; k >= 0; k--)
        {
            job.Step();
            Matrix nextP = Steps[(k + 1) % Steps.Length].P, price = kept.TransposeThisAndMultiply(_errorPrice * kept);
            Matrix weight = _model.StateWeight.Clone();
            _model.Dynamics.AddScatter(Flat.Of(OnPlant(price, n)), 1, Flat.Of(weight), n);
            Steps[k] =
                Backup.Step(_model with { StateWeight = weight }, Steps[k].Paths, nextP, 0) with { Offset = Steps[k].Offset };
            Matrix curvature = _model.InputWeight + _model.Dynamics.B.TransposeThisAndMultiply(nextP * _model.Dynamics.B);
            Matrix onError = Flat.Padded(Steps[k].K.SubMatrix(0, _model.Commands, 0, _plantStates), _model.Commands, size);
            _errorPrice = Symmetric(onError.TransposeThisAndMultiply(curvature * onError) + _estimated.A.TransposeThisAndMultiply(
                price * _estimated.A));
            meanWeight += weight / Steps.Length;
        }

        SearchModel = SearchModel with { StateWeight = meanWeight };
    }

    private void CarryForward()
    {
        Matrix meanError = 0 * _error;
        Matrix Correction(Matrix error) =>
            OnPlant((Gain * _estimated.Innovation(error)).TransposeAndMultiply(Gain), _model.States);
        foreach (Region step in Steps)
        {
            _error = _estimated.NextError(_error, Gain);
            foreach (Matrix mix in _surprises)
            {
                _error += (_estimated.B * (mix * _moment).TransposeAndMultiply(mix)).TransposeAndMultiply(_estimated.B);
            }

            _error = Symmetric(_error);
            meanError += _error / Steps.Length;
            var closed = new SparseMap((_model.Dynamics.MeanTransition + (_model.Dynamics.B * step.K)).Transpose());
            _moment = Flat.ToMatrix(closed.Congruence(Flat.Of(_moment)), _model.States) + Symmetric(Correction(_error));
        }

        Gain = _estimated.GainFor(_meanError = meanError);
        SearchModel = SearchModel with { Noise = Symmetric(Correction(meanError)) };
    }
}
