using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using Gainc.Deployment.Sites;
using Gainc.Design.Problems;

namespace Gainc.Deployment.Checking;

/// <summary>The keys that tell the design what a site's sensors are really like.</summary>
internal static class Cures
{
    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string For(Site site, Problem problem)
    {
        (IReadOnlyList<SiteSensor> sensors, Plant plant) = (site.Controller.Sensors, problem.Plant);
        int[] wired = [.. Enumerable.Range(0, sensors.Count).Where(row => sensors[row] is WiredSensor)];
        Matrix stated = SiteNoise.FromProblem(sensors, plant);
        List<string> keys =
            [$"\"sensorNoise\": [{string.Join(", ", wired.Select(row => Number(Variance(row) + stated[row, row])))}]"];
        if (wired.Length < sensors.Count)
        {
            keys.Insert(0, $"\"C\": [{string.Join(", ", wired.Select(RowOfC))}]");
        }

        return $"Have the design take the sensors into account: under \"plant\" in the problem give {string.Join(", ", keys)}"
            + (plant.HasNoise ? "" : ", and \"noise\", the variance of what disturbs each state in a sample")
            + (wired.Length < sensors.Count ? $". Then remove the \"derivativeOf\" sensors from {SiteFile.FileName}." : ".")
            + (sensors.Any(sensor => sensor is EncoderInput { Speed: not null })
                ? " An encoder's speed also lags, which a gentler loop bears better: raise cost.input."
                : "");

        // A speed is the difference of two counts.
        double Variance(int row) => sensors[row] is EncoderInput { Speed: { } speed } encoder
            ? 2 * SiteNoise.OwnVariance(encoder) / Math.Pow(speed.Seconds + problem.SamplePeriodSeconds, 2)
            : SiteNoise.OwnVariance((WiredSensor)sensors[row]);

        string RowOfC(int row) => plant.C is null
            ? JsonSerializer.Serialize(plant.StateSignals[row].Name, Readable)
            : $"[{string.Join(", ", plant.C.Row(row).Select(entry => entry.ToString(CultureInfo.InvariantCulture)))}]";
    }

    private static string Number(double value) =>
        value.ToString("G3", CultureInfo.InvariantCulture).Replace("E", "e", StringComparison.Ordinal);
}
