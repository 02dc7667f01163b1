using Gainc.Deployment.Sites;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Signals;
using Gainc.Simulation.Rig;

namespace Gainc.Deployment.Checking;

/// <summary>
/// A site's wiring between the rig's nodes and its plant: the firmware's own sensor and output code, on pins that count and
/// round as a board's do. Each sensor is calibrated and zeroed as the site says, and the plant has the friction that it says.
/// </summary>
internal sealed class SimulatedPins : IRigWiring
{
    private const long NoiseStream = -7;

    private readonly Site _site;
    private readonly Problem _truth;
    private readonly Wiring _controller;
    private readonly NodeConfig _actuator;
    private readonly SeededRandom _random;
    private OutputPins? _outputs;

    /// <param name="truth">The plant that the rig simulates.</param>
    /// <param name="configOf">A node's configuration, as its board would read it.</param>
    public SimulatedPins(Site site, Problem truth, Func<SiteNode, NodeConfig> configOf, long seed)
    {
        (_site, _truth, _random) = (site, truth, new SeededRandom(seed, NoiseStream));
        (_controller, _actuator) = (configOf(site.Controller).Wiring, configOf(site.Actuator));
    }

    public ISensor Sensor(Func<double[]> trueState) => new SensorPins(this, trueState);

    public IOutput Output() => new OutputBank(
        _actuator.Wiring, _actuator.Settings.SafeValues(_site.Actuator.Outputs.Count), _outputs = new OutputPins(_site.Actuator));

    public void Applied(Span<double> input)
    {
        foreach ((int i, SiteOutput output) in _site.Actuator.Outputs.Index())
        {
            double given = _outputs!.ValueOf(output);
            input[i] = Math.CopySign(Math.Max(0, Math.Abs(given) - output.Stiction), given);
        }
    }

    /// <summary>
    /// A board with nothing on it. The firmware opens its sensors, and its drivers among its outputs, in the site's order.
    /// </summary>
    private abstract class Board : IPins, IDrivers
    {
        public IDrivers Drivers => this;

        public virtual IAnalogPin OpenAnalog(int channel) => throw new NotSupportedException();

        public virtual IEdgeCounter OpenCounter(int edgePin, int levelPin) => throw new NotSupportedException();

        public virtual IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block) =>
            throw new NotSupportedException();

        public virtual IDigitalPin OpenDigital(int pin) => throw new NotSupportedException();

        public virtual IPwmPin OpenPwm(int pin, int hertz, float duty) => throw new NotSupportedException();

        public virtual ISensorDriver? OpenSensor(string name, float[] settings) => null;

        public virtual IOutputDriver? OpenOutput(string name, float[] settings) => null;
    }

    private sealed class SensorPins : Board, ISensor
    {
        private readonly Func<double[]> _trueState;
        private readonly SeededRandom _random;
        private readonly Matrix _measures;
        private readonly List<double[]> _noiseFactor;
        private readonly Source[] _sources;
        private readonly Queue<Source> _unopened;
        private readonly SensorBank _bank;
        private Source? _encoder;
        private long? _lastAt;

        public SensorPins(SimulatedPins pins, Func<double[]> trueState)
        {
            (IReadOnlyList<SiteSensor> sensors, Plant plant) = (pins._site.Controller.Sensors, pins._truth.Plant);
            (_trueState, _random, _measures) = (trueState, pins._random, plant.C ?? Matrix.Build.DenseIdentity(plant.States));
            _noiseFactor = Flat.Factor(Flat.Of(SiteNoise.FromProblem(sensors, plant)), sensors.Count);
            _sources = [.. from sensor in sensors.Index()
                           where sensor.Item is WiredSensor
                           select new Source((WiredSensor)sensor.Item, sensor.Index, _random)];
            _unopened = new Queue<Source>(_sources);

            // An absolute angle is first read where the plant stands, and every other encoder is zeroed at its offset.
            Vector values = _measures * Vector.Build.Dense(trueState());
            foreach (Source source in _sources.Where(one => one.Sensor is EncoderInput { Zero: Zeroing.Never, Speed: null }))
            {
                source.MoveTo(values[source.Row], seconds: 0);
            }

            _bank = new SensorBank(pins._controller.Sensors, this, (long)Math.Round(pins._truth.SamplePeriodSeconds * 1e6));
            _bank.Zero();
        }

        public bool Read(long nowMicros, float[] measurement)
        {
            Vector values = _measures * Vector.Build.Dense(_trueState());
            foreach (double[] column in _noiseFactor)
            {
                values += _random.NextNormal() * Vector.Build.Dense(column);
            }

            foreach (Source source in _sources)
            {
                source.MoveTo(values[source.Row], (nowMicros - (_lastAt ?? nowMicros)) / 1e6);
            }

            _lastAt = nowMicros;
            return _bank.Read(nowMicros, measurement);
        }

        public override IAnalogPin OpenAnalog(int channel) => _unopened.Dequeue();

        public override ISensorDriver OpenSensor(string name, float[] settings) => _unopened.Dequeue();

        public override IRegisterBlock OpenI2c(int dataPin, int clockPin, int address, byte firstRegister, byte[] block) =>
            new Magnet(_unopened.Dequeue(), block);

        public override IEdgeCounter OpenCounter(int edgePin, int levelPin)
        {
            // Each encoder has two counters, that of A first.
            bool isB = (_encoder?.Sensor as EncoderInput)?.Pins.Second == edgePin;
            return new Counter(_encoder = isB ? _encoder! : _unopened.Dequeue(), isB);
        }
    }

    /// <summary>What one sensor is attached to, in its counts.</summary>
    private sealed class Source(WiredSensor sensor, int row, SeededRandom random) : IAnalogPin, ISensorDriver
    {
        // A plant that has run away is held here, where a count still fits an integer.
        private const double MostCounts = 1e15;

        private double _counts, _speed;

        public WiredSensor Sensor => sensor;

        public int Row => row;

        /// <summary>An encoder's count in this sample.</summary>
        public long Position { get; private set; }

        public void MoveTo(double value, double seconds)
        {
            double counts = (value - sensor.Offset) / sensor.Scale;
            _counts = sensor is EncoderInput { Speed: not null } ? _counts + (seconds * (counts + _speed) / 2) : counts;
            _speed = counts;
            Position = sensor is EncoderInput ? (long)Math.Round(Math.Clamp(Noisy(), -MostCounts, MostCounts)) : 0;
        }

        public int Read() => (int)Math.Clamp(Math.Round(Noisy()), 0, SensorConfig.MaxCount);

        public bool TryRead(out float value)
        {
            (float low, float high) = ((DriverInput)sensor).Readings ?? (float.MinValue, float.MaxValue);
            value = Math.Clamp((float)Noisy(), low, high);
            return true;
        }

        private double Noisy() => sensor.Noise is > 0 and var noise ? _counts + (noise * random.NextNormal()) : _counts;
    }

    /// <summary>Forwards, A has the odd edges, which count down, and B the even ones, which count up.</summary>
    private sealed class Counter(Source source, bool isB) : IEdgeCounter
    {
        public long Read() => isB ? source.Position >> 1 : -((source.Position + 1) >> 1);
    }

    private sealed class Magnet(Source source, byte[] registers) : IRegisterBlock
    {
        public bool Refresh()
        {
            long angle = source.Position & (SensorConfig.As5600CountsPerTurn - 1);
            (registers[0], registers[1], registers[2]) = (As5600.MagnetDetected, (byte)(angle >> 8), (byte)angle);
            return true;
        }
    }

    private sealed class OutputPins(SiteNode actuator) : Board
    {
        private readonly Dictionary<int, Sink> _pins = [];
        private readonly Dictionary<SiteOutput, Sink> _drivers = new(ReferenceEqualityComparer.Instance);

        public override IDigitalPin OpenDigital(int pin) => _pins[pin] = new Sink();

        public override IPwmPin OpenPwm(int pin, int hertz, float duty) => _pins[pin] = new Sink { Value = duty };

        public override IOutputDriver OpenOutput(string name, float[] settings) =>
            _drivers[actuator.Outputs.OfType<DriverOutput>().ElementAt(_drivers.Count)] = new Sink();

        /// <summary>What the power stage gives, in the plant's units.</summary>
        public double ValueOf(SiteOutput output)
        {
            if (output is not PwmPinOutput pwm)
            {
                return _drivers[output].Value;
            }

            double duty = SiteNoise.RoundDuty(_pins[pwm.Pin].Value, actuator);
            double value = double.Lerp(pwm.Range.Low, pwm.Range.High, (duty - pwm.Duty.Low) / (pwm.Duty.High - pwm.Duty.Low));
            return pwm.DirectionPin is not { } direction ? value
                : duty == (pwm.Duty.Low < pwm.Duty.High ? 0 : 1) ? 0
                : _pins[direction].Value > 0 ? -Math.Max(0, value)
                : Math.Max(0, value);
        }
    }

    /// <summary>Remembers a level, a duty or a driver's value.</summary>
    private sealed class Sink : IDigitalPin, IPwmPin, IOutputDriver
    {
        public float Value { get; set; }

        public void Start()
        {
        }

        public void Write(bool high) => Value = high ? 1 : 0;

        public void Write(float duty) => Value = duty;

        public void Write(float value, bool live) => Value = value;
    }
}
