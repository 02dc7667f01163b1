using Gainc.Deployment.Sites;
using Gainc.Design.Model;
using Gainc.Design.Problems;

namespace Gainc.Deployment.Checking;

/// <summary>The linear loop that a site makes of a problem: the firmware's filters, and noise for its rounding.</summary>
internal static class SiteModel
{
    /// <summary>With an infinite horizon, its cost is a sample's whether or not the problem has noise of its own.</summary>
    public static Loop Noisy(Site site, Problem problem)
    {
        Plant plant = problem.Plant;
        Matrix steps = Matrix.Build.DenseOfDiagonalArray(
            [.. site.Actuator.Outputs.Select(output => SiteNoise.Variance(output, site.Actuator))]);
        Plant disturbed = plant with
        {
            Noise = plant.Noise + (plant.B * steps * plant.B.Transpose()),
            SensorNoise = Matrix.Build.Dense(plant.Sensors, plant.Sensors),
        };
        return new Loop(problem with { Plant = disturbed }, Chain(site.Controller.Sensors, problem));
    }

    /// <summary>For a problem with no noise, whose cost is that of recovering from its initial state.</summary>
    public static Loop Quiet(Site site, Problem problem)
    {
        SensorChain chain = Chain(site.Controller.Sensors, problem);
        return new Loop(problem, chain with { Noise = chain.Noise * 0 });
    }

    /// <summary>
    /// The chain takes two signals for each sensor: first what each is attached to, then the error in each one's count of turns,
    /// which only an encoder that gives a speed has.
    /// </summary>
    private static SensorChain Chain(IReadOnlyList<SiteSensor> sensors, Problem problem)
    {
        (Plant plant, int count) = (problem.Plant, sensors.Count);
        Matrix outputs = (plant.C ?? Matrix.Build.DenseIdentity(plant.States)).Stack(Matrix.Build.Dense(count, plant.States));
        Matrix noise = SiteNoise.FromProblem(sensors, plant).DiagonalStack(Matrix.Build.Dense(count, count));
        Matrix direct = Matrix.Build.DenseIdentity(count, 2 * count);
        List<Rate> rates = [];
        foreach ((int row, SiteSensor sensor) in sensors.Index())
        {
            Rate? rate = RateOf(sensor, row, count, problem.SamplePeriodSeconds);
            rates.AddRange(rate is null ? [] : [rate]);
            if (sensor is WiredSensor wired)
            {
                int signal = rate is null ? row : count + row;
                noise[signal, signal] += SiteNoise.OwnVariance(wired);
            }
        }

        if (rates.Count == 0)
        {
            return new SensorChain(outputs, noise, direct, Filter: null);
        }

        // r(k) = (τ r(k−1) + now(k) + before(k−1)) / (τ + T), so s(k) = τ r(k−1) + before(k−1) is all that a rate remembers.
        (Matrix a, Matrix c) = (Matrix.Build.Dense(rates.Count, rates.Count), Matrix.Build.Dense(count, rates.Count));
        (Matrix b, Matrix start) = (Matrix.Build.Dense(rates.Count, 2 * count), Matrix.Build.Dense(rates.Count, 2 * count));
        foreach ((int s, Rate rate) in rates.Index())
        {
            double span = rate.Tau + problem.SamplePeriodSeconds;
            (c[rate.Row, s], a[s, s]) = (1 / span, rate.Tau / span);
            direct.SetRow(rate.Row, rate.Now / span);
            b.SetRow(s, (rate.Tau / span * rate.Now) + rate.Before);
            start.SetRow(s, (span * rate.First) - rate.Now);
        }

        return new SensorChain(outputs, noise, direct, (a, b, c, start));
    }

    private static Rate? RateOf(SiteSensor sensor, int row, int count, double period)
    {
        Vector Signal(int index) => Vector.Build.Dense(2 * count, i => i == index ? 1 : 0);

        // An encoder's count moves by the integral of the speed, which is taken by the trapezoid rule.
        (Vector halfStep, Vector error) = (period / 2 * Signal(row), Signal(count + row));
        return sensor switch
        {
            Derivative rate =>
                new Rate(row, rate.Filter.Seconds, Signal(rate.Source), -Signal(rate.Source), Vector.Build.Dense(2 * count)),
            EncoderInput { Speed: { } filter } => new Rate(row, filter.Seconds, halfStep + error, halfStep - error, Signal(row)),
            _ => null,
        };
    }

    /// <summary>The change over a sample is Now times this sample's signals, and Before times the last one's.</summary>
    /// <param name="First">The rate in a run's first sample, before which the plant is held.</param>
    private sealed record Rate(int Row, double Tau, Vector Now, Vector Before, Vector First);
}
