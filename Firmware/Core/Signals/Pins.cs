using Gainc.Firmware.Drivers;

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
    /// <summary>Begins at the duty that it was opened with.</summary>
    void Start();

    /// <param name="duty">From 0 to 1.</param>
    void Write(float duty);
}

/// <summary>
/// A pulse counter on one pin's edges: +1 for an edge that ends at the level of a second pin, and -1 for any other.
/// </summary>
internal interface IEdgeCounter
{
    /// <returns>The count since it was opened.</returns>
    long Read();
}

/// <summary>One device on an I2C bus, opened for one block of its registers.</summary>
internal interface IRegisterBlock
{
    /// <summary>Reads the block into the array that it was opened with.</summary>
    /// <returns>False if the device did not answer.</returns>
    bool Refresh();
}

/// <summary>A board's pins. Each call throws as the platform does for a pin that cannot do the job.</summary>
internal interface IPins
{
    /// <summary>Null if the image was built without drivers of the user's own.</summary>
    IDrivers? Drivers { get; }

    IAnalogPin OpenAnalog(int channel);

    IDigitalPin OpenDigital(int pin);

    /// <summary>
    /// Takes the board's next free PWM output. Open them all before starting any: a ninth cannot be opened later.
    /// </summary>
    IPwmPin OpenPwm(int pin, int hertz, float duty);

    IEdgeCounter OpenCounter(int edgePin, int levelPin);

    /// <summary>Takes the board's next free I2C bus.</summary>
    IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block);
}
