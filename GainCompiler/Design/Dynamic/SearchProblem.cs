using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;

namespace Gainc.Design.Dynamic;

/// <summary>
/// The search for regions knows only a loop whose whole state is measured and whose losses are independent. This makes the
/// nearest
/// such problem to any other: the loop as the estimate sees it. What is found on it has to be measured on the real loop.
/// </summary>
internal static class SearchProblem
{
    /// <param name="steady">Fixes the estimator. Null where no steady design was found.</param>
    /// <param name="caution">
    /// Each path loses independently: at 0 as often as it does on average, and at 1 as within a burst.
    /// </param>
    public static Problem Of(Problem problem, SteadyDesign? steady, double caution = 0)
    {
        (var loop, LoopModel model) = (new Loop(problem), steady?.SearchModel ?? LoopModel.From(problem));
        int states = loop.Layout.PlantStates;
        Matrix noise = (problem.Plant.IsDisturbed ? 1 : 0) * model.Noise.SubMatrix(0, states, 0, states);
        return problem with
        {
            Plant = Plant.FromDiscrete(loop.A, loop.B) with { Noise = noise },
            Paths = [.. problem.Paths.Select((path, i) => path.Burst is null
                ? path
                : path with { Burst = null, Loss = double.Lerp(path.Loss, loop.Losses.LossAfterLoss(i), caution) })],
            StateWeight = model.StateWeight,
            TerminalWeight = model.TerminalWeight,
            InputWeight = model.InputWeight,
            AppliedWeight = null,
            CrossWeight = null,
            InitialState = model.InitialState.SubVector(0, states),
        };
    }
}
