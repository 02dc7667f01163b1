using System.Runtime.InteropServices;
using Gainc.Design.Support;

namespace Gainc.Cli.Terminal;

/// <summary>
/// The first Ctrl+C or SIGTERM lets the command finish its files; the second ends the process, leaving no draft.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _signals;

    public Interrupt() => _signals =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGQUIT }
            .Select(signal => PosixSignalRegistration.Create(signal, Handle)),
    ];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        _source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = !_source.IsCancellationRequested && signal.Signal != PosixSignal.SIGQUIT;
        if (!signal.Cancel)
        {
            AtomicFile.AbandonDrafts();
        }

        _source.Cancel();
    }
}
