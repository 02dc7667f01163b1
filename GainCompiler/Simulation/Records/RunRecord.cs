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

    public IReadOnlyList<Timing> Timings { get; init; } = [];

    public IReadOnlyList<NodeCounter> Counters { get; init; } = [];

    public IReadOnlyList<RunEvent> Events { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Why the run failed, in whole sentences, or null.</summary>
    public string? Failure { get; init; }
}

/// <param name="State">x_P(k), measured from the set point, before the output acts.</param>
/// <param name="Sent">The paths sent on at k: bit i is path i.</param>
/// <param name="Commands">Every path's command, stacked. An unsent one is zero.</param>
/// <param name="Arrived">The paths whose packet due at k was applied.</param>
/// <param name="Output">The actuator's output: the trim plus the sum, clamped.</param>
internal sealed record RunSample(double[] State, int Sent, double[] Commands, int Arrived, double[] Output);

/// <summary>How long something took, such as the controller's step or a path's delivery.</summary>
internal sealed record Timing(string Name, Histogram Millis, double? DeadlineMillis = null);

internal sealed record NodeCounter(string Node, string Name, long Value);

/// <summary>A fault or a change of state, such as a restart.</summary>
internal sealed record RunEvent(int Sample, string Text);
