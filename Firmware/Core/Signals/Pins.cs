namespace Gainc.Firmware.Signals;

internal interface IAnalogPin
{
    /// <returns>One conversion, from 0 to 4095.</returns>
    int Read();
}

/// <summary>An output that is low when it is opened.</summary>
internal interface IDigitalPin
{
    /// <summary>Costs next to nothing when the level does not change.</summary>
    void Write(bool high);
}

internal interface IPwmPin
{
    /// <param name="duty">From 0 to 1.</param>
    void Write(float duty);
}

/// <summary>A board's pins. Each call throws as the platform does for a pin that cannot do the job.</summary>
internal interface IPins
{
    IAnalogPin OpenAnalog(int channel);

    IDigitalPin OpenDigital(int pin);

    /// <summary>Starts the board's next free PWM output at that duty.</summary>
    IPwmPin OpenPwm(int pin, int hertz, float duty);
}
