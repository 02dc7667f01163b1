using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Links;

namespace Gainc.Simulation.Batches;

/// <summary>
/// Draws a loop's <see cref="LossProcess"/> for a batch, in one direction. The draws do not depend on what was sent, so laws meet
/// the same losses.
/// </summary>
internal sealed class LossDraws
{
    private readonly Direction _direction;
    private readonly Blackout[] _blackouts;
    private readonly int[] _delays, _firstRows = new int[LaneBank.Lanes];
    private readonly bool[]?[] _traces;
    private readonly LossPattern[]? _patterns;

    // In units of 2^−64: each path's chance of a loss, or each joint pattern's given none before it.
    private readonly ulong[] _chances, _afterLoss, _afterArrival;
    private readonly int _burstyPaths;

    // For each path, the runs whose last packet was lost by chance. A trace or a blackout does not change it.
    private readonly RunSet[] _lost;
    private SeededRandom _random = new(0);

    public LossDraws(Loop loop, Direction direction, Replay? replay, IReadOnlyList<Blackout> blackouts)
    {
        (_direction, _blackouts, _traces) = (direction, [.. blackouts], [.. replay?.InTime ?? []]);
        LossProcess process = loop.Losses;
        _delays = [.. loop.Problem.Paths.Select(path => path.Delay)];
        _patterns = loop.Problem.JointLoss is null ? null : [.. process.Patterns];
        _chances = _patterns is null
            ? Digits(_delays.Length, process.Loss)
            : Digits(_patterns.Length, i => _patterns[i].Probability / _patterns[i..].Sum(pattern => pattern.Probability));
        (_afterLoss, _afterArrival) =
            (Digits(_delays.Length, process.LossAfterLoss), Digits(_delays.Length, process.LossAfterArrival));
        (_burstyPaths, _lost, Arrived) = (process.BurstyPaths, new RunSet[_delays.Length], new RunSet[_delays.Length]);
    }

    /// <summary>For each path, the runs in which the packet due in the sample last drawn gets through.</summary>
    public RunSet[] Arrived { get; }

    /// <summary>Spreads the runs' starts evenly over the traces, from their first row.</summary>
    public void Start(long seed, long batch, long runs)
    {
        _random = new SeededRandom(seed, _direction == Direction.ToActuator ? 2 * batch : ~batch);
        long length = Array.Find(_traces, trace => trace is not null)?.Length ?? 0;
        for (int lane = 0; length > 0 && lane < LaneBank.Lanes; lane++)
        {
            _firstRows[lane] = (int)(((batch * LaneBank.Lanes) + lane) * length / runs % length);
        }
    }

    /// <summary>Call it for each sample in turn, from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int sample)
    {
        for (int word = 0; word < RunSet.Words; word++)
        {
            if (_patterns is not null)
            {
                DrawJointly(_patterns, word);
                continue;
            }

            for (int path = 0; path < _lost.Length; path++)
            {
                ref ulong lost = ref _lost[path][word];
                lost = sample > 0 && LossLaw.Has(_burstyPaths, path)
                    ? Chance(_afterLoss[path], lost, _random) | Chance(_afterArrival[path], ~lost, _random)
                    : Chance(_chances[path], ulong.MaxValue, _random);
            }
        }

        for (int path = 0; path < _lost.Length; path++)
        {
            int sentAt = sample - _delays[path];
            Arrived[path] = path < _traces.Length && _traces[path] is { } trace && sentAt >= 0
                ? Read(trace, sentAt % trace.Length)
                : RunSet.All - _lost[path];
            foreach (Blackout blackout in _blackouts)
            {
                Arrived[path] = blackout.Covers(path, _direction, sentAt) ? default : Arrived[path];
            }
        }
    }

    /// <summary>Picks each of up to 64 lanes with a probability.</summary>
    /// <remarks>
    /// Each lane's uniform number is compared with the probability one binary digit at a time, and a random word gives a digit
    /// to all 64. Every digit settles half of the lanes still open, so about eight words do the work of 64.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Chance(ulong probability, ulong among, SeededRandom random)
    {
        ulong picked = 0;
        for (long digits = (long)probability; digits != 0 && among != 0; digits <<= 1)
        {
            ulong settled = among & random.NextBits();
            picked |= settled & (ulong)(digits >> 63);
            among ^= settled;
        }

        return picked;
    }

    private static ulong[] Digits(int count, Func<int, double> probability)
    {
        ulong[] digits = new ulong[count];
        for (int i = 0; i < count; i++)
        {
            // The conversion saturates, so certainty becomes all ones.
            digits[i] = (ulong)Math.ScaleB(probability(i), 64);
        }

        return digits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawJointly(LossPattern[] patterns, int word)
    {
        ulong open = ulong.MaxValue;
        for (int i = 0; i < patterns.Length && open != 0; i++)
        {
            ulong picked = Chance(_chances[i], open, _random);
            open ^= picked;
            for (int path = 0; path < _lost.Length; path++)
            {
                ref ulong lost = ref _lost[path][word];
                lost = LossLaw.Has(patterns[i].Arrived, path) ? lost & ~picked : lost | picked;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RunSet Read(bool[] trace, int rowsOn)
    {
        RunSet inTime = default;
        for (int lane = 0; lane < _firstRows.Length; lane++)
        {
            int row = _firstRows[lane] + rowsOn;
            inTime[lane >> 6] |= (trace[row < trace.Length ? row : row - trace.Length] ? 1UL : 0) << lane;
        }

        return inTime;
    }
}
