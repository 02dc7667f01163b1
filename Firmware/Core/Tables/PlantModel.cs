namespace Gainc.Firmware.Tables;

/// <summary>The sampled plant that the estimators follow, dead time included: x(k+1) = A x + B input, and y = C x.</summary>
internal sealed class PlantModel
{
    /// <summary>[A B], so that the next state is one product with the state and then the input.</summary>
    public readonly SparseRows AB;

    /// <summary>The plant's and its dead time's.</summary>
    public readonly int States;

    /// <summary>−C, so that the innovation is a sum like the others.</summary>
    public readonly SparseRows MinusC;

    public readonly float[] SensorSetPoint;

    /// <summary>The output's limits, less the trim.</summary>
    public readonly float[] LeastInput, MostInput;

    /// <summary>Where in the augmented state each path's command that is due now starts.</summary>
    public readonly int[] DueNow;

    /// <summary>Where in an estimate the load starts; -1 if there is none.</summary>
    public readonly int LoadAt;

    public PlantModel(TableHeader table, SparseRows a, SparseRows b, SparseRows minusC)
    {
        States = a.RowEnds.Length;
        AB = SparseRows.Join(a, States, b);
        MinusC = minusC;
        SensorSetPoint = table.SensorSetPoint;
        LoadAt = table.HasLoad ? table.ModelStates : -1;
        LeastInput = new float[table.Inputs];
        MostInput = new float[table.Inputs];
        for (int i = 0; i < table.Inputs; i++)
        {
            LeastInput[i] = table.InputMin[i] - table.Trim[i];
            MostInput[i] = table.InputMax[i] - table.Trim[i];
        }

        DueNow = new int[table.Paths];
        for (int path = 0, at = table.ModelStates; path < DueNow.Length; path++)
        {
            DueNow[path] = at;
            at += table.Delays[path] * table.Inputs;
        }
    }
}
