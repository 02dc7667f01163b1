using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>
/// Theorem 2 in full: every action with every choice of a successor for each loss pattern, less what is dominated.
/// </summary>
internal sealed class ExactRecursion(RoutingSetting setting)
{
    private const double MostBackupWork = 2e9;
    private const double MostComparingWork = 3e9;
    private const double MostBytes = 400 << 20;

    // Beyond this many backups, the first step is only worked out for the states that it can meet.
    private const double MostFirstBackups = 20_000;

    private readonly LoopModel _model = setting.Model;
    private readonly Dominance _dominance = new(MostComparingWork);
    private double _backupsLeft = MostBackupWork / setting.BranchingBackupWork;
    private double _piecesLeft = MostBytes / setting.PieceBytes;

    /// <exception cref="BadInputException">The pieces grow past what can be worked out in seconds.</exception>
    public Policy Solve(int horizon, Job job)
    {
        var steps = new IReadOnlyList<Region>[horizon];
        IReadOnlyList<Region> next = [Piece.Terminal(_model)];
        for (int step = horizon - 1; step >= 0; step--)
        {
            job.Report("Working out every region", 1 - ((double)step / horizon));
            next = steps[step] = StepBefore(next, step, horizon, job);
            _piecesLeft -= next.Count;
        }

        return new Policy(steps, Cyclic: false);
    }

    private static IEnumerable<int[]> EveryChoice(List<int>[] options)
    {
        int[] places = new int[options.Length];
        for (int carry = 0; carry < options.Length;)
        {
            yield return [.. places.Select((place, pattern) => options[pattern][place])];
            for (carry = 0; carry < options.Length && ++places[carry] == options[carry].Count; carry++)
            {
                places[carry] = 0;
            }
        }
    }

    private Region[] StepBefore(IReadOnlyList<Region> next, int step, int horizon, Job job)
    {
        double backups = setting.Actions.Length * Math.Pow(next.Count, setting.Patterns.Length);
        BadInputException Explosion() => new(
            $"Exact routing explodes at step {step} of {horizon}: the {next.Count:N0} regions of step {step + 1} give "
            + $"{(backups < 1e15 ? $"{backups:N0}" : "more than 1e15")} candidates. "
            + "Set routing.regions to a budget such as 16, which keeps a guaranteed cost"
            + (horizon - step > 1 ? $", or shorten the horizon to {horizon - Math.Max(step, 1)}." : "."));

        Region[] noisy = Piece.BeforeNoise(_model, next);
        IEnumerable<Branching> branchings;
        bool nothingInFlight = step == 0 && backups > MostFirstBackups;
        if (nothingInFlight)
        {
            // Nothing is in flight at the start, so no loss can change the next state, and one successor serves all patterns.
            backups = setting.Actions.Length * next.Count;
            branchings =
                setting.Actions.SelectMany(paths => next.Select((_, successor) => Branching.Always(paths, successor, _model)));
        }
        else
        {
            (int Paths, List<int>[] Options)[] choices =
            [
                .. setting.Actions.Select(paths => (paths, setting.Patterns
                    .Select((_, pattern) => UsefulSuccessors(noisy, paths, pattern, job) ?? throw Explosion()).ToArray())),
            ];
            backups = choices.Sum(choice => choice.Options.Aggregate(1.0, (product, options) => product * options.Count));
            branchings = choices.SelectMany(
                choice => EveryChoice(choice.Options).Select(successors => new Branching(choice.Paths, successors)));
        }

        if ((_backupsLeft -= backups) < 0 || backups > _piecesLeft)
        {
            throw Explosion();
        }

        Region[] candidates = [.. branchings.Select(branching => branching.BackUp(_model, next))];
        int size = nothingInFlight ? setting.Loop.Layout.PlantStates : _model.States;
        double[] Met(Matrix p) => Flat.Of(nothingInFlight ? p.SubMatrix(0, size, 0, size) : p);
        List<int> kept =
            _dominance.Survivors([.. candidates.Select(piece => (Met(piece.P), piece.Offset))], size, job) ?? throw Explosion();
        return [.. kept.Select(index => candidates[index])];
    }

    /// <summary>
    /// One action and pattern reach only a subspace of the next states, and there many more pieces are dominated.
    /// </summary>
    private List<int>? UsefulSuccessors(Region[] next, int paths, int pattern, Job job)
    {
        if (next.Length == 1)
        {
            return [0];
        }

        if ((_backupsLeft -= (double)next.Length / setting.Patterns.Length) < 0)
        {
            return null;
        }

        IEnumerable<double[]> sent = _model.Dynamics.B.ToColumnArrays().Where((_, command) => _model.Sends(paths, command));
        var reach =
            new SparseMap([.. Flat.Of(_model.Dynamics.Transition(pattern)), .. sent.SelectMany(column => column)], _model.States);
        return _dominance.Survivors(
            [.. next.Select(piece => (reach.Congruence(Flat.Of(piece.P)), piece.Offset))], reach.Columns, job);
    }
}
