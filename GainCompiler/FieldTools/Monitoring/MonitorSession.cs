using Gainc.Design;
using Gainc.Design.Support;
using Gainc.FieldTools.Probing;
using Gainc.FieldTools.Recording;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;
using Gainc.Simulation.Status;

namespace Gainc.FieldTools.Monitoring;

/// <summary>
/// What a monitor hears on its port: every node's telemetry and, if it has a bundle, both ends' samples. One thread calls
/// <see cref="Listen"/>, and any other locks <see cref="Gate"/> to read.
/// </summary>
internal sealed class MonitorSession : IDisposable
{
    private const long TickMicros = 50_000, LookMicros = 1_000_000;

    private readonly IBenchLine _line;
    private RecordingFile? _recording;
    private long _lookAt;

    /// <param name="bundle">Null for a monitor that only listens.</param>
    public MonitorSession(IBenchLine line, byte[] key, BenchBundle? bundle)
    {
        (_line, Bundle, Book) = (line, bundle, new TelemetryBook(key));
        if (bundle is not null)
        {
            Paths = NamesIn(bundle);
            Watcher = new StreamWatcher(line, key, bundle.Table.Header);
            Watcher.Sampled += sample => _recording?.Write(sample);
        }
    }

    /// <summary>The nodes have been given the table that the bundle now holds, and <see cref="Bundle"/> has followed.</summary>
    public event Action? Retuned;

    public Lock Gate { get; } = new();

    public TelemetryBook Book { get; }

    public BenchBundle? Bundle { get; private set; }

    public string[] Paths { get; private set; } = [];

    public StreamWatcher? Watcher { get; }

    /// <summary>It is kept for its counts after it has ended.</summary>
    public RecordingFile? Recording { get; private set; }

    public long NowMicros => _line.NowMicros();

    public void Record(string file) =>
        Recording = _recording = new RecordingFile(file, RecordingColumns.Of(Bundle!.Table.Header, Paths));

    public void Listen(long untilMicros)
    {
        do
        {
            byte[]? datagram = _line.Receive(Math.Min(untilMicros, NowMicros + TickMicros));
            lock (Gate)
            {
                if (datagram is not null && Watcher?.Offer(datagram) != true)
                {
                    Book.Offer(datagram, NowMicros);
                }

                Watcher?.Tick();
                FollowUpload();
            }
        }
        while (NowMicros < untilMicros);
    }

    /// <summary>What keeps samples from being shown or recorded.</summary>
    public IEnumerable<string> Obstacles()
    {
        if (Recording is not null && _recording is null)
        {
            yield return "The recording ended when the table changed, since a report holds it against one design.";
        }

        foreach (Role node in Watcher is null ? [] : BenchBundle.Ends)
        {
            string name = FaultText.Key(node);
            if (Watcher!.Latest(node) is { } answer && answer.TableId != Watcher.Table.Id)
            {
                yield return $"The {name} runs table {answer.TableId:X8}, and the bundle has {Watcher.Table.Id:X8}, "
                    + "so its samples cannot be read. Stop the loop and run 'gainc upload', or name the bundle that it runs.";
            }
            else if (Watcher.Latest(node) is { Verdict: Verdict.Unsupported })
            {
                yield return $"The {name} cannot stream this loop: one sample of it is too large for its budget.";
            }
            else if (Watcher.Latest(node) is null && NowMicros > OrderClient.UsualPatienceMicros)
            {
                yield return Refusals.Explain(Bundle!, node, OrderKind.Watch, null);
            }
        }
    }

    /// <summary>Writes the rows that still wait for their other half, and closes the file.</summary>
    public void EndRecording()
    {
        lock (Gate)
        {
            Watcher?.Finish();
            Dispose();
        }
    }

    public void Dispose() => Recording?.Dispose();

    private static string[] NamesIn(BenchBundle bundle) =>
        PathNames.Beside(Path.Combine(bundle.Folder, FaultText.Key(Role.Controller)), bundle.Table.Header.Paths)
        ?? PathNames.Numbered(bundle.Table.Header.Paths);

    private void FollowUpload()
    {
        if (Watcher?.Latest(Role.Controller) is not { } answer || answer.TableId == Watcher.Table.Id || NowMicros < _lookAt)
        {
            return;
        }

        _lookAt = NowMicros + LookMicros;
        try
        {
            if (CommandFiles.Unlisted(() => BenchBundle.Open(Bundle!.Folder)) is var next
                && next.Table.Header.Id == answer.TableId)
            {
                (Paths, Bundle) = (CommandFiles.Unlisted(() => NamesIn(next)), next);
                Watcher.Follow(next.Table.Header);
                _recording = null;
                Retuned?.Invoke();
            }
        }
        catch (BadInputException)
        {
            // The bundle is being written. It is read again in a second.
        }
    }
}
