namespace Gainc.Firmware.Tables;

/// <summary>What every node must agree on about the loop. Fields, because a getter costs the interpreter three reads.</summary>
internal sealed class TableHeader
{
    /// <summary>The table's checksum. Every packet names it, so nodes with different tables refuse each other.</summary>
    public readonly uint Id;

    public readonly int SamplePeriodMicros;

    /// <summary>Samples in a run, or 0 for an infinite horizon.</summary>
    public readonly int Horizon;

    /// <summary>Each path's delay in samples, at least 1.</summary>
    public readonly int[] Delays;

    /// <summary>One value for each plant state.</summary>
    public readonly float[] SetPoint;

    /// <summary>One value for each input, added to the sum of the commands.</summary>
    public readonly float[] Trim;

    /// <summary>The limits of the output, trim included; infinite where the problem sets none.</summary>
    public readonly float[] InputMin, InputMax;

    public TableHeader(
        uint id, int samplePeriodMicros, int horizon, int[] delays, float[] setPoint, float[] trim, float[] inputMin, float[] inputMax)
    {
        Id = id;
        SamplePeriodMicros = samplePeriodMicros;
        Horizon = horizon;
        Delays = delays;
        SetPoint = setPoint;
        Trim = trim;
        InputMin = inputMin;
        InputMax = inputMax;
    }

    public int PlantStates => SetPoint.Length;

    public int Inputs => Trim.Length;

    public int Paths => Delays.Length;

    public int AugmentedStates
    {
        get
        {
            int count = SetPoint.Length;
            foreach (int delay in Delays)
            {
                count += delay * Trim.Length;
            }

            return count;
        }
    }
}
