using Gainc.Design.Tables;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Orders;
using Gainc.Firmware.Status;
using Gainc.Simulation.Rig.Benches;
using Gainc.Simulation.Status;
using Gainc.Simulation.Virtual;

namespace Gainc.Simulation.Rig;

/// <summary>A firmware node inside the rig, with a power switch and an emergency stop.</summary>
internal sealed class HostedNode(RigNode role, IStation station, ISigner signer, WrittenTable table) : IPanel
{
    private readonly MemoryFiles _flash = new();
    private Counts _earlierBoots = Counts.None;

    public IStation Station => station;

    /// <summary>Null while it is off.</summary>
    public Node? Node { get; private set; }

    public bool StopPressed { get; set; }

    /// <summary>
    /// These make its sensors and its outputs at each boot. Without them it trades packets with the plant alone.
    /// </summary>
    public Func<ISensor>? Sensor { get; init; }

    public Func<IOutput>? Output { get; init; }

    /// <summary>The counts of all its boots.</summary>
    public Counts Counts => Node is null ? _earlierBoots : _earlierBoots + Counts.From(Node.Counters);

    /// <summary>Boots the node afresh: it remembers only what is in its flash, and its clock starts again.</summary>
    public void PowerOn()
    {
        PowerOff();

        // The actuator keeps the phase of its samples, so that the plant's steps stay a period apart.
        station.SetClock(role.Role == Role.Actuator ? station.NowMicros() % table.Header.SamplePeriodMicros : 0);
        var host = new NodeHost(station, station, signer, station)
        {
            Files = _flash,
            Panel = this,
            Sensor = Sensor?.Invoke(),
            Output = Output?.Invoke(),
        };
        Node = role.Role switch
        {
            Role.Controller => new Controller(host, role.Settings, table.CreateLaw()),
            Role.Actuator => new Actuator(host, role.Settings, table.Header),
            _ => new Relay(host, role.Settings),
        };
        if (role.Settings.HasMonitor)
        {
            OrderDesk.Serve(Node, host, table.Header);
        }

        station.Start(Node.Poll);
    }

    public void PowerOff()
    {
        _earlierBoots = Counts;
        Node = null;
        station.Stop();
    }

    bool IPanel.EmergencyStopPressed() => StopPressed;

    bool IPanel.Enabled() => true;

    void IPanel.Pulse(bool working)
    {
    }
}
