using System.Collections;
using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Static;

/// <summary>
/// The steps of a finite static design, in bounded memory. Once the recursion has settled, earlier steps share one period's
/// matrices. Of the rest, one block is kept, and any other is worked out again from the step after it.
/// </summary>
internal sealed class ScheduleSteps : IScheduledSteps
{
    // Leaves room below the largest double for the products of one more step.
    private const double LargestCost = 1e250;
    private const int StepsBetweenChecks = 16;
    private const int MostEntriesInPeriod = 1 << 26;

    private readonly LoopModel _model;
    private readonly IReadOnlyList<int> _schedule;
    private readonly Region[] _afterBlock;
    private readonly Region[][] _block;
    private readonly Lock _gate = new();
    private int _blockIndex;

    // The steps before _firstWorked repeat _cycle, which is indexed by the schedule's phase and holds the last of them.
    private int _firstWorked;
    private Region[][] _cycle = [];
    private readonly double _offsetPerPeriod;

    public ScheduleSteps(LoopModel model, IReadOnlyList<int> schedule, int horizon, int blockLength, Job job)
    {
        (_model, _schedule, Count) = (model, schedule, horizon);
        _block = new Region[blockLength][];
        _afterBlock = new Region[((horizon - 1) / blockLength) + 1];
        int period = schedule.Count;
        int stride = period * ((StepsBetweenChecks / period) + 1);
        var next =
            new Region(0, Flat.ToMatrix(new double[model.Commands * model.States], model.Commands), model.TerminalWeight, 0);
        Region periodLater = next;
        (Matrix P, int Step) anchor = (next.P, horizon);
        for (int k = horizon - 1; k >= 0; k--)
        {
            Region step = StepBefore(next, k);
            if (Overflows(step.P))
            {
                RepeatBefore(k + 1, phase => StepBefore(next, phase) with { P = next.P, Offset = double.PositiveInfinity }, job);
                return;
            }

            _blockIndex = k / blockLength;
            _afterBlock[_blockIndex] ??= next;
            _block[k % blockLength] = [step];
            periodLater = (horizon - 1 - k) % period == 0 ? next : periodLater;
            next = step;
            if ((horizon - k) % stride == 0 && Fit(model, period) && HasSettled(step.P, k, periodLater.P, ref anchor))
            {
                RepeatBefore(k, earlier => next = StepBefore(next, earlier), job);
                _offsetPerPeriod = next.Offset - step.Offset;
                return;
            }

            job.Report("Designing gains", 1 - ((double)k / horizon));
        }
    }

    public int Count { get; }

    public int Period => _schedule.Count;

    public IReadOnlyList<Region> this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            if (index >= _firstWorked)
            {
                return Worked(index);
            }

            Region[] shared = _cycle[index % _cycle.Length];
            double more = _offsetPerPeriod * ((_firstWorked - 1 - index) / _cycle.Length);
            return more == 0 ? shared : [shared[0] with { Offset = shared[0].Offset + more }];
        }
    }

    /// <summary>The longest period whose steps are all held in memory at once.</summary>
    public static int MostHeld(LoopModel model) => MostEntriesInPeriod / (model.States * model.States);

    public static bool Fit(LoopModel model, int period) => period <= MostHeld(model);

    public IEnumerator<IReadOnlyList<Region>> GetEnumerator()
    {
        for (int k = 0; k < Count; k++)
        {
            yield return this[k];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Region StepBefore(Region next, int k) => Backup.Step(_model, _schedule[k % _schedule.Count], next.P, next.Offset);

    private void RepeatBefore(int firstWorked, Func<int, Region> stepAt, Job job)
    {
        _firstWorked = firstWorked;
        _cycle = new Region[_schedule.Count][];
        for (int k = firstWorked - 1; k >= Math.Max(0, firstWorked - _cycle.Length); k--)
        {
            job.Report("Designing gains", 1 - ((double)k / Count));
            _cycle[k % _cycle.Length] = [stepAt(k)];
        }
    }

    private static bool Overflows(Matrix p)
    {
        double[] entries = Flat.Of(p);
        double trace = 0;
        for (int i = 0; i < entries.Length; i += p.RowCount + 1)
        {
            trace += Math.Abs(entries[i]);
        }

        return !(trace < LargestCost);
    }

    /// <summary>
    /// Even if P went on drifting as it has since the anchor, the steps left would not move its ninth digit. The anchor's
    /// distance grows, so rounding is not taken for drift; the last period is checked too, so an oscillation is not taken for
    /// rest.
    /// </summary>
    private bool HasSettled(Matrix p, int k, Matrix periodLater, ref (Matrix P, int Step) anchor)
    {
        double ChangeFrom(Matrix later) => Flat.RelativeChange(Flat.Of(p), Flat.Of(later), p.RowCount, floor: 1e-20);
        int distance = anchor.Step - k;
        bool settled = ChangeFrom(periodLater) <= 1e-10 && ChangeFrom(anchor.P) * (10 + ((double)k / distance)) <= 1e-9;
        anchor = 2 * distance >= Count - anchor.Step ? (p, k) : anchor;
        return settled;
    }

    private Region[] Worked(int index)
    {
        lock (_gate)
        {
            if (index / _block.Length != _blockIndex)
            {
                _blockIndex = index / _block.Length;
                int first = _blockIndex * _block.Length;
                Region next = _afterBlock[_blockIndex];
                for (int k = Math.Min(Count, first + _block.Length) - 1; k >= Math.Max(first, _firstWorked); k--)
                {
                    next = StepBefore(next, k);
                    _block[k - first] = [next];
                }
            }

            return _block[index % _block.Length];
        }
    }
}
