using Gainc.Deployment.Sites;
using Gainc.Design.Problems;

namespace Gainc.Deployment.Tests;

/// <summary>Real plants, and sites that wire them.</summary>
internal static class Rigs
{
    public const string Motor = """{ "pin": 25, "directionPin": 26, "range": [0, 20] }""";

    public static BoardProfile Devkit { get; } = BoardProfile.Named("esp32");

    public static Problem CartPole { get; } = Load("cart-pole");

    public static Problem SensedCartPole { get; } = CartPole with
    {
        Plant = CartPole.Plant with
        {
            C = Matrix.Build.DenseOfRowArrays([1, 0, 0, 0], [0, 0, 1, 0]),
            SensorNoise = Matrix.Build.DenseOfDiagonalArray([6.25e-6, 5.625e-5]),
        },
    };

    /// <param name="plantKeys">Added to its plant.</param>
    public static Problem Load(string name, string plantKeys = "")
    {
        string text = File.ReadAllText(Repository.File($"Tests/Deployment/Problems/{name}.json"));
        return ProblemFile.Parse(plantKeys == "" ? text : text.Replace("\"time\"", $"{plantKeys}, \"time\""), name);
    }

    /// <param name="more">Further keys for both ADCs.</param>
    public static string ManualSensors(string more = "", int average = 4) => $$"""
        { "pin": 36, "scale": 0.0005, "offset": -1.024, "validCounts": [50, 4050], {{more}} },
        { "derivativeOf": "position", "filter": "20 ms" },
        { "pin": 39, "scale": 0.0015, "offset": -3.072, "average": {{average}}, {{more}} },
        { "derivativeOf": "angle" }
        """;

    public static Site Wire(Problem problem, string sensors, string outputs = Motor) => SiteFile.Parse(
        $$"""
        { "plant": { "kind": "io" }, "controller": { "sensors": [{{sensors}}] },
          "actuator": { "pins": { "stop": 18, "driver": 27 }, "outputs": [{{outputs}}] } }
        """,
        "site.json",
        problem,
        Devkit);
}
