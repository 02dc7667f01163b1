using Gainc.Design.Support;
using Gainc.Reports.Pages;
using Gainc.Simulation.Batches;
using Gainc.Simulation.Scenarios;
using MathNet.Numerics.Statistics;
using OxyPlot;

namespace Gainc.Reports.Paper;

/// <summary>One signal in every run of a simulation.</summary>
/// <param name="Values">For each sample, the signal in each run.</param>
internal sealed record Trajectories(float[][] Values)
{
    private const int Shades = 16;

    public double[] Samples => [.. Values.Select((_, sample) => (double)sample)];

    public double[] Mean => [.. Values.Select(ArrayStatistics.Mean)];

    /// <summary>
    /// Runs a case's very runs again for their first samples, keeping the first state and the actuator's output.
    /// </summary>
    public static (Trajectories State, Trajectories Output) Record(PaperCase paperCase, int samples, Job job)
    {
        (int runs, long seed) = (paperCase.Simulated.Plan.Runs, paperCase.Simulated.Plan.Seed);
        float[][] states = Empty(), outputs = Empty();
        var program = BatchProgram.Of(paperCase.Design);
        var batch = new LoopBatch(program, Scenario.None);
        for (int first = 0; first < runs; first += LaneBank.Lanes)
        {
            job.Report("Recording", (double)first / runs);
            batch.Start(seed, first / LaneBank.Lanes, runs);
            for (int sample = 0; sample <= samples; sample++)
            {
                batch.Values(program.Blocks.Plant.Start)[..batch.Runs.Count].CopyTo(states[sample].AsSpan(first));
                batch.RunUntil(sample + 1);
                batch.Values(program.Blocks.Output.Start)[..batch.Runs.Count].CopyTo(outputs[sample].AsSpan(first));
            }
        }

        return (new Trajectories(states), new Trajectories(outputs));

        float[][] Empty() => [.. Enumerable.Range(0, samples + 1).Select(_ => new float[runs])];
    }

    public double[] Percentile(double fraction) =>
        [.. Values.Select(runs => (double)Design.Numerics.Percentile.Of([.. runs.Order()], fraction))];

    /// <summary>Draws every run as a line. A pixel is darker where more runs pass, and a lone run still shows.</summary>
    public Raster Draw((double Min, double Max) range, OxyColor colour)
    {
        const int Width = 980, Height = 340;
        var picture = new Raster(Width, Height, [OxyColors.Transparent,
            .. Enumerable.Range(0, Shades).Select(shade => OxyColor.FromAColor((byte)(70 + (150 * shade / Shades)), colour))]);
        int runs = Values[0].Length;
        for (int column = 0; column < Width; column++)
        {
            // Each run marks where its line enters and leaves the column; a running sum then counts the lines in each row.
            int[] changes = new int[Height + 1];
            for (int run = 0; run < runs; run++)
            {
                double left = Row(run, column), right = Row(run, column + 1);
                changes[(int)Math.Clamp(Math.Min(left, right), 0, Height)]++;
                changes[(int)Math.Clamp(Math.Max(left, right) + 1, 0, Height)]--;
            }

            for (int row = 0, lines = 0; row < Height; row++)
            {
                lines += changes[row];
                picture.Set(column, row, lines == 0 ? 0 : 1 + (int)(Shades * Math.Log(lines) / Math.Log(runs + 1)));
            }
        }

        return picture;

        double Row(int run, int edge)
        {
            double time = (double)edge * (Values.Length - 1) / Width;
            int before = Math.Min((int)time, Values.Length - 2);
            double value = double.Lerp(Values[before][run], Values[before + 1][run], time - before);
            return Height * (value - range.Min) / (range.Max - range.Min);
        }
    }
}
