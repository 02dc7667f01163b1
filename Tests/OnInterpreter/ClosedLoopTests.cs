using System;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.OnInterpreter.Tests;

/// <summary>An unstable plant under a dynamic table, against the commands that the desktop worked out with no firmware.</summary>
[TestClass]
public class ClosedLoopTests
{
    private const long Period = 50_000;

    [TestMethod]
    public void Loop_GivesTheDesktopsBits() => RunAndCompare(Vectors.LoopSteps, 1_000_000, 77_777);

    [TestMethod]
    public void Loop_ClocksCross2To31() => RunAndCompare(60, (1L << 31) - 1_500_000, (1L << 31) - 2_222_222);

    [TestMethod]
    public void Loop_ClocksCross2To32() => RunAndCompare(60, (1L << 32) - 1_500_000, (1L << 32) - 2_222_222);

    [TestMethod]
    public void Loop_SampleNumbersCross2To31() => RunAndCompare(60, ((1L << 31) - 30) * Period, 5);

    [TestMethod]
    public void Loop_SampleNumbersCross2To32() => RunAndCompare(60, ((1L << 32) - 30) * Period, (1L << 50) + 3);

    [TestMethod]
    public void Loop_ControllersClockIsFarAhead() => RunAndCompare(60, 0, 1L << 40);

    [TestMethod]
    public void Loop_CountersWrap()
    {
        var plant = new Plant(1_000_000, 0);
        uint[] counts = plant.Loop.Actuator.Counters.PathValues;
        for (int i = 0; i < counts.Length; i++)
        {
            counts[i] = uint.MaxValue - 2;
        }

        plant.RunAndCompare(60);
        Assert.IsTrue(plant.Applied > 3, "Too few packets to wrap.");
        Assert.AreEqual(plant.Applied - 3L, (long)plant.Loop.Actuator.Counters.Of(0, PathCounter.Applied));
    }

    private static void RunAndCompare(int steps, long actuatorClock, long controllerClock)
    {
        var plant = new Plant(actuatorClock, controllerClock);
        plant.RunAndCompare(steps);
        Assert.AreEqual(1L, (long)plant.Loop.Controller.Counters.Of(Counter.Runs));
        Assert.AreEqual(0L, (long)plant.Loop.Actuator.Counters.Of(Counter.Overruns));
        Assert.AreEqual(0L, (long)plant.Loop.Actuator.Counters.Of(1, PathCounter.Late));
        Assert.IsTrue(plant.Loop.Relay.Counters.Of(Counter.Forwarded) > 10, "The relay was not used.");
    }

    /// <summary>
    /// Waits at its initial state for the controller's first step. It stands between the table and the controller to see it.
    /// </summary>
    private sealed class Plant : ISensor, IOutput, IControlLaw
    {
        public readonly Loop Loop;

        /// <summary>How many commands the first path should have delivered by the last output.</summary>
        public int Applied;

        private const int States = 4;

        private readonly ControlTable _table = ControlTable.Load(new ArraySource(Vectors.Table()));
        private readonly float[] _model = Bits.ToFloats(Vectors.Model(), 0, States * (States + 1));
        private readonly int[] _expected = Vectors.Loop();
        private readonly float[] _outputs = new float[Vectors.LoopSteps];
        private float[] _state = { 1, 1, 1, 1 };
        private long _origin = -1;
        private int _stateStep, _step, _outputStep, _commandsSeen;

        public Plant(long actuatorClock, long controllerClock)
        {
            Loop = new Loop(this, this, actuatorClock, controllerClock) { Listener = this };
            Loop.ControllerHost.Port.Tap = Inspect;
        }

        public TableHeader Header => _table.Header;

        public void RunAndCompare(int steps)
        {
            for (int sample = 0; sample < steps + 20 && _step < steps - 1; sample++)
            {
                Loop.Run(1);
            }

            int commands = 0;
            for (int step = 0; step < steps; step++)
            {
                commands += TableFormat.CountPaths(Expected(step, Vectors.Paths));
            }

            Assert.AreEqual(steps - 1, _step);
            Assert.AreEqual(commands, _commandsSeen);
            Assert.IsTrue(_outputStep >= steps - 2, "The outputs stopped.");
        }

        public bool Read(long nowMicros, float[] measurement)
        {
            for (; _origin >= 0 && _stateStep < Loop.Controller.Sample - _origin; _stateStep++)
            {
                float[] next = new float[States];
                for (int row = 0, at = 0; row < States; row++)
                {
                    next[row] = Bits.ToFloat(Expected(_stateStep, Vectors.Disturbance));
                    for (int column = 0; column <= States; column++)
                    {
                        next[row] += _model[at++] * (column < States ? _state[column] : _outputs[_stateStep]);
                    }
                }

                _state = next;
            }

            Array.Copy(_state, 0, measurement, 0, States);
            return true;
        }

        public int Evaluate(int step, float[] state, float[] commands)
        {
            _origin = _origin < 0 ? Loop.Controller.Sample : _origin;
            _step = step;
            int paths = _table.Evaluate(step, state, commands);
            Assert.AreEqual(Expected(step, Vectors.Paths), paths, "The paths of step " + step);
            return paths;
        }

        public void Write(float[] values, bool live)
        {
            long step = (Loop.ActuatorHost.NowMicros() / Period) - _origin;
            if (_origin >= 0 && step is > 0 and < Vectors.LoopSteps)
            {
                _outputStep = (int)step;
                _outputs[_outputStep] = values[0];
                Applied += Expected(_outputStep - 1, Vectors.Paths) & (1 - Expected(_outputStep - 1, Vectors.Lost));
                Assert.AreEqual(Expected(_outputStep, Vectors.Output), Bits.Of(values[0]), "The output of step " + step);
            }
        }

        private int Expected(int step, int column) => _expected[(step * Vectors.LoopColumns) + column];

        private bool Inspect(int path, byte[] datagram)
        {
            var kind = (PacketKind)datagram[Frame.KindAt];
            if (Frame.DueAt(kind) < 0)
            {
                return true;
            }

            _commandsSeen++;
            Assert.AreEqual(_origin + _step + Header.Delays[path], BitConverter.ToInt64(datagram, Frame.DueAt(kind)));
            int sent = BitConverter.ToInt32(datagram, kind == PacketKind.Command ? CommandLayout.Values : TimedCommandLayout.Values);
            Assert.AreEqual(Expected(_step, Vectors.Commands + path), sent, "A command of step " + _step);
            return path != 0 || Expected(_step, Vectors.Lost) == 0;
        }
    }
}
