using Gainc.Firmware.Io;
using Gainc.Simulation.Hosting;

namespace Gainc.Cli.Tests.Commands;

/// <summary>A bundle on free loopback ports, for a stable plant that forgives a busy machine.</summary>
internal sealed class LoopbackSite : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    /// <param name="places">Where the controller, the actuator and the relay are "on".</param>
    /// <param name="emulator">Puts the link emulator in between.</param>
    /// <param name="problem">Another one, with a path named "long".</param>
    public LoopbackSite(string[] places, bool emulator = false, string? problem = null)
    {
        Problem = _scratch.Write("loop.json", problem ?? """
            { "samplePeriod": 0.05, "cost": { "state": 1, "input": 1 },
              "plant": { "time": "discrete", "A": [[0.95]], "B": [[0.2]], "noise": 0.01 },
              "paths": [{ "name": "short", "delay": 1, "loss": 0.3 }, { "name": "long", "delay": 3, "loss": 0 }] }
            """);
        string[] at = FreeAddresses();
        string site = _scratch.Write("site.json", $$"""
            { "version": 1, "plant": { "kind": "rig", "address": "{{at[0]}}" }, "monitor": "{{at[1]}}",
              "controller": { "on": "{{places[0]}}", "address": "{{at[2]}}" }, "actuator": { "on": "{{places[1]}}", "address": "{{at[3]}}" },
              "relays": [{ "path": "long", "on": "{{places[2]}}", "address": "{{at[4]}}" }],
              "emulator": { "enabled": {{(emulator ? "true" : "false")}}, "address": "{{at[5]}}" } }
            """);
        Tool.Answer("bundle", Problem, "--board", Deployment.Sites.BoardProfile.All[0].Name, "--site", site, "--out", Bundle);
    }

    public string Problem { get; }

    public string Bundle => PathOf("bundle");

    public string PathOf(string name) => _scratch.PathOf(name);

    public string Config(string node) => Path.Combine(Bundle, node, "node.cfg");

    public void Dispose() => _scratch.Dispose();

    /// <summary>Seven ports in a row, below those that systems hand out by themselves.</summary>
    private static string[] FreeAddresses()
    {
        while (true)
        {
            int first = Random.Shared.Next(20_000, 30_000);
            try
            {
                return [.. Enumerable.Range(first, 7).Select(port =>
                {
                    using UdpPort trial = Addresses.Open("The test", new DesktopMachine(), Addresses.Loopback(port));
                    return Addresses.Of(trial).ToString();
                })];
            }
            catch (Design.CheckFailedException)
            {
                // One is taken: try elsewhere.
            }
        }
    }
}
