using Gainc.Design.Model;

namespace Gainc.Design.Static;

/// <summary>The steps of a schedule repeated for ever.</summary>
/// <param name="Steps">The offsets are relative, c_k + g = price + c_{k+1} + tr(P_{k+1} W), and the least is 0.</param>
/// <param name="CostPerSample">g, the long-run average of what noise and prices cost.</param>
internal sealed record SteadyCycle(IReadOnlyList<Region> Steps, double CostPerSample)
{
    /// <summary>From a period whose offsets count up from 0 at its end.</summary>
    public static SteadyCycle FromPeriod(Region[] period)
    {
        double average = period[0].Offset / period.Length;
        double[] relative = [.. period.Select((step, k) => step.Offset - (average * (period.Length - k)))];
        double least = relative.Min();
        return new SteadyCycle([.. period.Select((step, k) => step with { Offset = relative[k] - least })], average);
    }

    public double Cost(LoopModel model, bool perSample) => perSample ? CostPerSample : Steps[0].CostAt(model.InitialState);

    public Policy ToPolicy() => new([.. Steps.Select(step => new[] { step })], Cyclic: true);
}
