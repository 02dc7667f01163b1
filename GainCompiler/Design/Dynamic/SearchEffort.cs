namespace Gainc.Design.Dynamic;

/// <summary>
/// How hard a budgeted search tries. It follows from the problem's size alone, never from the clock or the cores, so the
/// same problem always gives the same design. Less effort can loosen a guarantee, but not break it.
/// </summary>
/// <param name="Regions">The most regions a step: the user's budget, unless the problem is too large to fill it.</param>
/// <param name="States">Sampled at each step.</param>
/// <param name="Proposals">The states of a step at which a backup is sought.</param>
/// <param name="AffordableSteps">How many steps can be worked on, over all sweeps of a finite horizon.</param>
/// <param name="TunedSteps">The most steps that get regions of their own.</param>
internal sealed record SearchEffort(int Regions, int States, int Proposals, double AffordableSteps, int TunedSteps)
{
    public const long Seed = 2015;

    /// <summary>Multiplications for a whole search: some seconds.</summary>
    public const double Work = 2e10;

    public const double MostBytes = 256 << 20;

    private const int MostRegions = 128;
    private const int MostTunedSteps = 400;
    private const int FewestSweeps = 2;
    private const int FewestTunedSteps = 20;

    public static SearchEffort For(RoutingSetting setting, int budget)
    {
        int horizon = setting.Problem.Horizon ?? MostTunedSteps;
        int regions = Math.Min(budget, MostRegions);
        while (regions > 2 && StepWork(setting, regions) * FewestSweeps * Math.Min(horizon, FewestTunedSteps) > Work)
        {
            regions = regions * 3 / 4;
        }

        double steps = Work / StepWork(setting, regions);
        double bytes = 2 * ((regions * setting.PieceBytes) + (StatesFor(regions) * (24.0 + (8 * setting.Model.States))));
        int affordable = (int)Math.Min(MostTunedSteps, Math.Min(steps / FewestSweeps, MostBytes / bytes));

        // A horizon that cannot be tuned to its end also pays for a closed set.
        int tuned = horizon <= affordable ? horizon : affordable / 2;
        return new SearchEffort(regions, StatesFor(regions), ProposalsFor(regions), steps, tuned);
    }

    private static int StatesFor(int regions) => 64 + (6 * regions);

    private static int ProposalsFor(int regions) => 16 + (3 * regions);

    private static double StepWork(RoutingSetting setting, int regions)
    {
        double sent = 1 + setting.Actions.Average(paths => RoutingSetting.Count(paths) * setting.Problem.Plant.Inputs);
        double pointBackup =
            regions * sent * ((setting.Actions.Length * sent * (10 + sent)) + (20 * setting.Patterns.Length));
        double scoring = StatesFor(regions) * ((setting.Model.States * setting.Model.States / 4.0) + regions);
        return ProposalsFor(regions) * (setting.BranchingBackupWork + pointBackup + scoring);
    }
}
