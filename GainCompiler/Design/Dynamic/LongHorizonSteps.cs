using System.Collections;
using Gainc.Design.Model;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// The steps of a long finite horizon. After a tuned head, each holds the periodic schedule's piece and the backups along a
/// closed set's branchings, worked back from the terminal cost. Once those have settled, earlier steps share their matrices
/// and keep only offsets.
/// </summary>
internal sealed class LongHorizonSteps : IReadOnlyList<IReadOnlyList<Region>>
{
    private readonly IReadOnlyList<IReadOnlyList<Region>> _scheduled;
    private readonly Region[][] _pieces;
    private readonly double[]?[] _offsets;

    /// <summary>Only the schedule, until branches are added.</summary>
    public LongHorizonSteps(Policy schedule)
    {
        _scheduled = schedule.Steps;
        _pieces = [.. Enumerable.Repeat<Region[]>([], Count)];
        _offsets = new double[Count][];
    }

    /// <summary>The steps that replace the first ones.</summary>
    public IReadOnlyList<Region>[] Head { get; set; } = [];

    public int Count => _scheduled.Count;

    public IReadOnlyList<Region> this[int index] =>
        index < Head.Length ? Head[index] : [_scheduled[index][0], .. BranchesAt(index)];

    /// <summary>Works back from the end to a first step.</summary>
    /// <returns>
    /// False, with nothing changed, if the pieces have not settled within the steps that memory and time allow.
    /// </returns>
    public bool TryAddBranches(RoutingSetting setting, ClosedSet set, int first, Job job)
    {
        (LoopModel model, int period, int widest) = (setting.Model, set.Steps.Length, set.Steps.Max(pieces => pieces.Length));
        double mostWorked =
            Math.Min(SearchEffort.MostBytes / setting.PieceBytes, SearchEffort.Work / setting.BranchingBackupWork) / widest;
        Region[] next = [.. Enumerable.Repeat(Piece.Terminal(model), widest)];
        int step = Count - 1;
        for (int settled = 0; step >= first && settled < period; step--)
        {
            job.Report("Extending the regions", 1 - ((double)step / Count));
            if (Count - step > mostWorked)
            {
                Array.Fill(_pieces, []);
                return false;
            }

            _pieces[step] = [.. set.Steps[step % period].Select(piece => piece.Branching.BackUp(model, next))];
            next = _pieces[step];
            bool repeats = step + period < Count && next.Zip(_pieces[step + period], ClosedSet.HasSettled).All(same => same);
            settled = repeats ? settled + 1 : 0;
        }

        ShareBefore(step + 1, first, setting, set);
        return true;
    }

    public IEnumerator<IReadOnlyList<Region>> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(step => this[step]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private IEnumerable<Region> BranchesAt(int step) =>
        _offsets[step] is { } offsets ? _pieces[step].Select((piece, i) => piece with { Offset = offsets[i] }) : _pieces[step];

    private void ShareBefore(int firstWorked, int first, RoutingSetting setting, ClosedSet set)
    {
        int period = set.Steps.Length;
        double[] probabilities = [.. setting.Model.Dynamics.Probabilities];
        double[][] noiseCosts = new double[period][];
        double[] later = [.. _pieces[firstWorked].Select(piece => piece.Offset)];
        for (int step = firstWorked - 1; step >= first; step--)
        {
            _pieces[step] = _pieces[step + period];
            if (!setting.IsScaleFree)
            {
                // c = price + Σ π_σ (c_σ + tr(P_σ W))
                double[] noise =
                    noiseCosts[step % period] ??= [.. _pieces[step + 1].Select(piece => setting.Model.NoiseCost(piece.P))];
                double[] offsets = [.. _pieces[step].Select(piece => setting.Model.Price(piece.Paths))];
                for (int i = 0; i < offsets.Length; i++)
                {
                    int[] successors = set.Steps[step % period][i].Branching.Successors;
                    for (int pattern = 0; pattern < successors.Length; pattern++)
                    {
                        offsets[i] += probabilities[pattern] * (later[successors[pattern]] + noise[successors[pattern]]);
                    }
                }

                _offsets[step] = later = offsets;
            }
        }
    }
}
