namespace Gainc.Firmware.Tables;

/// <summary>
/// The estimator's two steps, from a table or from generated code. They allocate nothing and keep no state. The estimate z is
/// the plant's states, its dead time's and the load, all less their values at the set point.
/// </summary>
internal interface IEstimator
{
    /// <summary>innovation = y − C z, then z += L innovation.</summary>
    void Correct(float[] measured, float[] estimate, float[] innovation);

    /// <summary>x = A x + B input, for the x that begins z. The load stays as it is.</summary>
    void Predict(float[] estimate, float[] input);
}
