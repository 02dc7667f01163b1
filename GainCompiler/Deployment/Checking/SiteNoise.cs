using Gainc.Deployment.Sites;
using Gainc.Design.Problems;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Checking;

/// <summary>How noisy a site's sensors and outputs are. The analysis and the simulated pins share it.</summary>
internal static class SiteNoise
{
    // Rounding to a step is taken as white noise, uniform over the step.
    private const double RoundingVariance = 1.0 / 12;

    // nanoFramework keeps a duty in ten-thousandths, and counts a PWM cycle with an 80 MHz clock.
    private const int DutySteps = 10_000, PwmClockHertz = 80_000_000;

    /// <summary>The variance that a sensor's own noise, rounding and averaging leave in a sample, in the plant's units.</summary>
    public static double OwnVariance(WiredSensor sensor)
    {
        double noise = Math.Pow(sensor.Noise ?? 0, 2), conversions = (sensor as AnalogInput)?.Average ?? 1;

        // Without noise every conversion rounds the same way. Half a count of it makes their errors independent.
        double alike = Math.Exp(-4 * Math.PI * Math.PI * noise);
        double rounding = sensor is DriverInput ? 0 : RoundingVariance * (alike + ((1 - alike) / conversions));
        return Math.Pow(sensor.Scale, 2) * ((noise / conversions) + rounding);
    }

    /// <summary>
    /// The problem's sensorNoise, for the positions and levels whose noise the site does not give. It is taken to include their
    /// rounding, so that much is left out.
    /// </summary>
    public static Matrix FromProblem(IReadOnlyList<SiteSensor> sensors, Plant plant)
    {
        Matrix stated = plant.SensorNoise ?? Matrix.Build.Dense(sensors.Count, sensors.Count);
        Matrix share = Matrix.Build.DenseDiagonal(sensors.Count, sensors.Count, row =>
            sensors[row] is WiredSensor { Noise: null } wired and not EncoderInput { Speed: not null } && stated[row, row] > 0
                ? Math.Sqrt(Math.Max(0, 1 - (OwnVariance(wired) / stated[row, row])))
                : 0);
        return share * stated * share;
    }

    /// <summary>The variance that the steps of a duty add to an input.</summary>
    public static double Variance(SiteOutput output, SiteNode actuator)
    {
        if (output is not PwmPinOutput pwm)
        {
            return 0;
        }

        double step = (pwm.Range.High - (double)pwm.Range.Low) / (pwm.Duty.High - pwm.Duty.Low)
            / Math.Min(DutySteps, CycleCounts(actuator));
        return RoundingVariance * step * step;
    }

    /// <summary>The duty that a pin really gives.</summary>
    public static double RoundDuty(float duty, SiteNode actuator) =>
        Math.Floor(Math.Floor((double)duty * DutySteps) * CycleCounts(actuator) / DutySteps) / CycleCounts(actuator);

    private static int CycleCounts(SiteNode actuator) =>
        1 << Math.Min(int.Log2((PwmClockHertz - 1) / actuator.PwmHertz), actuator.Board?.Chip is null or Chips.Esp32 ? 19 : 13);
}
