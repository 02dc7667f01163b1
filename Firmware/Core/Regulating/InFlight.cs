using System;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Regulating;

/// <summary>The end of the x in u = K x: each path's commands in flight, the one due now first.</summary>
internal sealed class InFlight
{
    /// <summary>Where each path's command that is due now starts.</summary>
    public readonly int[] DueNow;

    /// <summary>After this many silent samples nothing is in flight.</summary>
    public readonly int LongestDelay;

    private readonly float[] _state;
    private readonly int _start, _inputs;

    // Where each number of the stacked commands goes when it is sent.
    private readonly int[] _newest;

    public InFlight(TableHeader table, float[] state)
    {
        _state = state;
        _start = table.ModelStates;
        _inputs = table.Inputs;
        DueNow = new int[table.Paths];
        _newest = new int[table.Paths * _inputs];
        for (int path = 0, end = _start; path < DueNow.Length; path++)
        {
            int delay = table.Delays[path];
            LongestDelay = delay > LongestDelay ? delay : LongestDelay;
            DueNow[path] = end;
            end += delay * _inputs;
            for (int input = 0; input < _inputs; input++)
            {
                _newest[(path * _inputs) + input] = end - _inputs + input;
            }
        }
    }

    public void Clear() => Array.Clear(_state, _start, _state.Length - _start);

    /// <summary>Moves everything one sample on, and adds the commands of this one.</summary>
    public void Advance(float[] commands)
    {
        // One move serves all paths: what spills from one path into the one before is overwritten next.
        float[] state = _state;
        int second = _start + _inputs, command = 0;
        Array.Copy(state, second, state, _start, state.Length - second);
        foreach (int place in _newest)
        {
            state[place] = commands[command++];
        }
    }
}
