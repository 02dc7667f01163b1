namespace Gainc.Firmware.Tables;

/// <summary>
/// The estimator's two steps, from a table or from generated code. They allocate nothing, and keep nothing from one call to the
/// next. An estimate is the plant's states, its dead time's and the load, all less their values at the set point.
/// </summary>
internal interface IEstimator
{
    /// <summary>y = measurement − its set point, and estimate = prediction + L (y − C prediction).</summary>
    /// <returns>The sum of y − C prediction, which is finite only if the measurement and its prediction are.</returns>
    float Correct(float[] measurement, float[] y, float[] prediction, float[] estimate);

    /// <summary>
    /// prediction = A estimate + B (input + load), with the load as it is. The input is the bias plus each command due in
    /// <paramref name="state"/> times its path's delivery, clamped as the output is, so that nothing winds up.
    /// </summary>
    void Predict(float[] estimate, float[] state, float[] bias, float[] prediction);
}
