using Gainc.Design.Problems;
using Gainc.Firmware.Status;
using Gainc.Simulation.Records;
using Gainc.Simulation.Status;

namespace Gainc.Simulation.Rig;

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

    public int MissedOutputs { get; private set; }

    /// <summary>The rows since the actuator last gave a live output, or null if it has since said that it is safe.</summary>
    public int? SilentSamples { get; private set; } = 0;

    public int SaturatedSamples { get; private set; }

    /// <summary>The controller's own step at k = 0, which is not 0 if it was already in a run.</summary>
    public int FirstStep { get; private set; }

    public int MissedStates => _rows.Take(Count).Count(row => row.State is null);

    public List<RunEvent> Events { get; } = [];

    public List<double> StepMillis { get; } = [];

    public List<double> ControllerLatenessMillis { get; } = [];

    public List<double> ActuatorLatenessMillis { get; } = [];

    public List<double> OutputIntervalMillis { get; } = [];

    public void State(long k, double[] state)
    {
        if (!RanAway && k <= samples)
        {
            RanAway = !Array.TrueForAll(state, value => Math.Abs(value) < RunawayState);
            At(k).State = RanAway ? null : state;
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
            MissedOutputs++;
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

    /// <summary>x(k), or where an external plant did not send it, the last state that it did.</summary>
    public double[] StateAt(int k) =>
        _rows.FindLastIndex(Math.Min(k, _rows.Count - 1), row => row.State is not null) is >= 0 and int known
            ? _rows[known].State!
            : problem.InitialState.ToArray();

    public List<RunSample> Samples()
    {
        double[] nothing = new double[problem.Paths.Count * problem.Plant.Inputs], state = StateAt(0);
        return [.. _rows.Take(Count)
            .Select(row => new RunSample(state = row.State ?? state, row.Sent, row.Commands ?? nothing, row.Arrived, row.Output))];
    }

    private void Follow(long k, (NodeState State, Fault Fault)? status)
    {
        if (status != _actuator)
        {
            Events.Add(new RunEvent((int)k, status switch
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
        public double[]? State { get; set; }

        public int Sent { get; set; }

        public double[]? Commands { get; set; }

        public int Arrived { get; set; }

        public double[] Output { get; set; } = [];
    }
}
