using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Signals;

/// <summary>
/// Reads the switches no more often than it must. On a board each read makes two objects, so a loop that never sleeps would
/// spend its heap on them and be halted by collections many times a second.
/// </summary>
internal sealed class PacedPanel : IPanel
{
    public const long EveryMicros = 5000;

    private readonly IPanel _panel;
    private readonly IClock _clock;
    private long _stopDue = long.MinValue, _enableDue = long.MinValue;
    private bool _stopPressed, _enabled;

    private PacedPanel(IPanel panel, IClock clock)
    {
        _panel = panel;
        _clock = clock;
    }

    /// <returns>The panel itself if it has no switch to read.</returns>
    public static IPanel Around(IPanel panel, Wiring wiring, IClock clock) => wiring.HasSwitch ? new PacedPanel(panel, clock) : panel;

    public bool EmergencyStopPressed()
    {
        long now = _clock.NowMicros();
        if (now >= _stopDue)
        {
            _stopDue = now + EveryMicros;
            _stopPressed = _panel.EmergencyStopPressed();
        }

        return _stopPressed;
    }

    public bool Enabled()
    {
        long now = _clock.NowMicros();
        if (now >= _enableDue)
        {
            _enableDue = now + EveryMicros;
            _enabled = _panel.Enabled();
        }

        return _enabled;
    }

    public void Pulse(bool working) => _panel.Pulse(working);
}
