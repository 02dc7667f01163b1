namespace Gainc.Firmware.Configuration;

/// <summary>Reads a decimal number the same way on every runtime and in every culture.</summary>
internal static class NumberText
{
    private const int MaxLength = 40;
    private const int MaxExponent = 99;

    /// <returns>False unless the whole text is a number that a float can hold.</returns>
    public static bool TryParse(string text, out float value)
    {
        value = 0;
        if (text.Length > MaxLength)
        {
            return false;
        }

        // The space ends every scan below, so none needs a check of the length.
        char[] letters = (text + " ").ToCharArray();
        int at = 0;
        int sign = ReadSign(letters, ref at);
        double mantissa = 0;
        int digits = ReadDigits(letters, ref at, ref mantissa);
        int decimals = 0;
        if (letters[at] == '.')
        {
            at++;
            decimals = ReadDigits(letters, ref at, ref mantissa);
        }

        int exponent = -decimals;
        if (letters[at] is 'e' or 'E')
        {
            at++;
            int exponentSign = ReadSign(letters, ref at);
            double written = 0;
            if (ReadDigits(letters, ref at, ref written) == 0 || written > MaxExponent)
            {
                return false;
            }

            exponent += exponentSign * (int)written;
        }

        double scale = 1;
        for (int i = exponent < 0 ? -exponent : exponent; i > 0; i--)
        {
            scale *= 10;
        }

        value = (float)(sign * (exponent < 0 ? mantissa / scale : mantissa * scale));
        return digits + decimals > 0 && at == text.Length && !float.IsInfinity(value);
    }

    private static int ReadSign(char[] letters, ref int at) => letters[at] is '-' or '+' && letters[at++] == '-' ? -1 : 1;

    private static int ReadDigits(char[] letters, ref int at, ref double number)
    {
        int start = at;
        for (; letters[at] is >= '0' and <= '9'; at++)
        {
            number = (number * 10) + (letters[at] - '0');
        }

        return at - start;
    }
}
