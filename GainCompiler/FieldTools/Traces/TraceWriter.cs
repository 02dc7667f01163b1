using System.Text;
using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Simulation.Hosting;

namespace Gainc.FieldTools.Traces;

/// <summary>
/// Writes <see cref="TraceFormat"/> row by row, so that an interrupted run keeps what it measured. For one thread.
/// </summary>
internal sealed class TraceWriter : IDisposable
{
    private readonly string _file;
    private readonly FileStream _stream;

    private TraceWriter(string file, FileStream stream)
    {
        _file = file;
        _stream = stream;
    }

    /// <summary>Starts a new file. A measurement cannot be repeated, so an existing file is never replaced.</summary>
    public static TraceWriter Create(string file)
    {
        var writer = new TraceWriter(file, AtomicFile.StartRecording(file));
        writer.Append(TraceFormat.Header);
        return writer;
    }

    /// <param name="path">The path's name.</param>
    /// <param name="sequence">Counts the path's packets, with no wrap or restart.</param>
    /// <param name="sentSeconds">The sending time, on one clock for all paths.</param>
    /// <param name="delaySeconds">One way; null for a loss.</param>
    /// <param name="clockUncertaintySeconds">How far the delay may be off, either way.</param>
    public void Write(string path, long sequence, double sentSeconds, double? delaySeconds, double clockUncertaintySeconds)
    {
        string cell = OutgoingCsv.Quote(TraceFormat.GuardName(path));
        Append(FormattableString.Invariant(
            $"{cell},{sequence},{1e3 * sentSeconds:0.###},{1e3 * delaySeconds:0.###},{1e3 * clockUncertaintySeconds:0.###},{TraceFormat.Version}"));
    }

    public void Dispose() => _stream.Dispose();

    private void Append(string line)
    {
        try
        {
            _stream.Write(Encoding.UTF8.GetBytes(line + "\n"));
        }
        catch (IOException error)
        {
            throw new CheckFailedException($"Cannot add to '{_file}': {error.Message} The rows so far are kept; free some "
                + "space.", error);
        }
    }
}
