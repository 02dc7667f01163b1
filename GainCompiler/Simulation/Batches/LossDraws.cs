using System.Runtime.CompilerServices;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Links;

namespace Gainc.Simulation.Batches;

/// <summary>
/// Decides which of a batch's packets arrive. The draws do not depend on what was sent, so laws meet the same losses.
/// </summary>
internal sealed class LossDraws(Problem problem, Replay? replay)
{
    private readonly NetworkPath[] _paths = [.. problem.Paths];
    private readonly LossPattern[]? _patterns = problem.JointLoss?.ToArray();
    private readonly ulong[] _digits = Digits(problem);
    private readonly bool[]?[] _traces = [.. replay?.InTime ?? []];
    private readonly int[] _firstRows = new int[LaneBank.Lanes];

    /// <summary>Spreads the runs' starts evenly over the traces, from their first row.</summary>
    public void Start(long firstRun, long runs)
    {
        long length = Array.Find(_traces, trace => trace is not null)?.Length ?? 0;
        for (int lane = 0; length > 0 && lane < LaneBank.Lanes; lane++)
        {
            _firstRows[lane] = (int)((firstRun + lane) * length / runs % length);
        }
    }

    /// <summary>Gives, for each path, the runs in which the packet due in a sample gets through.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int sample, SeededRandom random, Span<RunSet> arrived)
    {
        for (int word = 0; word < RunSet.Words; word++)
        {
            if (_patterns is not null)
            {
                DrawJointly(_patterns, word, random, arrived);
                continue;
            }

            for (int path = 0; path < _paths.Length; path++)
            {
                arrived[path][word] = ~Chance(_digits[path], ulong.MaxValue, random);
            }
        }

        for (int path = 0; path < _traces.Length; path++)
        {
            if (_traces[path] is { } trace && sample >= _paths[path].Delay)
            {
                arrived[path] = Read(trace, (sample - _paths[path].Delay) % trace.Length);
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

    /// <summary>The probability of each path's loss, or of each joint pattern given none before it, in units of 2^−64.</summary>
    private static ulong[] Digits(Problem problem)
    {
        ulong[] digits = new ulong[problem.JointLoss?.Count ?? problem.Paths.Count];
        double rest = 0;
        for (int i = digits.Length - 1; i >= 0; i--)
        {
            double probability = problem.JointLoss?[i].Probability ?? problem.Paths[i].Loss;
            rest = problem.JointLoss is null ? 1 : rest + probability;

            // The conversion saturates, so certainty becomes all ones.
            digits[i] = (ulong)Math.ScaleB(probability / rest, 64);
        }

        return digits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawJointly(LossPattern[] patterns, int word, SeededRandom random, Span<RunSet> arrived)
    {
        ulong open = ulong.MaxValue;
        for (int i = 0; i < patterns.Length && open != 0; i++)
        {
            ulong picked = Chance(_digits[i], open, random);
            open ^= picked;
            for (int path = 0; path < arrived.Length; path++)
            {
                ref ulong runs = ref arrived[path][word];
                runs = LossLaw.Has(patterns[i].Arrived, path) ? runs | picked : runs & ~picked;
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
