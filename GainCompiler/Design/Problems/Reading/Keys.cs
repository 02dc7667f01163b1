using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>The keys of each object in a problem file. A test holds the schema and the manual to them.</summary>
internal static class Keys
{
    public static readonly string[] Root =
    [
        "$schema", "version", "name", "description", "samplePeriod", "plant", "paths", "jointLoss", "cost", "horizon",
        "initialState", "routing",
    ];

    public static readonly string[] Plant =
    [
        "time", "A", "B", "C", "noise", "sensorNoise", "deadTime", "loadDrift", "tracked", "setPoint", "trim",
        "inputMin", "inputMax",
        "referenceMin", "referenceMax", "stateMin", "stateMax", "states", "inputs",
    ];

    public static readonly string[] Signal = ["name", "unit"];
    public static readonly string[] Path = ["name", "delay", "loss", "burst", "price"];
    public static readonly string[] JointLoss = ["lost", "probability"];
    public static readonly string[] Cost = ["state", "terminal", "input", "applied", "cross"];
    public static readonly string[] Routing = ["mode", "schedule", "maxPaths", "regions", "failover"];

    // What textbooks and other tools call these keys, which no likeness of spelling would find.
    private static readonly (string Theirs, string Ours)[] Synonyms =
    [
        ("Ts", "samplePeriod"), ("dt", "samplePeriod"), ("sampleTime", "samplePeriod"), ("x0", "initialState"), ("N", "horizon"),
        ("W", "noise"), ("uMin", "inputMin"), ("uMax", "inputMax"), ("latency", "delay"), ("M", "state"), ("R", "input"),
        ("V", "sensorNoise"), ("measurementNoise", "sensorNoise"), ("processNoise", "noise"), ("sensors", "C"), ("H", "tracked"),
        ("inputDelay", "deadTime"), ("N", "cross"),
    ];

    private static readonly (string Name, string[] Keys)[] Homes =
        [("plant", Plant), ("cost", Cost), ("routing", Routing), ("each of the paths", Path), ("the outermost braces", Root)];

    /// <summary>An object's fields, with advice on keys that are misplaced or go by another name.</summary>
    public static JsonFields Of(JsonItem item, string[] keys) => new(item, keys, unknown => Advise(unknown, keys));

    private static string? Advise(string unknown, string[] keys)
    {
        string? ours = Synonyms.FirstOrDefault(pair => Spelling.Same(pair.Theirs, unknown) && keys.Contains(pair.Ours)).Ours;
        string? home = Homes.FirstOrDefault(place => place.Keys.Any(key => Spelling.Same(key, unknown))).Name;
        return unknown switch
        {
            _ when ours is not null => $"unknown key. Did you mean '{ours}'?",
            "Q" when keys == Cost => "unknown key. Write 'state' for the weight in each sample, or 'terminal' for the one at "
                + "the end.",
            "D" when keys == Plant => "unknown key. A sensor may not depend directly on the input: remove D if it is zero, "
                + "and otherwise give the sensor a state of its own, with its lag.",
            _ when home is not null && Spelling.Nearest(unknown, keys) is null => $"this key belongs in {home}. Move it there.",
            _ => null,
        };
    }
}
