namespace Gainc.Firmware.Hosting;

/// <summary>
/// How long to leave a peer alone after sends to it have failed. A board prints each failure's trace, which takes about 7 ms
/// from every other path. One failure costs hardly a packet, and a peer that stays unreachable about 1% of the time.
/// </summary>
internal sealed class SendBackOff
{
    public const long FirstRestMicros = 10_000, LongestRestMicros = 640_000;

    /// <summary>For each peer, the time before which nothing is sent to it; 0 while its sends succeed.</summary>
    public readonly long[] RestUntil;

    private readonly long[] _restMicros;

    public SendBackOff(int peers)
    {
        RestUntil = new long[peers];
        _restMicros = new long[peers];
    }

    /// <summary>Each failure in a row doubles the rest.</summary>
    public void Failed(int peer, long now)
    {
        long rest = RestUntil[peer] == 0 ? FirstRestMicros : 2 * _restMicros[peer];
        _restMicros[peer] = rest < LongestRestMicros ? rest : LongestRestMicros;
        RestUntil[peer] = now + _restMicros[peer];
    }

    public void Succeeded(int peer) => RestUntil[peer] = 0;
}
