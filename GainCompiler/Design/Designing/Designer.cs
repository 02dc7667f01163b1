using Gainc.Design.Dynamic;
using Gainc.Design.Estimation;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Designing;

/// <summary>Designs a problem by the method that its routing asks for.</summary>
internal static class Designer
{
    /// <summary>The design with all that is known about it. Its warnings start with the problem's own.</summary>
    public static DesignResult Design(Problem problem, Job job) => WithProblemWarnings(
        problem.Routing is StaticRouting routing
            ? ScheduleDesigner.Design(problem, routing.Schedule, job)
            : DynamicDesigner.Design(problem, job));

    /// <summary>The same policy and cost, sooner: a static design comes without its radius and the warnings that need it.</summary>
    public static DesignResult DesignLean(Problem problem, Job job) => problem.Routing is StaticRouting routing
        ? WithProblemWarnings(ScheduleDesigner.Solve(problem, routing.Schedule, job))
        : Design(problem, job);

    public static DesignResult WithProblemWarnings(DesignResult design) =>
        design with { Warnings = [.. design.Problem.Warnings, .. OperatingRange.TrimWarnings(design.Problem.Plant), .. design.Warnings] };
}
