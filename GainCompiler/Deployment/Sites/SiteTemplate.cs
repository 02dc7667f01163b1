using System.Text.Encodings.Web;
using System.Text.Json;
using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.Deployment.Sites;

/// <summary>The commented site file that a first bundle writes. It is also the definition of the defaults.</summary>
internal static class SiteTemplate
{
    private const string Entry = "    //   ";

    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string For(Problem problem, BoardProfile board)
    {
        Dictionary<string, string> parts = board.Suggested.ToDictionary(pin => pin.Key, pin => $"{pin.Value}");
        int[] spare = [.. board.DigitalPins.TakeLast(2)];
        (parts["a"], parts["b"]) = ($"{spare[0]}", $"{spare[1]}");
        parts["sensors"] = Sensors(problem.Plant, board);
        parts["outputs"] = Outputs(problem.Plant, board);
        parts["relays"] = Relays(problem.Paths);
        return Resources.Fill("site-template.json", parts);
    }

    private static string Sensors(Plant plant, BoardProfile board)
    {
        int[] pins = [.. board.AnalogPins.Keys];
        return string.Join('\n', plant.SensorSignals.Select((sensor, i) =>
            $"{Entry}{{ \"pin\": {PinAt(pins, i)}, \"scale\": 0, \"offset\": 0 }},   // {Spelling.Quote(sensor.Name)}"));
    }

    private static string Outputs(Plant plant, BoardProfile board)
    {
        int[] pins = [board.Suggested["pwm"], .. board.DigitalPins.Except(board.Suggested.Values)];
        return string.Join('\n', plant.InputSignals.Select((input, i) =>
        {
            bool limited = double.IsFinite(plant.InputMin[i]) && double.IsFinite(plant.InputMax[i]);
            string range = limited ? $"{Numeral.Show(plant.InputMin[i])}, {Numeral.Show(plant.InputMax[i])}" : "0, 0";
            return $"{Entry}{{ \"pin\": {PinAt(pins, i)}, \"range\": [{range}] }},   // {Spelling.Quote(input.Name)}";
        }));
    }

    private static string PinAt(int[] pins, int index) => index < pins.Length ? $"{pins[index]}" : "null";

    /// <summary>The slowest of several paths is taken to be the one with a hop in it.</summary>
    private static string Relays(IReadOnlyList<NetworkPath> paths)
    {
        string name = JsonSerializer.Serialize(paths.Reverse().MaxBy(path => path.Delay)!.Name, Readable);
        string relay = $"{{ \"name\": \"relay\", \"path\": {name}, \"on\": \"board\", \"address\": \"127.0.0.1\" }}";
        return paths.Count > 1 ? $"    {relay}   // FILL IN the address" : $"    // {relay}";
    }
}
