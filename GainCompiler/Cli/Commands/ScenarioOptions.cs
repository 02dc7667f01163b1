using System.CommandLine;
using Gainc.Design.Problems;
using Gainc.Simulation.Scenarios;

namespace Gainc.Cli.Commands;

/// <summary>The flags that step the load and the reference during a run.</summary>
internal sealed class ScenarioOptions
{
    private readonly Option<string[]> _loads = new("--load")
    {
        HelpName = "V,…@SAMPLE",
        Description = "From this sample on, add this load to each input. Repeatable.",
    };

    private readonly Option<string[]> _references = new("--reference")
    {
        HelpName = "V,…@SAMPLE",
        Description = "From this sample on, hold the outputs of plant.tracked at these values. Repeatable.",
    };

    public ScenarioOptions(Command command)
    {
        command.Add(_loads);
        command.Add(_references);
    }

    public Scenario Read(ParseResult arguments, Problem problem, int samples) =>
        (arguments.GetValue(_loads) ?? [], arguments.GetValue(_references) ?? []) is (var loads, var references) and not ([], [])
            ? Scenario.Parse(loads, references, problem.Plant, samples)
            : Scenario.None;
}
