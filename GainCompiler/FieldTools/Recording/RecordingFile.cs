using System.Text;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Records;

namespace Gainc.FieldTools.Recording;

/// <summary>
/// A recording as it is made: the rig's log, then three columns of its own. Each row goes to the system at once.
/// </summary>
internal sealed class RecordingFile : IDisposable
{
    public const string LiveColumn = "live", FaultColumn = "fault", GapColumn = "gap";

    private readonly string _file;
    private readonly RunLog _log;
    private readonly FileStream _stream;

    // For each of the log's columns, the end that must have been heard for it to be known. Other cells are NaN by themselves.
    private readonly Gap[] _needs;

    /// <summary>Starts a new file. A recording cannot be repeated, so an existing file is never replaced.</summary>
    public RecordingFile(string file, RunLog log)
    {
        (_file, _log) = (file, log);
        _needs = [.. log.Headings.Select(heading => heading.StartsWith("sent_", StringComparison.Ordinal) ? Gap.Controller
            : heading.StartsWith("arrived_", StringComparison.Ordinal) ? Gap.Actuator
            : Gap.None)];
        _stream = AtomicFile.StartRecording(file);
        Add(string.Join(',', log.Headings.Concat([LiveColumn, FaultColumn, GapColumn]).Select(OutgoingCsv.Quote)));
    }

    public long Rows { get; private set; }

    /// <summary>The rows of which some part is missing.</summary>
    public long Gaps { get; private set; }

    public void Write(RecordedSample sample)
    {
        bool heard = !sample.Gap.HasFlag(Gap.Actuator);
        Add(RunLog.Line(
        [
            .. _log.Cells(sample.K, sample.Signals)
                .Zip(_needs, (cell, end) => (sample.Gap & end) == Gap.None ? cell : double.NaN),
            heard ? (sample.Live ? 1 : 0) : double.NaN,
            heard ? (int)sample.Fault : double.NaN,
            (int)sample.Gap,
        ]));
        Rows++;
        Gaps += sample.Gap == Gap.None ? 0 : 1;
    }

    public void Dispose() => _stream.Dispose();

    private void Add(string line)
    {
        try
        {
            _stream.Write(Encoding.UTF8.GetBytes(line + "\n"));
        }
        catch (IOException error)
        {
            throw new CheckFailedException($"Cannot add to '{_file}': {error.Message} The rows so far are kept; free "
                + "some space.", error);
        }
    }
}
