using System;

namespace Gainc.Firmware.Tables;

/// <summary>An estimator that works from a table's matrices. Not thread-safe.</summary>
internal sealed class TableEstimator : IEstimator
{
    public readonly PlantModel Model;

    /// <summary>L.</summary>
    public readonly SparseRows Gain;

    private readonly float[] _next;

    public TableEstimator(PlantModel model, SparseRows gain)
    {
        Model = model;
        Gain = gain;
        _next = new float[model.A.RowEnds.Length];
    }

    public void Correct(float[] measured, float[] estimate, float[] innovation)
    {
        Array.Copy(measured, innovation, measured.Length);
        Model.MinusC.AddProduct(estimate, innovation);
        Gain.AddProduct(innovation, estimate);
    }

    public void Predict(float[] estimate, float[] input)
    {
        float[] next = _next;
        Array.Clear(next, 0, next.Length);
        Model.A.AddProduct(estimate, next);
        Model.B.AddProduct(input, next);
        Array.Copy(next, estimate, next.Length);
    }
}
