using Gainc.Design.Problems;
using Gainc.Firmware.Status;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig.Plants;
using Gainc.Simulation.Status;

namespace Gainc.Simulation.Rig;

/// <summary>What the controller made of a sample. See <see cref="RunSample"/> for each signal.</summary>
/// <param name="Measured">Null where the plant's own reading says the same.</param>
internal sealed record Observation(double[]? Measured, double[] Estimate, double[] Reference, double[] Bias, int Alive);

/// <summary>Gathers a run's rows from packets that come in any order, and ignores what lies past its end.</summary>
internal sealed class Recorder(Problem problem, int samples)
{
    // Past this the cost could overflow, and nothing more is to be learnt.
    private const double RunawayState = 1e100;

    private readonly List<Row> _rows = [];
    private (NodeState State, Fault Fault)? _actuator = (NodeState.Running, Fault.None);
    private long _lastOutputAt = -1;

    /// <summary>The rows whose output is known.</summary>
    public int Count { get; private set; }

    /// <summary>The state has left the range of numbers, which ends the run.</summary>
    public bool RanAway { get; private set; }

    public bool Complete => Count == samples || RanAway;

    /// <summary>The loop was closed in the last row.</summary>
    public bool Live => _actuator?.State == NodeState.Running;

    /// <summary>Samples in which the loop was open before the horizon's end: the output was safe, or none came.</summary>
    public int OpenSamples { get; private set; }

    /// <summary>Why the actuator last said that its output is safe; none while it is live or unheard.</summary>
    public Fault Fault => _actuator?.Fault ?? Fault.None;

    /// <summary>The last change in the state of the output.</summary>
    public RunEvent? LastChange { get; private set; }

    /// <summary>The rows since the actuator last gave a live output, or null if it has since said that it is safe.</summary>
    public int? SilentSamples { get; private set; } = 0;

    public int SaturatedSamples { get; private set; }

    /// <summary>The controller's own step at k = 0, which is not 0 if it was already in a run.</summary>
    public int FirstStep { get; private set; }

    public int MissedStates => _rows.Take(Count).Count(row => row.Reading is null);

    /// <summary>An external plant sent values that do not give its state.</summary>
    public bool StatesAreEstimates => _rows.Exists(row => row.Reading is { State: null });

    public List<RunEvent> Events { get; } = [];

    public List<double> StepMillis { get; } = [];

    public List<double> ControllerLatenessMillis { get; } = [];

    public List<double> ActuatorLatenessMillis { get; } = [];

    public List<double> OutputIntervalMillis { get; } = [];

    public void Plant(PlantReading reading)
    {
        if (!RanAway && reading.K <= samples)
        {
            RanAway = !Array.TrueForAll(reading.State ?? reading.Measured, value => Math.Abs(value) < RunawayState);
            At(reading.K).Reading = RanAway ? null : reading;
        }
    }

    public void Output(long k, double[] output, int arrived, bool saturated)
    {
        if (!Complete)
        {
            (At(k).Output, At(k).Arrived, Count) = (output, arrived, Count + 1);
            SaturatedSamples += saturated ? 1 : 0;
        }
    }

    public void MissedOutput(long k, double[] held)
    {
        if (!Complete)
        {
            Output(k, held, arrived: 0, saturated: false);
            Follow(k, null);
            _lastOutputAt = -1;
        }
    }

    /// <summary>Call after <see cref="Output"/>.</summary>
    public void Actuator(long k, (NodeState State, Fault Fault) status, long nowMicros, int latenessMicros)
    {
        if (k < Count)
        {
            Follow(k, status);
            ActuatorLatenessMillis.Add(latenessMicros / 1e3);
            if (_lastOutputAt >= 0)
            {
                OutputIntervalMillis.Add((nowMicros - _lastOutputAt) / 1e3);
            }

            _lastOutputAt = nowMicros;
        }
    }

    public void Decision(long k, int paths, double[] commands)
    {
        // A controller cannot have decided on a state that the plant has yet to reach.
        if (k >= 0 && k < _rows.Count)
        {
            (At(k).Sent, At(k).Commands) = (paths, commands);
        }
    }

    public void Controller(long k, int step, int latenessMicros, int stepMicros)
    {
        FirstStep = k == 0 ? step : FirstStep;
        ControllerLatenessMillis.Add(latenessMicros / 1e3);
        StepMillis.Add(stepMicros / 1e3);
    }

    public void Observe(long k, Observation observation)
    {
        if (k >= 0 && k < _rows.Count)
        {
            At(k).Observation = observation;
        }
    }

    /// <summary>x(k), or its estimate if an external plant gives no more. Where neither came, the last that did.</summary>
    public double[] StateAt(int k)
    {
        for (k = Math.Min(k, _rows.Count - 1); k >= 0; k--)
        {
            if (StateIn(_rows[k]) is { } state)
            {
                return state;
            }
        }

        return problem.InitialState.ToArray();
    }

    /// <summary>A signal that did not come, as while the controller is off, keeps its last value.</summary>
    public List<RunSample> Samples()
    {
        Plant plant = problem.Plant;
        double[] nothing = new double[problem.Paths.Count * plant.Inputs], state = StateAt(0);
        var reading = new PlantReading(0, null, new double[plant.Sensors]);
        var observed = new Observation(
            null,
            new double[plant.HasEstimator ? plant.States + (plant.LoadDrift?.RowCount ?? 0) : 0],
            plant.Tracked?.Multiply(plant.SetPoint).ToArray() ?? [],
            new double[plant.HasBias ? plant.Inputs : 0],
            problem.AllPaths);
        return [.. _rows.Take(Count).Select(row =>
        {
            (state, reading, observed) = (StateIn(row) ?? state, row.Reading ?? reading, row.Observation ?? observed);
            return new RunSample(state, row.Sent, row.Commands ?? nothing, row.Arrived, row.Output)
            {
                Measured = plant.HasEstimator ? observed.Measured ?? reading.Measured : [],
                Load = reading.Load,
                Reference = observed.Reference,
                Bias = observed.Bias,
                Estimate = plant.HasEstimator ? observed.Estimate : [],
                Alive = problem.Routing.Failover ? observed.Alive : null,
            };
        })];
    }

    private double[]? StateIn(Row row) =>
        row.Reading is null ? null : row.Reading.State ?? row.Observation?.Estimate[..problem.Plant.States];

    private void Follow(long k, (NodeState State, Fault Fault)? status)
    {
        if (status != _actuator)
        {
            Events.Add(LastChange = new RunEvent((int)k, status switch
            {
                null => "No output came from the actuator.",
                (NodeState.Running, Fault.None) => "The output is live.",
                (var state, var fault) => $"The output is safe ({FaultText.Key(state)}, {FaultText.Label(fault)}).",
            }));
        }

        _actuator = status;
        SilentSamples = status is null ? SilentSamples + 1 : Live ? 0 : null;
        OpenSamples += Live || k >= problem.Horizon ? 0 : 1;
    }

    private Row At(long k)
    {
        while (_rows.Count <= k)
        {
            _rows.Add(new Row());
        }

        return _rows[(int)k];
    }

    private sealed class Row
    {
        public PlantReading? Reading { get; set; }

        public Observation? Observation { get; set; }

        public int Sent { get; set; }

        public double[]? Commands { get; set; }

        public int Arrived { get; set; }

        public double[] Output { get; set; } = [];
    }
}
