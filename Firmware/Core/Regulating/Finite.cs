namespace Gainc.Firmware.Regulating;

internal static class Finite
{
    // Zero times a finite number stays zero; times anything else it becomes NaN, which equals nothing on either runtime.
    public static bool Is(float value) => 0 * value == 0;

    public static bool All(float[] values)
    {
        float zero = 0;
        for (int i = 0, count = values.Length; i < count; i++)
        {
            zero *= values[i];
        }

        return zero == 0;
    }
}
