using System.Text.Json;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Exporting;

/// <summary>
/// The design as JSON in double precision, for MATLAB and Python. It is streamed, since a long horizon is large.
/// </summary>
internal static class PolicyExport
{
    private const int Version = 1;

    public static void Write(string path, DesignResult design, Job job) =>
        Write(path, design.Policy, design.Problem.Paths.Count, job, json => WriteWholeLaw(json, design, job));

    /// <param name="more">Writes further keys.</param>
    public static void Write(string path, Policy policy, int paths, Job job, Action<Utf8JsonWriter>? more = null) =>
        AtomicFile.Write(path, stream =>
        {
            using var json = new Utf8JsonWriter(stream);
            json.WriteStartObject();
            json.WriteNumber("version", Version);
            WriteSteps(json, policy, paths, job);
            more?.Invoke(json);
            json.WriteEndObject();
        });

    private static void WriteWholeLaw(Utf8JsonWriter json, DesignResult design, Job job)
    {
        (ControlLaw law, int paths) = (design.Law, design.Problem.Paths.Count);
        WriteEstimator(json, law.Laws[0]);
        if (law.Tracking is { } tracking)
        {
            json.WriteStartObject("tracking");
            WriteMatrices(json, ("H", tracking.Outputs), ("state", tracking.State), ("input", tracking.Input));
            json.WriteNumber("rampSamples", law.RampSamples);
            json.WriteEndObject();
        }

        WriteEach(json, "controllers", StateSpace.Of(design), controller =>
        {
            WriteMask(json, "alive", controller.Alive, paths);
            WriteMatrices(json, ("A", controller.A), ("B", controller.B), ("C", controller.C), ("D", controller.D));
            WriteMatrix(json, "start", controller.Start);
        });
        WriteEach(json, "fallbacks", [.. law.Laws.Skip(1)], fallback =>
        {
            WriteMask(json, "alive", fallback.Alive, paths);
            WriteSteps(json, fallback.Policy, paths, job);
            WriteEstimator(json, fallback);
        });
    }

    private static void WriteSteps(Utf8JsonWriter json, Policy policy, int paths, Job job)
    {
        json.WriteBoolean("cyclic", policy.Cyclic);
        json.WriteStartArray("steps");
        for (int k = 0; k < policy.Steps.Count; k++)
        {
            job.Report("Exporting", (double)k / policy.Steps.Count);
            json.WriteStartArray();
            foreach (Region region in policy.Steps[k])
            {
                WriteRegion(json, region, paths);
            }

            json.WriteEndArray();
            json.Flush();
        }

        json.WriteEndArray();
    }

    private static void WriteEstimator(Utf8JsonWriter json, PathSetLaw law)
    {
        if (law.Estimator is { } estimator)
        {
            json.WriteStartObject("estimator");
            WriteMatrices(json, ("A", estimator.A), ("B", estimator.B), ("C", estimator.C), ("L", estimator.Gain));
            WriteMatrix(json, "start", estimator.Start);
            WriteNumbers(json, "delivery", law.Delivery);
            json.WriteEndObject();
        }
    }

    /// <summary>A list of objects, or nothing for an empty one.</summary>
    private static void WriteEach<T>(Utf8JsonWriter json, string name, T[] items, Action<T> writeKeys)
    {
        if (items.Length > 0)
        {
            json.WriteStartArray(name);
            foreach (T item in items)
            {
                json.WriteStartObject();
                writeKeys(item);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    }

    private static void WriteMask(Utf8JsonWriter json, string name, int mask, int paths) =>
        WriteNumbers(json, name, LossLaw.Arrivals(mask, paths));

    private static void WriteNumbers(Utf8JsonWriter json, string name, double[] numbers)
    {
        json.WriteStartArray(name);
        Array.ForEach(numbers, json.WriteNumberValue);
        json.WriteEndArray();
    }

    private static void WriteMatrices(Utf8JsonWriter json, params (string Name, Matrix Matrix)[] matrices) =>
        Array.ForEach(matrices, named => WriteMatrix(json, named.Name, named.Matrix));

    private static void WriteRegion(Utf8JsonWriter json, Region region, int paths)
    {
        json.WriteStartObject();
        WriteMask(json, "paths", region.Paths, paths);
        WriteMatrices(json, ("K", region.K), ("P", region.P));
        json.WritePropertyName("offset");
        WriteNumber(json, region.Offset);
        json.WriteEndObject();
    }

    private static void WriteMatrix(Utf8JsonWriter json, string name, Matrix matrix)
    {
        json.WriteStartArray(name);
        foreach (double[] row in matrix.ToRowArrays())
        {
            json.WriteStartArray();
            Array.ForEach(row, entry => WriteNumber(json, entry));
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteNumber(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
