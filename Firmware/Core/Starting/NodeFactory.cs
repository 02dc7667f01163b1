using System;
using Gainc.Firmware.Actuating;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Orders;
using Gainc.Firmware.Probing;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Uploading;

namespace Gainc.Firmware.Starting;

/// <summary>Makes the node that a configuration asks for, on a board or on a computer.</summary>
internal static class NodeFactory
{
    /// <summary>Only a controller that controls needs more of the table than its header.</summary>
    public static bool NeedsLaw(NodeConfig config) => config.Role == Role.Controller && !config.Probes;

    /// <param name="config">The node's configuration.</param>
    /// <param name="host">Its world.</param>
    /// <param name="table">Null for a relay.</param>
    /// <param name="law">Null unless <see cref="NeedsLaw"/>.</param>
    /// <param name="shelf">Where an uploaded table goes; null if the host cannot restart with one.</param>
    /// <exception cref="ConfigException">The configuration does not fit the table.</exception>
    public static Node Create(NodeConfig config, NodeHost host, TableHeader? table, IControlLaw? law, TableShelf? shelf = null)
    {
        if (config.Role == Role.Relay)
        {
            return new Relay(host, config.Settings);
        }

        config.RequireFits(table ?? throw new ArgumentNullException(nameof(table)));
        Node node = config.Role == Role.Actuator ? CreateActuator(host, config.Settings, table)
            : config.Probes ? new Prober(host, config.Settings, table)
            : new Controller(host, config.Settings, law ?? throw new ArgumentNullException(nameof(law)));
        if (config.Settings.HasMonitor)
        {
            OrderDesk.Serve(node, host, table, shelf == null ? null : new TableIntake(shelf, config, table));
        }

        return node;
    }

    private static Actuator CreateActuator(NodeHost host, NodeSettings settings, TableHeader table)
    {
        if (!settings.RememberStop || host.Panel == null || host.Files == null)
        {
            return new Actuator(host, settings, table);
        }

        var switches = new RememberedStop(host.Panel, host.Files);
        var remembering = new NodeHost(host.Clock, host.Port, host.Signer, host.Machine)
        {
            Panel = switches,
            Output = host.Output,
            Files = host.Files,
        };
        return switches.Actuator = new Actuator(remembering, settings, table);
    }
}
