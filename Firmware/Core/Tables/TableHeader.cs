namespace Gainc.Firmware.Tables;

/// <summary>
/// What every node must agree on about the loop, in the plant's own units. What a sample reads is a field, because a getter costs
/// the interpreter three reads. The properties default to the loop of a version 1 table.
/// </summary>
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

    private static readonly float[] NoValues = new float[0];
    private static readonly int[] NoCounts = new int[0];

    public TableHeader(
        uint id, int samplePeriodMicros, int horizon, int[] delays, float[] setPoint, float[] trim,
        float[] inputMin, float[] inputMax)
    {
        Id = id;
        SamplePeriodMicros = samplePeriodMicros;
        Horizon = horizon;
        Delays = delays;
        SetPoint = setPoint;
        Trim = trim;
        InputMin = inputMin;
        InputMax = inputMax;
        SensorSetPoint = setPoint;
    }

    /// <summary>What each sensor reads at the set point. Without an estimator there is one sensor for each plant state.</summary>
    public float[] SensorSetPoint { get; init; }

    public bool HasEstimator { get; init; }

    /// <summary>The past inputs that the dead time holds back. They follow the plant's states in the estimate.</summary>
    public int DeadTimeStates { get; init; }

    /// <summary>The estimate ends with a load on each input.</summary>
    public bool HasLoad { get; init; }

    /// <summary>
    /// The tracked outputs at the set point, which are their reference until another is set. Empty if there are none.
    /// </summary>
    public float[] ReferenceDefault { get; init; } = NoValues;

    /// <summary>One value for each tracked output; infinite where the problem sets none.</summary>
    public float[] ReferenceMin { get; init; } = NoValues;

    public float[] ReferenceMax { get; init; } = NoValues;

    /// <summary>How long the reference takes from the measured outputs to its target when a run starts.</summary>
    public int RampSamples { get; init; }

    /// <summary>One value for each plant state, infinite where there is no limit; empty if no state has one.</summary>
    public float[] StateMin { get; init; } = NoValues;

    public float[] StateMax { get; init; } = NoValues;

    /// <summary>With failover, the samples between reports along a path; otherwise 0.</summary>
    public int Beat { get; init; }

    /// <summary>For each path, the reports missed in a row after which it is believed dead. Empty without failover.</summary>
    public int[] SilentLimit { get; init; } = NoCounts;

    /// <summary>For each path, the beats without a packet at the actuator after which it is believed dead.</summary>
    public int[] MissingLimit { get; init; } = NoCounts;

    public int PlantStates => SetPoint.Length;

    public int Sensors => SensorSetPoint.Length;

    public int Inputs => Trim.Length;

    public int Paths => Delays.Length;

    public int AllPaths => (1 << Delays.Length) - 1;

    public int References => ReferenceDefault.Length;

    /// <summary>Commands carry a steady input, which the actuator holds.</summary>
    public bool HasBias => HasLoad || References > 0;

    public bool HasStateLimits => StateMin.Length > 0;

    public bool HasFailover => Beat > 0;

    /// <summary>The plant's states and its dead time's.</summary>
    public int ModelStates => PlantStates + DeadTimeStates;

    public int EstimatedStates => ModelStates + (HasLoad ? Inputs : 0);

    /// <summary>The length of the x in u = K x.</summary>
    public int AugmentedStates
    {
        get
        {
            int count = ModelStates;
            foreach (int delay in Delays)
            {
                count += delay * Inputs;
            }

            return count;
        }
    }

    /// <summary>The same loop under another id or horizon, and with other state limits if they are given.</summary>
    public TableHeader With(uint id, int horizon, float[]? stateMin = null, float[]? stateMax = null) => new(
        id, SamplePeriodMicros, horizon, Delays, SetPoint, Trim, InputMin, InputMax)
    {
        SensorSetPoint = SensorSetPoint,
        HasEstimator = HasEstimator,
        DeadTimeStates = DeadTimeStates,
        HasLoad = HasLoad,
        ReferenceDefault = ReferenceDefault,
        ReferenceMin = ReferenceMin,
        ReferenceMax = ReferenceMax,
        RampSamples = RampSamples,
        StateMin = stateMin ?? StateMin,
        StateMax = stateMax ?? StateMax,
        Beat = Beat,
        SilentLimit = SilentLimit,
        MissingLimit = MissingLimit,
    };
}
