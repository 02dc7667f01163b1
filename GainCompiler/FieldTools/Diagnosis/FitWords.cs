using Gainc.Design.Problems;
using MathNet.Numerics;
using static Gainc.Design.Text.Readable;

namespace Gainc.FieldTools.Diagnosis;

/// <summary>What a <see cref="ModelFit"/> found, with the remedy, in the user's own names for the signals.</summary>
internal sealed class FitWords(Plant plant, ModelFit? fit)
{
    // A gain whose 95% interval is wider than the tolerance has not been checked.
    private const double WidestError = (ModelFit.GainTolerance - 1) / 2;

    private const double Nothing = ModelFit.DeadGain;

    /// <summary>Null if the recording cannot tell.</summary>
    public bool? Fits =>
        fit?.Findings.Count > 0 ? false : fit?.InputGains.All(gain => gain.Error <= WidestError) == true ? true : null;

    public string Headline => Fits switch
    {
        true => "The model fits the recording.",
        false => "The model does not fit the recording.",
        null => "The recording cannot tell whether the model fits.",
    };

    public IEnumerable<string> Details => fit is null
        ? ["It has too few samples in a row in which the loop was closed and both ends were heard. Record for longer."]
        : fit.Findings.Count > 0 ? fit.Findings.Select(Describe)
        : fit.InputGains.Index().Where(gain => !(gain.Item.Error <= WidestError)).Select(gain =>
            $"Nothing contradicts it, but {Input(gain.Index)} moved too little for its gain to be measured. "
            + "Record for longer, or while the reference steps.");

    public string Describe(Finding finding) => finding.Kind switch
    {
        Mismatch.InputGain or Mismatch.SensorGain => $"{Capital(Gain(finding))}{Alternatives(finding)}. {GainRemedy(finding)}",
        Mismatch.SteadyLoad => $"{Capital(Gain(finding))}{Alternatives(finding)}. "
            + "Check the trim and the sensors' offsets, or give the problem a 'plant.loadDrift'.",
        Mismatch.SensorNoise => $"{Capital(Sensor(finding.Index))} is noisier than stated: its standard deviation is "
            + $"{Round(finding.Value)}, and the problem's is "
            + $"{Round(Math.Sqrt(plant.SensorNoise?[finding.Index, finding.Index] ?? 0))}. "
            + $"Set its 'plant.sensorNoise' to about {Round(finding.Value * finding.Value)}, or quieten the sensor.",
        Mismatch.Disturbance => $"The plant is disturbed {Round(finding.Value)} times as much as stated. "
            + $"Multiply 'plant.noise' by about {Round(finding.Value * finding.Value)}.",
        _ => $"The plant moves in a way that no gain explains, by {Round(100 * finding.Value)}% of what the inputs do to it. "
            + "Check 'plant.A' and 'plant.deadTime', and look for friction or a sensor's filter."
            + (fit!.Findings.Count > 1 ? " The other findings may come from that too." : ""),
    };

    private static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    private static string Round(double value) => Number(value.Round(1 - value.Magnitude()));

    private static string Effect(double gain, string verb)
    {
        bool scaled = Math.Abs(gain) is > ModelFit.GainTolerance or < 1 / ModelFit.GainTolerance;
        string size = Math.Abs(gain) < Nothing ? $"{verb} next to nothing of" : $"{verb} {Round(Math.Abs(gain))} times";
        return gain > -Nothing ? $"{size} what the model says" : scaled
            ? $"is reversed, and {size} what the model says"
            : "is reversed";
    }

    private string Input(int index) => $"input '{plant.InputSignals[index].Name}'";

    private string Sensor(int index) => $"sensor '{plant.SensorSignals[index].Name}'";

    private string Alternatives(Finding finding) => string.Concat(finding.Alternatives.Select(
        other => $", or else {Gain(other)}"))
        + (finding.Kind == Mismatch.InputGain && plant.Sensors == 1
            ? $", or else {Sensor(0)} {Effect(finding.Value, "reads")}"
            : "");

    private string Gain(Finding finding) => finding.Kind switch
    {
        Mismatch.InputGain => $"{Input(finding.Index)} {Effect(finding.Value, "does")}",
        Mismatch.SensorGain => $"{Sensor(finding.Index)} {Effect(finding.Value, "reads")}",
        _ => $"a steady load of {Round(finding.Value)} acts on {Input(finding.Index)}",
    };

    private string GainRemedy(Finding finding) => (finding.Kind, finding.Value) switch
    {
        _ when finding.Alternatives.Count > 0 || plant.Sensors == 1 =>
            "The loop cannot tell which: stop it, move the plant by hand and watch the measurement. Then correct the sensor's "
            + "scale in the site file, or else the motor's wiring, its output's range or 'plant.B'.",
        (_, > -Nothing and < Nothing) => "Check its wiring and its power.",
        (Mismatch.InputGain, < 0) => "Swap the motor's leads, or reverse its output in the site file.",
        (Mismatch.InputGain, _) => "Correct that column of 'plant.B', or the output's range in the site file.",
        (_, < 0) => "Change the sign of its scale in the site file.",
        _ => "Correct its scale in the site file.",
    };
}
