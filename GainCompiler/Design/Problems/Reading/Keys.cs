namespace Gainc.Design.Problems.Reading;

/// <summary>The keys of each object in a problem file. A test holds the schema and the manual to them.</summary>
internal static class Keys
{
    public static readonly string[] Root =
    [
        "$schema", "version", "name", "description", "samplePeriod", "plant", "paths", "jointLoss", "cost", "horizon",
        "initialState", "routing",
    ];

    public static readonly string[] Plant = ["time", "A", "B", "noise", "setPoint", "trim", "inputMin", "inputMax", "states", "inputs"];
    public static readonly string[] Signal = ["name", "unit"];
    public static readonly string[] Path = ["name", "delay", "loss", "price"];
    public static readonly string[] JointLoss = ["lost", "probability"];
    public static readonly string[] Cost = ["state", "terminal", "input"];
    public static readonly string[] Routing = ["mode", "schedule", "maxPaths", "regions"];
}
