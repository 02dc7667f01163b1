using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Sampling;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Finds a good backup for one state without enumerating successors. The next state is z + [E B] (v, u), where z is what it
/// would be with no input, so each successor is a small quadratic in the delivered sum v and the commands u. From the best
/// single successors it alternates: the best successor for each loss pattern given u, then the best u given those.
/// For one thread.
/// </summary>
internal sealed class PointBackup
{
    private const int Starts = 4;
    private const int MostAlternations = 6;

    private readonly RoutingSetting _setting;
    private readonly RegionFinder _finder;
    private readonly int[][] _sent;
    private readonly double[] _prices;
    private readonly double[] _entry;
    private readonly double[] _inputWeight;
    private readonly int _inputs;
    private readonly int _width;
    private readonly double[] _system;
    private readonly double[] _commands;

    // The last index of each table is the successor. A term is one entry of (v, u).
    private int _count;
    private double[] _cross = [];      // [state][term]: P [E B]
    private double[] _curvature = [];  // [term][term]: [E B]' P [E B]
    private double[] _levels = [];     // [pattern, then the mean]: the cost with u = 0
    private double[] _slopes = [];     // [pattern, then the mean][term]: half its gradient
    private double[] _scratch = [];

    public PointBackup(RoutingSetting setting)
    {
        LoopModel model = setting.Model;
        (_setting, _finder) = (setting, new RegionFinder(model.States));
        (_inputs, _width) = (setting.Problem.Plant.Inputs, setting.Problem.Plant.Inputs + model.Commands);
        _sent =
            [.. setting.Actions.Select(paths => Enumerable.Range(0, model.Commands).Where(i => model.Sends(paths, i)).ToArray())];
        _prices = [.. setting.Actions.Select(model.Price)];
        _entry = [.. Flat.Of(Flat.Padded(setting.Loop.B, model.States, _inputs)), .. Flat.Of(model.Dynamics.B)];
        _inputWeight = Flat.Of(model.InputWeight);
        _system = new double[(model.Commands + 1) * (model.Commands + 1)];
        _commands = new double[model.Commands];
    }

    private int Patterns => _setting.Patterns.Length;

    /// <summary>Sets the pieces of the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(IReadOnlyList<Region> next)
    {
        int n = _setting.Model.States;
        _finder.Load(Piece.BeforeNoise(_setting.Model, next));
        if (_count != next.Count)
        {
            _count = next.Count;
            (_cross, _curvature) = (new double[n * _width * _count], new double[_width * _width * _count]);
            (_levels, _slopes) = (new double[(Patterns + 1) * _count], new double[(Patterns + 1) * _width * _count]);
            _scratch = new double[(_width + 1) * _count];
        }

        var entry = new SparseMap(_entry, n);
        for (int successor = 0; successor < _count; successor++)
        {
            double[] cross = entry.After(Flat.Of(next[successor].P));
            double[] curvature = entry.Congruence(Flat.Of(next[successor].P));
            for (int term = 0; term < _width; term++)
            {
                for (int state = 0; state < n; state++)
                {
                    _cross[(((state * _width) + term) * _count) + successor] = cross[(term * n) + state];
                }

                for (int other = 0; other < _width; other++)
                {
                    _curvature[(((term * _width) + other) * _count) + successor] = curvature[(term * _width) + other];
                }
            }
        }
    }

    /// <returns>Null if the costs at this state overflow.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Branching? At(double[] state)
    {
        Tabulate(state);
        Span<(double Cost, int Action, int Successor)> starts = stackalloc (double, int, int)[Starts];
        starts.Fill((double.PositiveInfinity, -1, 0));
        for (int action = 0; action < _sent.Length; action++)
        {
            for (int successor = 0; successor < _count; successor++)
            {
                StartSystem(action);
                AddToSystem(action, Patterns, successor, 1);
                (double Cost, int, int) start = (LeastCost(action), action, successor);
                for (int place = 0; place < Starts; place++)
                {
                    if (start.Cost < starts[place].Cost)
                    {
                        (start, starts[place]) = (starts[place], start);
                    }
                }
            }
        }

        (Branching? best, double least) = (null, double.PositiveInfinity);
        Span<int> successors = stackalloc int[Patterns];
        for (int place = 0; place < Starts && starts[place].Action >= 0; place++)
        {
            successors.Fill(starts[place].Successor);
            double cost = Alternate(starts[place].Action, successors);
            if (cost < least)
            {
                (best, least) = (new Branching(_setting.Actions[starts[place].Action], [.. successors]), cost);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(double[] state)
    {
        (StateLayout layout, int row) = (_setting.Loop.Layout, _width * _count);
        ReadOnlySpan<double> free = _setting.Stepper.Next(state, gain: null, arrived: 0);
        Span<double> freeSlopes = _scratch.AsSpan(0, row);
        ReadOnlySpan<double> freeLevels = _finder.Values(free);
        freeSlopes.Clear();
        for (int i = 0; i < free.Length; i++)
        {
            Flat.AddScaled(freeSlopes, free[i], _cross.AsSpan(i * row));
        }

        Span<double> meanLevels = _levels.AsSpan(Patterns * _count, _count), meanSlopes = _slopes.AsSpan(Patterns * row, row);
        meanLevels.Clear();
        meanSlopes.Clear();
        for (int pattern = 0; pattern < Patterns; pattern++)
        {
            Span<double> levels = _levels.AsSpan(pattern * _count, _count), slopes = _slopes.AsSpan(pattern * row, row);
            freeLevels.CopyTo(levels);
            freeSlopes.CopyTo(slopes);
            for (int i = 0; i < _inputs; i++)
            {
                double delivered = 0;
                for (int path = 0; path < layout.Paths; path++)
                {
                    delivered += LossLaw.Has(_setting.Patterns[pattern].Arrived, path) ? state[layout.DueNow(path) + i] : 0;
                }

                // A quadratic changes by the step times the sum of its half-gradients before and after.
                Flat.AddScaled(levels, delivered, slopes[(i * _count)..]);
                Flat.AddScaled(slopes, delivered, _curvature.AsSpan(i * row));
                Flat.AddScaled(levels, delivered, slopes[(i * _count)..]);
            }

            Flat.AddScaled(meanLevels, _setting.Patterns[pattern].Probability, levels);
            Flat.AddScaled(meanSlopes, _setting.Patterns[pattern].Probability, slopes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Alternate(int action, Span<int> successors)
    {
        for (int round = 1; ; round++)
        {
            StartSystem(action);
            for (int pattern = 0; pattern < successors.Length; pattern++)
            {
                AddToSystem(action, pattern, successors[pattern], _setting.Patterns[pattern].Probability);
            }

            double cost = LeastCost(action);
            if (round == MostAlternations || !double.IsFinite(cost) || !ChooseSuccessors(_sent[action], successors))
            {
                return cost;
            }
        }
    }

    /// <summary>The system is the symmetric matrix of the cost as a quadratic form in (the commands sent, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartSystem(int action)
    {
        int[] sent = _sent[action];
        int size = sent.Length + 1;
        for (int i = 0; i < sent.Length; i++)
        {
            for (int j = i; j < size; j++)
            {
                _system[(i * size) + j] = j < sent.Length ? _inputWeight[(sent[i] * _commands.Length) + sent[j]] : 0;
            }
        }

        _system[(size * size) - 1] = _prices[action];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToSystem(int action, int pattern, int successor, double weight)
    {
        int[] sent = _sent[action];
        int size = sent.Length + 1;
        for (int i = 0; i < sent.Length; i++)
        {
            int term = _inputs + sent[i];
            for (int j = i; j < sent.Length; j++)
            {
                _system[(i * size) + j] += weight * _curvature[(((term * _width) + _inputs + sent[j]) * _count) + successor];
            }

            _system[(i * size) + sent.Length] += weight * _slopes[(((pattern * _width) + term) * _count) + successor];
        }

        _system[(size * size) - 1] += weight * _levels[(pattern * _count) + successor];
    }

    private double LeastCost(int action)
    {
        int size = _sent[action].Length + 1;
        return Elimination.TryEliminate(_system, size, size - 1) ? _system[(size * size) - 1] : double.PositiveInfinity;
    }

    /// <summary>Reads the best commands from the eliminated system, and returns whether they change any successor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ChooseSuccessors(int[] sent, Span<int> successors)
    {
        Span<double> effort = _scratch.AsSpan(0, _count), costs = _scratch.AsSpan(_count, _count);
        int size = sent.Length + 1;
        effort.Clear();
        for (int i = sent.Length - 1; i >= 0; i--)
        {
            double sum = _system[(i * size) + sent.Length];
            for (int j = i + 1; j < sent.Length; j++)
            {
                sum += _system[(i * size) + j] * _commands[j];
            }

            _commands[i] = -sum / _system[i * (size + 1)];
            for (int j = i; j < sent.Length; j++)
            {
                int at = (((_inputs + sent[i]) * _width) + _inputs + sent[j]) * _count;
                Flat.AddScaled(effort, (i == j ? 1 : 2) * _commands[i] * _commands[j], _curvature.AsSpan(at));
            }
        }

        bool changed = false;
        for (int pattern = 0; pattern < successors.Length; pattern++)
        {
            effort.CopyTo(costs);
            Flat.AddScaled(costs, 1, _levels.AsSpan(pattern * _count));
            for (int i = 0; i < sent.Length; i++)
            {
                Flat.AddScaled(costs, 2 * _commands[i], _slopes.AsSpan(((pattern * _width) + _inputs + sent[i]) * _count));
            }

            int best = RegionFinder.Least(costs);
            changed |= best != successors[pattern];
            successors[pattern] = best;
        }

        return changed;
    }
}
