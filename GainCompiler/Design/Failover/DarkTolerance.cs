using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;
using Gainc.Design.Sampling;
using Gainc.Design.Support;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Nodes;

namespace Gainc.Design.Failover;

/// <summary>
/// How long all paths may be dark together. The plant runs free meanwhile, and is lost if it passes a state limit, or if the
/// input
/// limits cannot bring it back afterwards. A long outage also ends the run, so that the controller must start afresh.
/// </summary>
internal sealed class DarkTolerance
{
    /// <summary>The share of simulated outages that the loop must come through.</summary>
    public const double Survival = 0.99;

    private const int Outages = 200, LongestTried = 1024, Settling = 60;

    // Against the cost-to-go when the paths return: a loop this far below has recovered, and one this far above is lost.
    private const double Recovered = 0.01, Lost = 1e6;

    private readonly SampleProgram _program;
    private readonly Plant _plant;
    private readonly Matrix _costToGo;
    private readonly Job _job;
    private readonly int _start, _recovery, _shortestToTimeOut, _restart;

    private DarkTolerance(DesignResult design, double growth, Job job)
    {
        (_plant, _costToGo, _job) = (design.Problem.Plant, design.Policy.Steps[0][0].P, job);
        _program = new SampleProgram(new Loop(design.Problem), design.Law, limits: true);
        int horizon = design.Problem.Horizon ?? int.MaxValue;
        _start = _plant.IsDisturbed ? Math.Min(Settling, horizon / 4) : 0;

        // The site is not known, so its timeout is taken to be the shortest. Claiming a new run takes a round trip.
        _restart = (2 * _program.Delays.Min()) + 1;
        int syncEvery = NodeSettings.DefaultSyncEvery;
        _shortestToTimeOut = NodeSettings.ShortestTimeout(_program.Delays, syncEvery) - syncEvery - _restart;

        // Long enough for a lost plant to show it.
        double toDiverge = Math.Clamp(growth > 1 ? 10 / Math.Log(growth) : 0, 50, 3000);
        _recovery = (int)Math.Min(horizon / 3, _restart + (2 * _program.Delays.Max()) + toDiverge);
        Longest = Math.Min(LongestTried, horizon - _start - _recovery);
    }

    private int Longest { get; }

    /// <returns>
    /// Samples; infinity if no outage that was tried loses the plant. Null if the problem has no limits, or nothing moves the
    /// plant.
    /// </returns>
    public static double? Of(DesignResult design, Job job)
    {
        Plant plant = design.Problem.Plant;
        bool isConfined = plant.StateMin is not null || plant.StateMax is not null;
        if (!(isConfined || plant.HasInputLimits) || !double.IsFinite(design.Cost)
            || !(plant.IsDisturbed || design.Problem.InitialState.Exists(entry => entry != 0)))
        {
            return null;
        }

        // A mode on the unit circle drifts, but any input brings it back in time. Rounding splits a repeated one by this much.
        double growth = plant.A.Evd().EigenValues.Max(mode => mode.Magnitude);
        return growth < 1 + 1e-5 && !isConfined ? double.PositiveInfinity : new DarkTolerance(design, growth, job).Search();
    }

    private double Search()
    {
        (int good, int bad) = (0, Math.Min(8, Longest));
        for (; Survives(bad); (good, bad) = (bad, Math.Min(2 * bad, Longest)))
        {
            if (bad == Longest)
            {
                return double.PositiveInfinity;
            }
        }

        while (bad - good > 1 + (good / 50))
        {
            int middle = (good + bad) / 2;
            (good, bad) = Survives(middle) ? (middle, bad) : (good, middle);
        }

        return good;
    }

    private bool Survives(int dark)
    {
        _job.Report("Finding the longest outage", Math.Log2(dark + 1) / Math.Log2(2 * LongestTried));
        int allowed = (int)Math.Round((1 - Survival) * Outages);
        SampledLaw[] laws = PolicyEvaluator.Of(_program.Law!);
        return !Enumerable.Range(0, Outages).Where(run => IsLost(run, dark, laws)).Skip(allowed).Any();
    }

    private bool IsLost(int index, int dark, SampledLaw[] laws)
    {
        var run = new SampledRun(_program, seed: 1, index, _plant.IsDisturbed ? new double[_plant.States] : null);
        bool timesOut = dark >= _shortestToTimeOut;
        int returns = _start + dark + (timesOut ? _restart : 0);
        (int end, double before, double now) = (returns + _program.Delays.Max(), 0, 0);
        for (int k = 0; k < _start + dark + _recovery; k++)
        {
            // A new run knows nothing of the old one, and does not start near a state limit.
            bool restarts = timesOut && k == returns;
            if (restarts)
            {
                ScalarStepper ended = run.Stepper;
                run = new SampledRun(_program, seed: 2, index, ended[_program.Blocks.Plant].ToArray());
                ended[_program.Blocks.Load].CopyTo(run.Stepper[_program.Blocks.Load]);
            }

            run.Advance(laws, k >= _start && k < returns ? _program.Loop.Problem.AllPaths : 0);
            now = Flat.Quadratic(_costToGo, run.Stepper[_program.Blocks.State]);
            before = k <= end ? Math.Max(before, now) : before;
            if (IsOutside(run.Stepper[_program.Blocks.Plant], restarts ? Controller.StartingShare : 1) || !(now <= Lost * before))
            {
                return true;
            }

            if (now < Recovered * before && k > end && !run.Stepper.Saturated)
            {
                return false;
            }
        }

        return run.Stepper.Saturated && now > before / Recovered;
    }

    /// <param name="share">Draws each limit in to this share of its way from the set point.</param>
    private bool IsOutside(ReadOnlySpan<double> state, double share)
    {
        bool outside = false;
        for (int i = 0; i < _plant.States; i++)
        {
            outside |= (state[i] / share) + _plant.SetPoint[i] is var value
                && (value < _plant.StateMin?[i] || value > _plant.StateMax?[i]);
        }

        return outside;
    }
}
