using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Records;

/// <summary>One run of a closed loop, as the report needs it.</summary>
/// <param name="Setting">Where and how it ran, such as "virtual time, seed 1".</param>
/// <param name="Samples">From k = 0, with none left out.</param>
/// <param name="Cost">The total over the run.</param>
internal sealed record RunRecord(string Setting, IReadOnlyList<RunSample> Samples, double Cost)
{
    /// <summary>Samples whose deadline was missed, or null when nothing kept real time.</summary>
    public long? Overruns { get; init; }

    /// <summary>The losses came from traces.</summary>
    public bool Replayed { get; init; }

    /// <summary>The steps of the load and the reference that were asked for.</summary>
    public Scenario Scenario { get; init; } = Scenario.None;

    public IReadOnlyList<Timing> Timings { get; init; } = [];

    public IReadOnlyList<NodeCounter> Counters { get; init; } = [];

    public IReadOnlyList<RunEvent> Events { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Why the run failed, in whole sentences, or null.</summary>
    public string? Failure { get; init; }

    /// <summary>
    /// Of a recording, which samples count: the first does. The others hold NaN for whatever is not known, and are only drawn.
    /// Null if all count.
    /// </summary>
    public IReadOnlyList<bool>? Judged { get; init; }

    public int JudgedSamples => Judged?.Count(counts => counts) ?? Samples.Count;

    public bool IsJudged(int sample) => Judged?[sample] ?? true;

    /// <summary>The samples, with the plant standing still and nothing sent through those that do not count.</summary>
    public IReadOnlyList<RunSample> Bridged()
    {
        RunSample? last = null;
        return Judged is null ? Samples :
        [
            .. Samples.Select((row, k) =>
                Judged[k] ? last = row : last! with { Sent = 0, Commands = new double[row.Commands.Length], Arrived = 0 }),
        ];
    }
}

/// <param name="State">x_P(k), measured from the set point, before the output acts.</param>
/// <param name="Sent">The paths sent on at k: bit i is path i.</param>
/// <param name="Commands">Every path's command, stacked. An unsent one is zero.</param>
/// <param name="Arrived">The paths whose packet due at k was applied.</param>
/// <param name="Output">The actuator's output: the trim plus the bias held and the sum, clamped.</param>
internal sealed record RunSample(double[] State, int Sent, double[] Commands, int Arrived, double[] Output)
{
    /// <summary>y(k), less its set point. This and the signals below are empty where the loop has none.</summary>
    public double[] Measured { get; init; } = [];

    /// <summary>The whole load that acts at k.</summary>
    public double[] Load { get; init; } = [];

    /// <summary>The reference that the controller followed at k, in the plant's own units, set point included.</summary>
    public double[] Reference { get; init; } = [];

    /// <summary>The bias that the controller worked out at k, which rides on that sample's commands.</summary>
    public double[] Bias { get; init; } = [];

    /// <summary>The controller's estimate of the state, from the set point, and then of the load if it keeps one.</summary>
    public double[] Estimate { get; init; } = [];

    /// <summary>The paths that the controller believed alive; null without failover.</summary>
    public int? Alive { get; init; }
}

/// <summary>How long something took, such as the controller's step or a path's delivery.</summary>
internal sealed record Timing(string Name, Histogram Millis, double? DeadlineMillis = null)
{
    public const string Step = "Controller's step";
}

internal sealed record NodeCounter(string Node, string Name, long Value);

/// <summary>A fault or a change of state, such as a restart.</summary>
internal sealed record RunEvent(int Sample, string Text);
