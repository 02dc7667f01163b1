using Gainc.Firmware.Tables;

namespace Gainc.InterpreterBenchmark;

/// <summary>The baseline: full nested loops over every region's P, then K x. One region needs no P.</summary>
internal sealed class PlainLaw : IControlLaw
{
    private readonly int[] _paths;
    private readonly float[] _offsets, _forms, _gains;

    public PlainLaw(TableHeader header, LawCase design)
    {
        Header = header;
        _paths = design.Paths;
        _offsets = design.Offsets;
        _forms = design.Forms;
        _gains = design.Gains;
    }

    public TableHeader Header { get; }

    public int Evaluate(int step, float[] state, float[] commands)
    {
        int states = state.Length, rows = commands.Length, best = _paths.Length == 1 ? 0 : FindRegion(state);
        float[] gains = _gains;
        for (int row = 0, at = best * rows * states; row < rows; row++)
        {
            float sum = 0;
            for (int j = 0; j < states; j++)
            {
                sum += gains[at++] * state[j];
            }

            commands[row] = sum;
        }

        return _paths[best];
    }

    private int FindRegion(float[] state)
    {
        int states = state.Length, best = 0;
        float[] forms = _forms;
        float least = float.MaxValue;
        for (int region = 0, at = 0; region < _paths.Length; region++)
        {
            float cost = _offsets[region];
            for (int i = 0; i < states; i++)
            {
                float sum = 0;
                for (int j = 0; j < states; j++)
                {
                    sum += forms[at++] * state[j];
                }

                cost += state[i] * sum;
            }

            if (cost < least)
            {
                least = cost;
                best = region;
            }
        }

        return best;
    }
}
