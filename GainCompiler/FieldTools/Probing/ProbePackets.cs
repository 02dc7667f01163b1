using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Probing;

/// <summary>What the probes of one sample say of themselves. Times are microseconds on the actuator's clock.</summary>
internal readonly record struct Probe(uint Sequence, long SentAt, int ClockError)
{
    public static Probe Read(ReadOnlySpan<byte> entry) => new(
        BitConverter.ToUInt32(entry[ProbeReportLayout.Sequence..]),
        BitConverter.ToInt64(entry[ProbeReportLayout.SentAt..]),
        BitConverter.ToInt32(entry[ProbeReportLayout.ClockErrorMicros..]));
}

internal readonly record struct Arrival(Probe Probe, int Path, int Delay)
{
    public long At => Probe.SentAt + Delay;
}

/// <param name="At">The actuator's time.</param>
/// <param name="Count">How many probes had arrived by then.</param>
/// <param name="Latest">The last few of them, oldest first.</param>
internal sealed record ProbeReport(long At, long Count, Arrival[] Latest)
{
    public static ProbeReport Read(byte[] packet)
    {
        long count = BitConverter.ToInt64(packet, ProbeReportLayout.Arrivals);
        var latest = new Arrival[Math.Clamp(count, 0, ProbeReportLayout.EntryCount)];
        for (int i = 0; i < latest.Length; i++)
        {
            int place = (int)((count - latest.Length + i) % ProbeReportLayout.EntryCount);
            ReadOnlySpan<byte> entry = packet.AsSpan(ProbeReportLayout.Entries + (place * ProbeReportLayout.EntryBytes));
            latest[i] = new Arrival(
                Probe.Read(entry), entry[ProbeReportLayout.Path], BitConverter.ToInt32(entry[ProbeReportLayout.DelayMicros..]));
        }

        return new ProbeReport(BitConverter.ToInt64(packet, ProbeReportLayout.ActuatorTime), count, latest);
    }
}
