using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Text;

namespace Gainc.Design.Estimation;

/// <summary>
/// Whether the inputs can hold the plant where the problem asks: at its set point, and over the range of its references.
/// </summary>
internal static class OperatingRange
{
    private const double Noticeable = 0.01;

    /// <summary>Each input is furthest out at a corner of the range.</summary>
    public static void RequireReferencesHeld(Plant plant)
    {
        if (Tracking.Of(plant) is not { } tracking)
        {
            return;
        }

        Vector centre = plant.Tracked! * plant.SetPoint;
        foreach (Vector push in tracking.Input.EnumerateRows().SelectMany(row => new[] { row, -row }))
        {
            Vector corner = Vector.Build.Dense(centre.Count, i =>
                (push[i] > 0 ? plant.ReferenceMax : plant.ReferenceMin)?[i] is { } end && double.IsFinite(end) ? end : centre[i]);
            if (tracking.Objection(plant, corner) is { } objection)
            {
                throw new NoDesignException(
                    $"The inputs cannot hold every reference. {objection} Narrow plant.referenceMin and referenceMax, or widen "
                        + "the input's limits.");
            }
        }
    }

    /// <summary>
    /// The model is read as deviations from the set point and the trim. If it was written in absolute units, as a motor's usually
    /// is, the set point must be a rest of that same model under the trim.
    /// </summary>
    public static IEnumerable<string> TrimWarnings(Plant plant)
    {
        Vector drift = plant.SetPoint - (plant.A * plant.SetPoint);
        Matrix inverse = Subspaces.Inverse(plant.B, 1e-12 * plant.B.FrobeniusNorm());
        Vector change = inverse * (drift - (plant.B * plant.Trim)), needed = plant.Trim + change;

        // If no input makes it a rest, or none is needed, the model can only be one of deviations.
        bool isRest = drift.L2Norm() > 1e-9 * plant.SetPoint.L2Norm()
            && ((plant.B * needed) - drift).L2Norm() <= 1e-3 * drift.L2Norm();
        if (isRest && change.L2Norm() > Noticeable * needed.L2Norm())
        {
            static string Show(Vector values) => values.Count == 1
                ? Readable.Number(values[0])
                : $"[{string.Join(", ", values.Select(value => FormattableString.Invariant($"{value:G4}")))}]";
            string effect = plant.LoadDrift is null
                ? "the loop will settle away from the set point"
                : "the load estimate must make up the difference at each start";
            yield return $"If A and B are in absolute units, holding plant.setPoint takes a plant.trim of {Show(needed)}, "
                + $"and it is {Show(plant.Trim)}: "
                + $"{effect}. If they describe deviations from this set point and trim, all is well.";
        }
    }
}
