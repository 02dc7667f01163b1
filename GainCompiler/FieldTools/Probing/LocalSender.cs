using System.Net.Sockets;
using Gainc.Design;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Io;
using Gainc.Firmware.Probing;
using Gainc.Firmware.Tables;
using Gainc.Simulation.Hosting;

namespace Gainc.FieldTools.Probing;

/// <summary>
/// The firmware's prober in the controller's place. It has its own thread, so that the disk and the screen cannot delay it.
/// </summary>
internal sealed class LocalSender : IDisposable
{
    private readonly DesktopMachine _machine = new();
    private readonly UdpPort _port;
    private readonly HmacSigner _signer;
    private readonly Prober _prober;
    private readonly Task _sending;
    private volatile bool _stopped;

    private LocalSender(NodeConfig config, TableHeader table)
    {
        _port = Addresses.Open("The sender", _machine, config.Listen, config.Peers);
        _signer = new HmacSigner(config.Key);
        _prober = new Prober(new NodeHost(_machine, _port, _signer, _machine), config.Settings, table);
        _sending = Task.Factory.StartNew(() => Send(table.SamplePeriodMicros), TaskCreationOptions.LongRunning);
    }

    public long BootId => _prober.BootId;

    /// <summary>Replies go to the controller's address, so whoever holds that address is the sender.</summary>
    /// <param name="config">A controller's configuration.</param>
    /// <param name="table">Its table.</param>
    /// <param name="insist">Refuse, even if the node that holds the address can send instead.</param>
    /// <returns>Null if the address is another's, which its configuration puts in probe mode.</returns>
    public static LocalSender? Start(NodeConfig config, TableHeader table, bool insist)
    {
        try
        {
            return new LocalSender(config, table);
        }
        catch (CheckFailedException error) when (error.InnerException is SocketException cause
            && cause.SocketErrorCode is SocketError.AddressNotAvailable or SocketError.AddressAlreadyInUse)
        {
            if (config.Probes && !insist)
            {
                return null;
            }

            throw new CheckFailedException(
                cause.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"This computer cannot send the probes: the controller's address, {config.Listen}, is in use. "
                        + "Stop the controller, rig or probe that holds it."
                    : $"This computer cannot send the probes: replies go to the controller's address, {config.Listen}, "
                        + "which it does not have. In the site file, either put the controller \"on\": \"computer\" with no "
                        + "\"address\", or set its \"mode\" to \"probe\" so that its board sends them. Then run 'gainc bundle' "
                        + "again and update the nodes.",
                error);
        }
    }

    /// <summary>Throws whatever stopped the prober.</summary>
    public void RequireAlive()
    {
        if (_sending.IsCompleted)
        {
            _sending.GetAwaiter().GetResult();
        }
    }

    public void Dispose()
    {
        _stopped = true;
        Task.WaitAny(_sending);
        _port.Dispose();
        _signer.Dispose();
    }

    private void Send(long periodMicros)
    {
        using var pacing = new Pacing(periodMicros);
        while (!_stopped)
        {
            pacing.Wait(_port, _prober.Poll() - _machine.NowMicros());
        }
    }
}
