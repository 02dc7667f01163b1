using System.Text.Json;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Exporting;

/// <summary>The design as JSON in double precision, for MATLAB and Python. It is streamed, since a long horizon is large.</summary>
internal static class PolicyExport
{
    private const int Version = 1;

    public static void Write(string path, Policy policy, int paths, Job job) => AtomicFile.Write(path, stream =>
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteNumber("version", Version);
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
        json.WriteEndObject();
    });

    private static void WriteRegion(Utf8JsonWriter json, Region region, int paths)
    {
        json.WriteStartObject();
        json.WriteStartArray("paths");
        for (int path = 0; path < paths; path++)
        {
            json.WriteNumberValue(LossLaw.Has(region.Paths, path) ? 1 : 0);
        }

        json.WriteEndArray();
        WriteMatrix(json, "K", region.K);
        WriteMatrix(json, "P", region.P);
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
