using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Simulation.Scenarios;

namespace Gainc.Simulation.Rig.Plants;

/// <summary>The plant's own stages of a <see cref="SampleProgram"/>, in double precision. The firmware does the rest.</summary>
internal sealed class SimulatedPlant : IPlant
{
    private const long NoiseStream = -2;

    private readonly Plant _plant;
    private readonly Scenario _scenario;
    private readonly SampleProgram _program;
    private readonly ScalarStepper _stepper;
    private readonly SeededRandom _noise;
    private int _sample;

    public SimulatedPlant(Problem problem, Scenario scenario, long seed)
    {
        (_plant, _scenario, _noise) = (problem.Plant, scenario, new SeededRandom(seed, NoiseStream));
        _program = new SampleProgram(new Loop(problem), law: null);
        _stepper = new ScalarStepper(_program);
    }

    public event Action<PlantReading>? Measured;

    public bool Ready => true;

    public void Release() => Measure();

    public void Step(double[] output)
    {
        for (int input = 0; input < output.Length; input++)
        {
            _stepper[_program.Blocks.Output][input] = output[input] - _plant.Trim[input];
        }

        _stepper.Run(_program.Moving, _noise);
        _sample++;
        Measure();
    }

    /// <summary>What the problem's sensors read of a state, which may be another plant's.</summary>
    public double[] Sense(double[] state)
    {
        state.CopyTo(_stepper[_program.Blocks.Plant]);
        _stepper.Run(_program.Sensing(first: _sample == 0), _noise);
        return [.. _stepper[_program.Blocks.Measurement]];
    }

    private void Measure()
    {
        LoopBlocks blocks = _program.Blocks;
        Vector? change = _scenario.LoadChanges.GetValueOrDefault(_sample);
        for (int input = 0; input < change?.Count; input++)
        {
            _stepper[blocks.Load][input] += change[input];
        }

        double[] state = [.. _stepper[blocks.Plant][.._plant.States]];
        Measured?.Invoke(new PlantReading(_sample, state, Sense(state)) { Load = [.. _stepper[blocks.Load]] });
    }
}
