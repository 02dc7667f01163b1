namespace Gainc.Simulation.Rig;

/// <summary>
/// Turns the actuator's sample numbers, which start afresh when it restarts, and the rig's time into the log's k.
/// </summary>
internal sealed class Timeline(long periodMicros)
{
    private readonly Dictionary<long, long> _originOfRun = [];

    public bool Started => Next >= 0;

    /// <summary>The k whose output comes next, or -1 while the plant is held.</summary>
    public long Next { get; private set; } = -1;

    /// <summary>When that output should come, on the rig's clock.</summary>
    public long NextAt { get; private set; }

    public void Await(long k, long atMicros) => (Next, NextAt) = (k, atMicros);

    /// <summary>Notes which of the actuator's samples is k = 0 while a run lasts.</summary>
    public void Place(long run, long origin) => _originOfRun[run] = origin;

    /// <returns>Null for a run that the plant has not seen.</returns>
    public long? Of(long run, long sample) => _originOfRun.TryGetValue(run, out long origin) ? sample - origin : null;

    /// <summary>The k whose start is less than a quarter period ahead, or most recently past; -1 before the run.</summary>
    public long At(long nowMicros) =>
        Started ? Next + (long)Math.Floor(((double)(nowMicros - NextAt) / periodMicros) + 0.25) : -1;
}
