namespace Gainc.Simulation.Virtual;

/// <summary>
/// True time in a simulation, in microseconds. Events at one moment happen in the order in which they were scheduled.
/// </summary>
internal sealed class VirtualWorld
{
    private readonly PriorityQueue<Action, (long At, long Order)> _events = new();
    private long _scheduled;

    public long Now { get; private set; }

    public void At(long time, Action action) => _events.Enqueue(action, (Math.Max(time, Now), _scheduled++));

    public void After(long micros, Action action) => At(Now + micros, action);

    /// <summary>Runs every event up to and including <paramref name="time"/>, or until <paramref name="done"/> holds.</summary>
    /// <returns>Whether <paramref name="done"/> came to hold.</returns>
    public bool RunUntil(long time, Func<bool>? done = null)
    {
        while (done?.Invoke() != true)
        {
            if (!_events.TryPeek(out Action? action, out (long At, long Order) when) || when.At > time)
            {
                Now = Math.Max(Now, time);
                return false;
            }

            _events.Dequeue();
            Now = when.At;
            action();
        }

        return true;
    }
}
