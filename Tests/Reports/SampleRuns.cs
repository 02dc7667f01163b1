using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Records;

namespace Gainc.Reports.Tests;

/// <summary>Records of runs that control nothing, for the report's tests.</summary>
internal static class SampleRuns
{
    /// <summary>A dynamic design in which every name, unit and remark starts with the same text.</summary>
    public static DesignResult Design(int states, int inputs, int paths, string text)
    {
        Problem problem = RandomDesign.Loop(states, inputs, [.. Enumerable.Repeat(1, paths)], horizon: null);
        problem = problem with
        {
            Name = text,
            Paths = [.. problem.Paths.Select((path, index) => path with { Name = $"{text} path {index}" })],
            Plant = problem.Plant with
            {
                StateSignals = [.. Enumerable.Range(0, states).Select(state => new Signal($"{text} state {state}", text))],
                InputSignals = [.. Enumerable.Range(0, inputs).Select(input => new Signal($"{text} input {input}", text))],
                InputMax = Vector.Build.Dense(inputs, 2),
            },
        };
        Region[] regions = RandomDesign.Step(problem, 8, new SeededRandom(1));
        return RandomDesign.Of(problem, [regions]) with { Notes = [text], Warnings = [text] };
    }

    /// <summary>White noise, which is the hardest signal to draw in few bytes, with every optional part filled in.</summary>
    public static RunRecord Noise(Problem problem, int samples, string text)
    {
        var random = new SeededRandom(2);
        var layout = new StateLayout(problem);
        double[][] states = Pool(layout.PlantStates), commands = Pool(layout.Commands), outputs = Pool(layout.Inputs);
        RunSample[] rows = [.. Enumerable.Range(0, samples).Select(_ =>
            new RunSample(Pick(states), Paths(), Pick(commands), Paths(), Pick(outputs)))];
        return new RunRecord(text, rows, 1234)
        {
            Overruns = 3,
            Timings = [.. problem.Paths.Select(path => new Timing(path.Name, Histogram.Of(Numbers(500).Select(Math.Exp)), 20))],
            Counters = [new NodeCounter(text, text, 7), new NodeCounter("actuator", "late", 12)],
            Events = [.. Enumerable.Range(0, 1 + (samples / 100)).Select(index => new RunEvent(100 * index, text))],
            Warnings = [$"{text}."],
        };

        double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
        double[][] Pool(int length) => [.. Enumerable.Range(0, 2000).Select(_ => Numbers(length))];
        double[] Pick(double[][] pool) => pool[random.Next(pool.Length)];
        int Paths() => random.Next(problem.AllPaths + 1);
    }
}
