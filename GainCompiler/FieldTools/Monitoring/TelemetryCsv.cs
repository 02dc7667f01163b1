using System.Text;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.FieldTools.Traces;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Monitoring;

/// <summary>Records telemetry row by row, so that an interrupted recording keeps what it heard.</summary>
internal sealed class TelemetryCsv : IDisposable
{
    private readonly string _file;
    private readonly FileStream _stream;
    private bool _headed;

    /// <summary>Starts a new file. A recording cannot be repeated, so an existing file is never replaced.</summary>
    public TelemetryCsv(string file)
    {
        _file = file;
        _stream = AtomicFile.StartRecording(file);
    }

    /// <summary>A node's latest report by name, as the CSV and JSON give it. An unknown value is null.</summary>
    public static IEnumerable<(string Name, object? Value)> Fields(WatchedNode node, long nowMicros)
    {
        Telemetry report = node.Latest;
        return
        [
            ("role", FaultText.Key(report.Role)),
            ("presence", FaultText.Key(node.PresenceAt(nowMicros))),
            ("reboots", (long)node.Reboots),
            ("replayed", node.Replayed),
            ("uptimeSeconds", report.UptimeMicros / 1e6),
            ("state", FaultText.Key(report.State)),
            ("fault", (long)report.Fault),
            ("stepMicros", (long)report.StepMicros),
            ("worstStepMicros", (long)report.WorstStepMicros),
            ("worstLatenessMicros", (long)report.WorstLatenessMicros),
            ("freeBytes", (long?)report.FreeBytes),
            ("clockErrorMicros", (long?)report.ClockErrorMicros),
            ("driftPpm", report.DriftPpb / 1e3),
        ];
    }

    public void Write(WatchedNode node, long nowMicros)
    {
        Counts counts = node.Counts;
        (string Name, object? Value)[] cells =
        [
            ("seconds", nowMicros / 1e6),
            ("node", OutgoingCsv.Quote(TraceFormat.GuardName(node.Latest.Name))),
            .. Fields(node, nowMicros),
            .. counts.General.Select(count => (count.Name, (object?)count.Value)),
            .. Enumerable.Range(0, Frame.MaxPaths).SelectMany(path => counts.OfPath(path).Select(
                count => ($"{count.Name}_{path + 1}", path < counts.Paths ? (object?)count.Value : null))),
        ];
        string heading = _headed ? "" : string.Join(',', cells.Select(cell => cell.Name)) + "\n";
        _headed = true;
        try
        {
            _stream.Write(Encoding.UTF8.GetBytes(
                heading + string.Join(',', cells.Select(cell => FormattableString.Invariant($"{cell.Value}"))) + "\n"));
        }
        catch (IOException error)
        {
            throw new CheckFailedException(
                $"Cannot add to '{_file}': {error.Message} The rows so far are kept; free some space.", error);
        }
    }

    public void Dispose() => _stream.Dispose();
}
