using System.Text.RegularExpressions;

namespace Gainc.Cli.Tests.Commands;

/// <summary>A motor in `gainc rig`, and `gainc monitor --web --record` watching it, each in its own process.</summary>
internal sealed partial class LiveMotor : IDisposable
{
    /// <summary>It would run if the page took it for markup.</summary>
    public const string Name = "<img src=x onerror=document.title='run'> motor";

    private readonly Child _rig;

    public LiveMotor()
    {
        Site = new LoopbackSite(["rig", "rig", "rig"], emulator: true, $$"""
            { "name": "{{Name}}", "samplePeriod": 0.02, "cost": { "state": [10, 0.01], "input": 1 }, "initialState": [0, 0],
              "plant": { "time": "continuous", "A": [[0, 1], [0, -10.0485]], "B": [[0], [239.251]], "noise": [0, 0.001],
                         "C": [[1, 0]], "sensorNoise": 7.84e-07, "loadDrift": 1e-06, "tracked": [[1, 0]],
                         "referenceMin": -3, "referenceMax": 3, "inputMin": -10, "inputMax": 10 },
              "paths": [{ "name": "direct", "delay": 1, "loss": 0.2 }, { "name": "long", "delay": 3, "loss": 0.02 }] }
            """);
        _rig = Child.Gainc("rig", Site.Problem, "--bundle", Site.Bundle, "--samples", "30000");
        Monitor = Child.Gainc("monitor", Site.Bundle, "--web", "--record", Recording);
        try
        {
            Url = Address().Match(Monitor.AwaitLine("Open http")).Value;
            Monitor.AwaitLine("controller: live, running");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public LoopbackSite Site { get; }

    public Child Monitor { get; }

    public string Url { get; }

    public string Recording => Site.PathOf("run.csv");

    public void Dispose()
    {
        Monitor.Dispose();
        _rig.Dispose();
        Site.Dispose();
    }

    [GeneratedRegex(@"http://\S+")]
    private static partial Regex Address();
}
