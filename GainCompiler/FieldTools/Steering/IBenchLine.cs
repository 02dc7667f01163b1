using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;

namespace Gainc.FieldTools.Steering;

/// <summary>The bench's socket and clock, real or virtual.</summary>
internal interface IBenchLine : IClock
{
    /// <summary>The port at which it hears answers.</summary>
    int Port { get; }

    void Send(Role node, byte[] datagram);

    /// <returns>The next datagram, or null once the time has come.</returns>
    byte[]? Receive(long untilMicros);
}
