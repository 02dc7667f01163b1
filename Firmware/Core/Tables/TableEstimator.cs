using System;

namespace Gainc.Firmware.Tables;

/// <summary>An estimator that works from a table's matrices. Not thread-safe.</summary>
internal sealed class TableEstimator : IEstimator
{
    public readonly PlantModel Model;

    /// <summary>L.</summary>
    public readonly SparseRows Gain;

    private readonly float[] _delivery, _innovations, _stateAndInput, _zeros;
    private readonly int _inputs;

    public TableEstimator(PlantModel model, SparseRows gain, float[] delivery)
    {
        Model = model;
        Gain = gain;
        _delivery = delivery;
        _inputs = model.LeastInput.Length;
        _innovations = new float[model.SensorSetPoint.Length];
        _stateAndInput = new float[model.States + _inputs];
        _zeros = new float[model.States];
    }

    public float Correct(float[] measurement, float[] y, float[] prediction, float[] estimate)
    {
        SparseRows minusC = Model.MinusC;
        float[] setPoint = Model.SensorSetPoint, innovations = _innovations;
        float sum = 0;
        for (int sensor = 0, sensors = setPoint.Length, at = 0; sensor < sensors; sensor++)
        {
            float innovation = measurement[sensor] - setPoint[sensor];
            y[sensor] = innovation;
            for (int end = minusC.RowEnds[sensor]; at < end; at++)
            {
                innovation += minusC.Entries[at] * prediction[minusC.Columns[at]];
            }

            innovations[sensor] = innovation;
            sum += innovation;
        }

        Gain.AddProduct(prediction, innovations, estimate);
        return sum;
    }

    public void Predict(float[] estimate, float[] state, float[] bias, float[] prediction)
    {
        PlantModel model = Model;
        float[] delivery = _delivery, stateAndInput = _stateAndInput;
        int[] dueNow = model.DueNow;
        int states = model.States, inputs = _inputs, loadAt = model.LoadAt;
        Array.Copy(estimate, 0, stateAndInput, 0, states);
        for (int i = 0; i < inputs; i++)
        {
            float sum = bias[i], least = model.LeastInput[i], most = model.MostInput[i];
            for (int path = 0; path < dueNow.Length; path++)
            {
                sum += delivery[path] * state[dueNow[path] + i];
            }

            sum = sum < least ? least : most < sum ? most : sum;
            stateAndInput[states + i] = loadAt < 0 ? sum : sum + estimate[loadAt + i];
        }

        model.AB.AddProduct(_zeros, stateAndInput, prediction);
        if (loadAt >= 0)
        {
            Array.Copy(estimate, loadAt, prediction, loadAt, inputs);
        }
    }
}
