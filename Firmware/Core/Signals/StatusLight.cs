using Gainc.Firmware.Status;

namespace Gainc.Firmware.Signals;

/// <summary>Steady while all is well. A fault is a long flash for each ten, a short one for each unit, then a pause.</summary>
internal sealed class StatusLight
{
    public const long SlotMicros = 200_000;

    /// <summary>When <see cref="Advance"/> is next due.</summary>
    public long NextAt;

    private const int LongOnSlots = 5, LongSlots = 7, ShortSlots = 3, PauseSlots = 8;

    private readonly IDigitalPin? _led;
    private int _tens, _units, _slot, _slots;

    /// <param name="led">Null keeps the time without a pin.</param>
    public StatusLight(IDigitalPin? led) => _led = led;

    /// <summary>The last code has been shown to its end.</summary>
    public bool BetweenCodes => _slot == _slots;

    /// <summary>Drops the code being shown, for one that cannot wait.</summary>
    public void Interrupt() => _slot = _slots;

    /// <summary>
    /// Shows the next slot. A new fault waits for the end of the code being shown, which cut short would read as another.
    /// </summary>
    public void Advance(long now, Fault fault)
    {
        NextAt = now + SlotMicros;
        if (BetweenCodes)
        {
            _tens = (int)fault / 10;
            _units = (int)fault % 10;
            _slot = 0;
            _slots = fault == Fault.None ? 0 : (_tens * LongSlots) + (_units * ShortSlots) + PauseSlots;
        }

        if (_slots == 0)
        {
            _led?.Write(true);
            return;
        }

        // Half of the pause comes first, to part the code from a steady light.
        int intoLongs = _slot++ - (PauseSlots / 2), intoShorts = intoLongs - (_tens * LongSlots);
        _led?.Write(intoLongs >= 0 && (intoShorts < 0
            ? intoLongs % LongSlots < LongOnSlots
            : intoShorts < _units * ShortSlots && intoShorts % ShortSlots == 0));
    }
}
