namespace Gainc.Firmware.Hosting;

/// <summary>A node's one UDP socket. Neither call waits or throws.</summary>
internal interface IDatagramPort
{
    /// <summary>Takes the next datagram, cut to the buffer's length.</summary>
    /// <returns>Its length, or -1 if none is waiting.</returns>
    int Receive(byte[] buffer);

    /// <summary>Sends the first <paramref name="length"/> bytes. The caller reuses the array at once.</summary>
    /// <param name="peer">A path's index, or a constant of <see cref="Peer"/>.</param>
    /// <param name="datagram">The bytes.</param>
    /// <param name="length">How many.</param>
    /// <returns>False if the network refused it, or the peer has no address.</returns>
    bool Send(int peer, byte[] datagram, int length);
}
