using System.Collections;

namespace Gainc.Firmware.Configuration;

/// <summary>Reads pin numbers, and refuses one that an earlier line has taken.</summary>
internal sealed class PinLedger
{
    public const int MaxPin = 1023;

    private readonly ArrayList _taken = new();

    /// <returns><see cref="Wiring.NoPin"/> if the entry is absent.</returns>
    public int Claim(ConfigEntry? entry)
    {
        if (entry == null)
        {
            return Wiring.NoPin;
        }

        int pin = entry.Integer(0, MaxPin);
        foreach (ConfigEntry earlier in _taken)
        {
            if (earlier.Integer(0, MaxPin) == pin)
            {
                throw entry.Wrong("another pin than that of line " + earlier.Line);
            }
        }

        _taken.Add(entry);
        return pin;
    }
}
