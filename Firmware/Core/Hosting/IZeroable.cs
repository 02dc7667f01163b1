namespace Gainc.Firmware.Hosting;

/// <summary>Sensors that can be told where their zero is.</summary>
internal interface IZeroable
{
    /// <summary>There is no measurement until <see cref="Zero"/> has been called.</summary>
    bool AwaitsZero { get; }

    /// <summary>Makes each sensor that has a zero read its offset where it now stands. Never call it during a run.</summary>
    /// <returns>False, with nothing changed, if no sensor has a zero or one cannot be read.</returns>
    bool Zero();
}
