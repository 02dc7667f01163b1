using System;
using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Regulating;

/// <summary>
/// The controller's arithmetic, with no clock or socket: estimate, follow the reference, choose paths and commands, predict.
/// A sample allocates nothing. Not thread-safe.
/// </summary>
internal sealed class Regulator
{
    /// <summary>
    /// What <see cref="Step"/> returns when a measurement, a command or the bias is not finite. The run must end.
    /// </summary>
    public const int NotFinite = -1;

    /// <summary>A longer gap is predicted only this far, so that catching up takes a bounded time. No delay is longer.</summary>
    private const int LongestPrediction = TableFormat.MaxStates;

    /// <summary>
    /// The sensors' values in their own units. Fill it before each <see cref="Step"/>, which leaves it as it is.
    /// </summary>
    public readonly float[] Measurement;

    /// <summary>The last measurement less what the sensors read at the set point.</summary>
    public readonly float[] Deviation;

    /// <summary>
    /// What the last step acted on: the plant's states less the set point, then the dead time's, then the load.
    /// </summary>
    public readonly float[] Estimate;

    /// <summary>
    /// The reference of the last step, and where it is going, in the plant's own units. Empty if nothing is tracked.
    /// </summary>
    public readonly float[] Reference, ReferenceTarget;

    /// <summary>One command for each path, path by path. Those of unused paths are zero.</summary>
    public readonly float[] Commands;

    /// <summary>The steady input that goes with every command of this step. Empty if the table has no bias.</summary>
    public readonly float[] Bias;

    private readonly Compensator _compensator;
    private readonly TableHeader _table;
    private readonly InFlight _inFlight;
    private readonly ReferenceRamp? _ramp;
    private readonly SentBiases? _biases;
    private readonly float[] _sensorSetPoint, _state, _prediction, _believedBias;
    private readonly int _modelStates;
    private readonly bool _hasLoad;
    private LivingSetLaw _law;
    private int _alive;
    private bool _started;

    public Regulator(IControlLaw law)
    {
        TableHeader table = _table = law.Header;
        _compensator = Compensator.Of(law);
        _law = _compensator.Laws[0];
        _alive = _law.Alive;
        _sensorSetPoint = table.SensorSetPoint;
        _modelStates = table.ModelStates;
        _hasLoad = table.HasLoad;
        Measurement = new float[table.Sensors];
        Deviation = new float[table.Sensors];
        Estimate = table.HasEstimator ? new float[table.EstimatedStates] : Deviation;
        Commands = new float[table.Paths * table.Inputs];
        Bias = new float[table.HasBias ? table.Inputs : 0];
        _state = new float[table.AugmentedStates];
        _prediction = new float[Estimate.Length];
        _inFlight = new InFlight(table, _state);
        _ramp = _compensator.SteadyState == null ? null : new ReferenceRamp(table, _compensator.SteadyState);
        _biases = table.HasBias ? new SentBiases(table, _compensator.BiasThreshold, _inFlight.LongestDelay) : null;
        _believedBias = _biases == null ? new float[table.Inputs] : _biases.Believed;
        Reference = _ramp == null ? new float[0] : _ramp.Present;
        ReferenceTarget = _ramp == null ? Reference : _ramp.Target;
        Start();
    }

    /// <summary>The living paths that the law in use was designed for.</summary>
    public int DesignedFor => _law.Alive;

    /// <summary>Whether a step without a measurement can act on a prediction. If not, it sends nothing.</summary>
    public bool CanPredict => _started && _law.Estimator != null;

    /// <summary>Whether some law of the table needs no other paths than these.</summary>
    public bool HasLawFor(int alive) => _compensator.LawFor(alive) != null;

    /// <summary>
    /// Readies a new run: nothing is in flight or held, and the next measurement starts the estimate and the ramp.
    /// </summary>
    public void Start()
    {
        _started = false;
        _inFlight.Clear();
        _biases?.Clear();
    }

    /// <summary>The target outlasts a run, and each run starts with the table's own ramp towards it.</summary>
    /// <param name="target">One value for each tracked output, in the plant's own units.</param>
    /// <param name="rampSamples">How long to take from the present reference; 0 makes a step.</param>
    /// <returns>False, with nothing changed, if the table tracks no such outputs or a value is outside its range.</returns>
    public bool SetReference(float[] target, int rampSamples) => _ramp != null && _ramp.Aim(target, rampSamples);

    /// <summary>One sample. It takes for granted that <see cref="Commands"/> and <see cref="Bias"/> are then sent.</summary>
    /// <param name="step">From 0, and below the horizon if there is one.</param>
    /// <param name="measured">Whether <see cref="Measurement"/> is of this sample.</param>
    /// <param name="alive">The paths believed alive. If no law can do with them, the one in use stays.</param>
    /// <returns>The paths to send on, or <see cref="NotFinite"/>.</returns>
    public int Step(int step, bool measured, int alive)
    {
        if (alive != _alive)
        {
            _alive = alive;
            _law = _compensator.LawFor(alive) ?? _law;
        }

        if (!measured && !CanPredict)
        {
            Skip(1);
            return 0;
        }

        IEstimator? estimator = _law.Estimator;
        bool finite = measured && _started && estimator != null
            ? Finite.Is(estimator.Correct(Measurement, Deviation, _prediction, Estimate))
            : EstimateUncorrected(measured);
        if (!finite)
        {
            return NotFinite;
        }

        Array.Copy(Estimate, 0, _state, 0, _modelStates);
        if (_ramp != null)
        {
            FollowReference(_ramp);
        }

        int paths = _law.Gains.Evaluate(step, _state, Commands);
        if (_biases != null)
        {
            if (!UpdateBias())
            {
                return NotFinite;
            }

            paths = paths == 0 && _biases.IsWorthAPacket(Bias) ? 1 << _law.BiasPath : paths;
        }

        if (!Finite.All(Commands))
        {
            return NotFinite;
        }

        Advance(paths);
        return paths;
    }

    /// <summary>Accounts for samples in which nothing was measured or sent.</summary>
    public void Skip(long samples)
    {
        Array.Clear(Commands, 0, Commands.Length);
        _ramp?.Skip(samples);
        int longest = CanPredict ? LongestPrediction : _inFlight.LongestDelay;
        for (int sample = 0; sample < samples && sample < longest; sample++)
        {
            Array.Copy(_prediction, Estimate, Estimate.Length);
            Advance(0);
        }
    }

    /// <summary>
    /// Whether the last step's estimate is inside the state limits, each drawn in to a share of its way from the set point.
    /// </summary>
    public bool IsWithinLimits(float share)
    {
        float[] least = _table.StateMin, most = _table.StateMax, setPoint = _table.SetPoint;
        for (int i = 0; i < least.Length; i++)
        {
            if (Estimate[i] < share * (least[i] - setPoint[i]) || share * (most[i] - setPoint[i]) < Estimate[i])
            {
                return false;
            }
        }

        return true;
    }

    private static void Subtract(float[] from, float[] less, float[] difference)
    {
        for (int i = 0; i < less.Length; i++)
        {
            difference[i] = from[i] - less[i];
        }
    }

    /// <summary>The prediction alone if nothing was measured; otherwise the measurement alone, as at a run's start.</summary>
    /// <returns>False if it is not finite.</returns>
    private bool EstimateUncorrected(bool measured)
    {
        if (!measured)
        {
            Array.Copy(_prediction, Estimate, Estimate.Length);
            return Finite.All(Estimate);
        }

        Subtract(Measurement, _sensorSetPoint, Deviation);
        if (!Finite.All(Deviation))
        {
            return false;
        }

        if (!_started)
        {
            _law.FirstEstimate?.Multiply(Deviation, Estimate);
            _ramp?.StartFrom(Estimate);
            _started = true;
        }

        return true;
    }

    /// <summary>The gains act on the distance from the state that holds the reference: x − N_x r.</summary>
    private void FollowReference(ReferenceRamp ramp)
    {
        ramp.Advance();
        Subtract(_state, ramp.State, _state);
    }

    /// <summary>bias = N_u r − load.</summary>
    /// <returns>False if it is not finite.</returns>
    private bool UpdateBias()
    {
        for (int i = 0; i < Bias.Length; i++)
        {
            Bias[i] = (_ramp == null ? 0 : _ramp.Input[i]) - (_hasLoad ? Estimate[_modelStates + i] : 0);
        }

        return Finite.All(Bias);
    }

    /// <summary>Predicts the next sample from this one's estimate, and puts this one's commands in flight.</summary>
    private void Advance(int paths)
    {
        _biases?.Advance(_law.Delivery, paths, Bias);
        _law.Estimator?.Predict(Estimate, _state, _believedBias, _prediction);
        _inFlight.Advance(Commands);
    }
}
