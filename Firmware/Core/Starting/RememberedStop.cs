using Gainc.Firmware.Actuating;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Starting;

/// <summary>
/// An actuator's switches, with an emergency stop that outlasts a power cut. A stop circuit may cut the board's own power,
/// which leaves no time to write anything. So a marker is stored before the loop is enabled and deleted when it is switched
/// off in good order, and a board that starts with the marker is stopped.
/// </summary>
internal sealed class RememberedStop : IPanel
{
    public const string MarkerFile = "stop.mark";

    /// <summary>Set before the first poll.</summary>
    public Actuator? Actuator;

    private readonly IPanel _switches;
    private readonly IFileStore _files;
    private bool _marked, _stoppedAtStart, _pressed;

    // The enable switch has been off since the stop circuit last closed.
    private bool _switchedOff;

    public RememberedStop(IPanel switches, IFileStore files)
    {
        _switches = switches;
        _files = files;
        _stoppedAtStart = _marked = files.Exists(MarkerFile);
    }

    public bool EmergencyStopPressed()
    {
        _pressed = _switches.EmergencyStopPressed();
        _switchedOff &= !_pressed;
        return _pressed || _stoppedAtStart;
    }

    /// <summary>Writes to the flash only while the output is safe.</summary>
    public bool Enabled()
    {
        bool enabled = _switches.Enabled(), stopped = Actuator!.Fault == Fault.EmergencyStop;
        if (stopped && enabled && _switchedOff)
        {
            _stoppedAtStart = false;
            Actuator.ReleaseStop();
        }

        _switchedOff = stopped && !enabled && !_pressed;

        // When the switch goes off, the output is still live until this sample's work is done.
        if (_marked != (enabled || stopped) && (!_marked || !Actuator.Output.Live))
        {
            UseFlash();
        }

        return enabled;
    }

    public void Pulse(bool working) => _switches.Pulse(working);

    private void UseFlash()
    {
        if (_marked)
        {
            _files.Delete(MarkerFile);
        }
        else
        {
            _files.Append(MarkerFile, new byte[1], 0, 1);
        }

        _marked = !_marked;
    }
}
