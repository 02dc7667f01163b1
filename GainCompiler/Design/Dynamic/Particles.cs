using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Importance sampling of the closed loop, as in a particle filter. Costs under packet loss are heavy-tailed, so plain sampling
/// would miss the rare runs that make up most of the mean. Each step therefore splits the states whose cost has grown and thins
/// the rest, and the weights undo that.
/// </summary>
internal sealed class Particles
{
    private const double LargestCost = 1e100;
    private const double PricesInFloor = 10;

    private readonly RoutingSetting _setting;
    private readonly SeededRandom _random;
    private readonly Func<double[]> _start;
    private readonly double? _leastRenewal;
    private double[][] _states;
    private double[]? _costs;

    /// <param name="setting">The loop.</param>
    /// <param name="count">How many states.</param>
    /// <param name="start">Gives a state at the start of a run.</param>
    /// <param name="leastRenewal">
    /// Null for one long run. Otherwise new runs replace the cost spent, and at least this share.
    /// </param>
    /// <param name="random">Shared with nothing that runs at the same time.</param>
    public Particles(RoutingSetting setting, int count, Func<double[]> start, double? leastRenewal, SeededRandom random)
    {
        (_setting, _start, _leastRenewal, _random) = (setting, start, leastRenewal, random);
        _states = [.. Enumerable.Range(0, count).Select(_ => start())];
    }

    /// <summary>The expected cost of the present states, as a share of that of the first.</summary>
    public double CostLeft { get; private set; } = 1;

    /// <summary>
    /// Adds the present states to a list, with weights that sum their costs to a share, and moves on one sample.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(RegionFinder finder, double share, List<WeightedState> visited)
    {
        Located[] present = Resample([.. _states.Select(state => Locate(finder, state))], finder);
        (_states, _costs) = (new double[present.Length][], new double[present.Length]);
        double draw = _random.NextDouble();
        for (int i = 0; i < present.Length; i++)
        {
            (double[] state, Region region, _costs[i]) = present[i];
            if (IsUsable(_costs[i]))
            {
                // Scaling keeps a settling state from underflowing.
                (state, _costs[i]) = _setting.IsScaleFree
                    ? (Flat.Scaled(1 / Math.Sqrt(_costs[i]), state), 1)
                    : (state, _costs[i]);
                visited.Add(new WeightedState(state, share / (present.Length * _costs[i])));
            }

            // Steps of the golden ratio spread the losses evenly over neighbours, which are often copies of one state.
            draw = (draw + 0.6180339887498949) % 1;
            _setting.Stepper.Step(_states[i] = [.. state], region.K, draw, _random);
        }
    }

    private static bool IsUsable(double cost) => cost is > 1 / LargestCost and < LargestCost;

    /// <summary>However small a state is, a wrong choice there can cost a packet's price.</summary>
    private Located Locate(RegionFinder finder, double[] state)
    {
        Region region = finder.Regions[finder.Find(state)];
        return new Located(state, region, Flat.Quadratic(region.P, state) + (PricesInFloor * _setting.HighestPrice));
    }

    /// <summary>Systematic resampling in proportion to each state's growth in cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Located[] Resample(Located[] moved, RegionFinder finder)
    {
        if (_costs is null)
        {
            return moved;
        }

        int count = moved.Length;
        double[] growth = new double[count];
        double total = 0;
        for (int i = 0; i < count; i++)
        {
            growth[i] = IsUsable(moved[i].Cost) ? (IsUsable(_costs[i]) ? moved[i].Cost / _costs[i] : 1) : 0;
            total += growth[i];
        }

        CostLeft *= total / count;
        double fresh = _leastRenewal is { } least ? Math.Max(count - total, least * total) : 0;
        double spacing = (total + fresh) / count;
        double position = spacing * _random.NextDouble();
        var chosen = new Located[count];
        for (int i = 0, source = 0; i < count; i++, position += spacing)
        {
            while (source < count && position >= growth[source])
            {
                position -= growth[source++];
            }

            chosen[i] = source < count ? moved[source] : Locate(finder, _start());
        }

        return chosen;
    }

    private readonly record struct Located(double[] State, Region Region, double Cost);
}
