using System.Security.Cryptography;
using System.Text;
using Gainc.Design.Problems;

namespace Gainc.Deployment.Bundles;

/// <summary>Tells whether a bundle was designed for a problem, in what its table's header does not show.</summary>
internal static class ProblemDigest
{
    /// <summary>Another way of digesting needs another name, so that an older bundle is not taken for a stale one.</summary>
    public const string FileName = "problem.digest";

    /// <summary>Names and the initial state are left out: a rig may vary them without a new design.</summary>
    public static string Of(Problem problem)
    {
        Matrix[] matrices =
        [
            problem.Plant.A, problem.Plant.B, problem.Plant.Noise, problem.StateWeight, problem.TerminalWeight,
            problem.InputWeight,
        ];
        IEnumerable<double>[] parts =
        [
            .. matrices.Select(matrix => matrix.ToColumnMajorArray()),
            problem.Paths.SelectMany(path => new[] { path.Loss, path.Price }),
            (problem.JointLoss ?? []).SelectMany(pattern => new[] { pattern.Arrived, pattern.Probability }),
            [problem.Horizon ?? 0],
            problem.Routing is DynamicRouting choice ? [choice.MaxPaths, choice.Regions ?? 0] : [],
            problem.Routing is StaticRouting plan ? plan.Schedule.Select(paths => (double)paths) : [],
            .. Optional(problem),
        ];

        // In float32, because another computer may sample the plant with other last bits.
        string text = string.Join(';', parts.Select(
            part => string.Join(',', part.Select(value => BitConverter.SingleToUInt32Bits((float)value + 0f)))));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(text)));
    }

    /// <summary>
    /// Each part that is given, behind its number. A problem with none keeps the digest that its bundles already hold.
    /// </summary>
    private static IEnumerable<IEnumerable<double>> Optional(Problem problem)
    {
        Plant plant = problem.Plant;
        Matrix?[] matrices =
        [
            plant.C, plant.SensorNoise, plant.LoadDrift, plant.Tracked, plant.DeadTime.Late,
            problem.AppliedWeight, problem.CrossWeight,
        ];
        IEnumerable<double>?[] parts =
        [
            .. matrices.Select(matrix => matrix?.ToColumnMajorArray()),
            plant.DeadTime.WholeSamples > 0 ? [plant.DeadTime.WholeSamples] : null,
            plant.ReferenceMin, plant.ReferenceMax, plant.StateMin, plant.StateMax,
            problem.Paths.Any(path => path.Burst is not null) ? problem.Paths.Select(path => path.Burst ?? 0) : null,
            problem.Routing.Failover ? [] : null,
        ];
        return parts.Select((part, index) => part?.Prepend(index)).OfType<IEnumerable<double>>();
    }
}
