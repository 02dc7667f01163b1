using System.Globalization;
using Gainc.Design;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.Simulation.Scenarios;

/// <summary>The steps of the load and of the reference that a user asks of a run.</summary>
/// <param name="LoadChanges">By sample, how much the load moves. The problem's own drift goes on beside that.</param>
/// <param name="References">By sample, the reference from then on, in the plant's own units with the set point included.</param>
internal sealed record Scenario(IReadOnlyDictionary<int, Vector> LoadChanges, IReadOnlyDictionary<int, Vector> References)
{
    public static Scenario None { get; } = new(new Dictionary<int, Vector>(), new Dictionary<int, Vector>());

    /// <summary>The samples at which something steps.</summary>
    public IEnumerable<int> Steps => LoadChanges.Keys.Concat(References.Keys);

    public bool IsEmpty => LoadChanges.Count + References.Count == 0;

    /// <param name="loads">Each as V,…@SAMPLE, in any order.</param>
    /// <param name="references">The same.</param>
    /// <param name="plant">Says what can be asked of it.</param>
    /// <param name="samples">The length of the run.</param>
    /// <exception cref="BadInputException">A step is badly written, or asks what the plant cannot do.</exception>
    public static Scenario Parse(IEnumerable<string> loads, IEnumerable<string> references, Plant plant, int samples)
    {
        Dictionary<int, Vector> changes = [];
        Vector? before = null;
        foreach ((int sample, Vector load) in Read("--load", loads, plant.InputSignals, samples, _ => null))
        {
            (changes[sample], before) = (before is null ? load : load - before, load);
        }

        return new Scenario(
            changes, Read("--reference", references, plant.TrackedSignals, samples, value => Objection(plant, value)));
    }

    /// <summary>With the reference that a run followed, so that simulated runs pay for the same moves.</summary>
    /// <param name="plant">Gives the reference that nobody has moved.</param>
    /// <param name="followed">For each sample.</param>
    public Scenario Following(Plant plant, IReadOnlyList<double[]> followed)
    {
        double[] byDefault = [.. DefaultReference(plant).Select(value => (double)(float)value)];
        return this with
        {
            References = followed.Index()
                .Where(row => !row.Item.SequenceEqual(row.Index > 0 ? followed[row.Index - 1] : byDefault))
                .ToDictionary(row => row.Index, row => Vector.Build.Dense(row.Item)),
        };
    }

    /// <summary>Whether a run's reference was only what this scenario asks, once the ramp at its start had ended.</summary>
    public bool Explains(Plant plant, IReadOnlyList<double[]> followed)
    {
        IEnumerable<double> asked = DefaultReference(plant);
        bool ramping = true;
        foreach ((int k, double[] reference) in followed.Index())
        {
            asked = References.GetValueOrDefault(k) ?? asked;
            bool asAsked = reference.Zip(asked).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-6 * Math.Abs(pair.Second));
            ramping &= !asAsked && !(k > 0 && reference.SequenceEqual(followed[k - 1]));
            if (!asAsked && !ramping)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>What to say of a load on a design that does not reject one; null otherwise.</summary>
    public string? Warning(Plant plant) => LoadChanges.Count > 0 && plant.LoadDrift is null
        ? "The design does not reject a load, so --load leaves a steady error. Give plant.loadDrift to turn that on."
        : null;

    /// <summary>Why a loop cannot be asked to hold a reference, or null if it can.</summary>
    public static string? Objection(Plant plant, Vector reference)
    {
        foreach ((int i, Signal signal) in plant.TrackedSignals.Index())
        {
            if (reference[i] < plant.ReferenceMin?[i] || reference[i] > plant.ReferenceMax?[i])
            {
                (string side, double limit) = reference[i] < plant.ReferenceMin?[i]
                    ? ("below plant.referenceMin", plant.ReferenceMin![i])
                    : ("above plant.referenceMax", plant.ReferenceMax![i]);
                return $"{Numeral.Show(reference[i])} for {Spelling.Quote(signal.Name)} is {side}, which is "
                    + $"{Numeral.Show(limit)}. Ask for less, or widen the range.";
            }
        }

        return Tracking.Of(plant)?.Objection(plant, reference) is { } reason
            ? $"{reason} Ask for less, or widen the input limits."
            : null;
    }

    private static double[] DefaultReference(Plant plant) => plant.Tracked?.Multiply(plant.SetPoint).ToArray() ?? [];

    private static SortedDictionary<int, Vector> Read(
        string flag, IEnumerable<string> texts, IReadOnlyList<Signal> signals, int samples, Func<Vector, string?> objection)
    {
        SortedDictionary<int, Vector> steps = [];
        string names = string.Join(", then ", signals.Select(signal => Spelling.Quote(signal.Name)));
        string example = string.Join(',', signals.Select(_ => "0.5"));
        foreach (string text in texts)
        {
            string[] parts = text.Split('@');
            double[] values = Array.ConvertAll(parts[0].Split(','), Number);
            int sample = parts.Length == 2 && int.TryParse(parts[1], CultureInfo.InvariantCulture, out int k) ? k : -1;
            string? reason =
                signals.Count == 0 ? "the problem tracks nothing. Say in plant.tracked which outputs follow the reference."
                : parts.Length > 2 ? $"give each step its own {flag}."
                : sample < 0 || values.Length != signals.Count || !Array.TrueForAll(values, value => float.IsFinite((float)value))
                    ? $"write a number for {names}, and the sample from which it holds, as in {example}@100."
                : sample >= samples ? $"the run's last sample is {samples - 1}. Choose an earlier one, or raise --samples."
                : !steps.TryAdd(sample, Vector.Build.Dense(values)) ? $"another {flag} names sample {sample}. Keep one of them."
                : objection(steps[sample]);
            if (reason is not null)
            {
                throw new BadInputException($"{flag} {text}: {reason}");
            }
        }

        return steps;

        static double Number(string text) => Numeral.TryParse(text.Trim(), out double value) ? value : double.NaN;
    }
}
