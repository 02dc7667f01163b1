using System;

namespace Gainc.OnInterpreter.Tests;

/// <summary>Floats as their bits, because the two runtimes print and compare them differently.</summary>
internal static class Bits
{
    public static int Of(float value) => BitConverter.ToInt32(BitConverter.GetBytes(value), 0);

    public static float ToFloat(int bits) => BitConverter.ToSingle(BitConverter.GetBytes(bits), 0);

    public static float[] ToFloats(int[] bits, int first, int count)
    {
        float[] values = new float[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = ToFloat(bits[first + i]);
        }

        return values;
    }

    /// <summary>Each character as one byte.</summary>
    public static byte[] OfText(string text)
    {
        char[] letters = text.ToCharArray();
        byte[] bytes = new byte[letters.Length];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)letters[i];
        }

        return bytes;
    }
}
