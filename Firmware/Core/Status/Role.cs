namespace Gainc.Firmware.Status;

internal enum Role
{
    Controller = 1,
    Actuator = 2,
    Relay = 3,
}
