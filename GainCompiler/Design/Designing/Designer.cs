using Gainc.Design.Dynamic;
using Gainc.Design.Estimation;
using Gainc.Design.Failover;
using Gainc.Design.Model;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Designing;

/// <summary>Designs a problem by the method that its routing asks for.</summary>
internal static class Designer
{
    /// <summary>The design with all that is known about it. Its warnings start with the problem's own.</summary>
    public static DesignResult Design(Problem problem, Job job) => Complete(ByRouting(problem, job), job);

    /// <summary>The same law and cost, sooner: a static design comes without its radius and the warnings that need it.</summary>
    public static DesignResult DesignLean(Problem problem, Job job) => problem.Routing is StaticRouting routing
        ? Complete(ScheduleDesigner.Solve(problem, routing.Schedule, job), job)
        : Design(problem, job);

    /// <summary>Adds failover, if the problem asks for it, and the problem's own warnings to a design for all paths.</summary>
    public static DesignResult Complete(DesignResult design, Job job) => FailoverDesigner.Extend(design, ByRouting, job) with
    {
        Warnings = [.. design.Problem.Warnings, .. OperatingRange.TrimWarnings(design.Problem.Plant), .. design.Warnings],
    };

    private static DesignResult ByRouting(Problem problem, Job job) => problem.Routing is StaticRouting routing
        ? ScheduleDesigner.Design(problem, routing.Schedule, job)
        : DynamicDesigner.Design(problem, job);
}
