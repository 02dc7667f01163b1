using Gainc.Design.Model;
using Gainc.Design.Numerics;

namespace Gainc.Design.Sampling;

/// <summary>
/// Evaluates a policy in double precision. Runs that move in step can share one, which then loads each step once.
/// </summary>
internal sealed class PolicyEvaluator(Policy policy)
{
    private IReadOnlyList<Region> _regions = [];
    private RegionFinder? _finder;
    private int _loaded = -1;

    /// <summary>The index of the region last chosen.</summary>
    public int Region { get; private set; }

    /// <summary>A law for each set of living paths.</summary>
    public static SampledLaw[] Of(ControlLaw law) =>
        [.. law.Laws.Select(own => (SampledLaw)new PolicyEvaluator(own.Policy).Evaluate)];

    /// <inheritdoc cref="SampledLaw"/>
    public int Evaluate(int sample, double[] state, double[] commands)
    {
        if (sample != _loaded)
        {
            (_loaded, _regions) = (sample, policy.At(sample));
            _finder = _regions.Count > 1 ? (_finder ?? new RegionFinder(state.Length)).Load(_regions) : _finder;
        }

        Region = _regions.Count > 1 ? _finder!.Find(state) : 0;
        Flat.Multiply(_regions[Region].K, state, commands);
        return _regions[Region].Paths;
    }
}
