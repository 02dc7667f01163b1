using System;

namespace Gainc.Firmware.Tables;

/// <summary>An estimator that works from a table's matrices. Not thread-safe.</summary>
internal sealed class TableEstimator : IEstimator
{
    public readonly PlantModel Model;

    /// <summary>L.</summary>
    public readonly SparseRows Gain;

    private readonly float[] _delivery, _innovation, _input;

    public TableEstimator(PlantModel model, SparseRows gain, float[] delivery)
    {
        Model = model;
        Gain = gain;
        _delivery = delivery;
        _innovation = new float[model.SensorSetPoint.Length];
        _input = new float[model.LeastInput.Length];
    }

    public float Correct(float[] measurement, float[] y, float[] prediction, float[] estimate)
    {
        float[] setPoint = Model.SensorSetPoint, innovation = _innovation;
        for (int i = 0; i < setPoint.Length; i++)
        {
            y[i] = measurement[i] - setPoint[i];
        }

        Model.MinusC.AddProduct(y, prediction, innovation);
        Gain.AddProduct(prediction, innovation, estimate);
        float sum = 0;
        foreach (float each in innovation)
        {
            sum += each;
        }

        return sum;
    }

    public void Predict(float[] estimate, float[] state, float[] bias, float[] prediction)
    {
        PlantModel model = Model;
        float[] delivery = _delivery, input = _input;
        Array.Clear(prediction, 0, prediction.Length);
        for (int i = 0; i < input.Length; i++)
        {
            float sum = bias[i], least = model.LeastInput[i], most = model.MostInput[i];
            int path = 0;
            foreach (int due in model.DueNow)
            {
                sum += delivery[path++] * state[due + i];
            }

            sum = sum < least ? least : most < sum ? most : sum;
            input[i] = model.LoadAt < 0 ? sum : sum + estimate[model.LoadAt + i];
        }

        model.A.AddProduct(prediction, estimate, prediction);
        model.B.AddProduct(prediction, input, prediction);
        if (model.LoadAt >= 0)
        {
            Array.Copy(estimate, model.LoadAt, prediction, model.LoadAt, input.Length);
        }
    }
}
