namespace Gainc.Firmware.Regulating;

internal static class Finite
{
    public static bool All(float[] values)
    {
        // Zero times a finite number stays zero; times anything else it becomes NaN, which equals nothing on either runtime.
        float zero = 0;
        foreach (float value in values)
        {
            zero *= value;
        }

        return zero == 0;
    }
}
