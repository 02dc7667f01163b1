using System;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Regulating;

/// <summary>The end of the x in u = K x: each path's commands in flight, the one due now first.</summary>
internal sealed class InFlight
{
    /// <summary>After this many silent samples nothing is in flight.</summary>
    public readonly int LongestDelay;

    private readonly float[] _state;
    private readonly int _start, _secondSlot, _moved;

    // Where each number of the stacked commands goes when it is sent.
    private readonly int[] _newest;

    public InFlight(TableHeader table, float[] state)
    {
        _state = state;
        _start = table.ModelStates;
        int inputs = table.Inputs;
        _secondSlot = _start + inputs;
        _moved = state.Length - _secondSlot;
        _newest = new int[table.Paths * inputs];
        for (int path = 0, end = _start; path < table.Paths; path++)
        {
            int delay = table.Delays[path];
            LongestDelay = delay > LongestDelay ? delay : LongestDelay;
            end += delay * inputs;
            for (int input = 0; input < inputs; input++)
            {
                _newest[(path * inputs) + input] = end - inputs + input;
            }
        }
    }

    public void Clear() => Array.Clear(_state, _start, _state.Length - _start);

    /// <summary>Moves everything one sample on, and adds the commands of this one.</summary>
    public void Advance(float[] commands)
    {
        // One move serves all paths: what spills from one path into the one before is overwritten next.
        float[] state = _state;
        Array.Copy(state, _secondSlot, state, _start, _moved);
        int[] newest = _newest;
        for (int i = 0, count = newest.Length; i < count; i++)
        {
            state[newest[i]] = commands[i];
        }
    }
}
