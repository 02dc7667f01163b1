using Gainc.Design.Designing;
using Gainc.Design.Library;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design;

/// <summary>Designs gains and routing for a feedback loop over lossy paths. Any thread may call it.</summary>
public static class GainDesigner
{
    /// <summary>Designs the problem in a file, as <c>gainc design</c> does.</summary>
    /// <param name="path">The problem file. Matrix files are looked for beside it.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="BadInputException">The file is unreadable, wrong or past a limit.</exception>
    /// <exception cref="NoDesignException">The horizon is infinite and nothing stabilises the loop.</exception>
    /// <exception cref="CheckFailedException">The design could not be computed or verified.</exception>
    public static LoopDesign FromFile(string path, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Design(ProblemFile.Load(path), cancellation);
    }

    /// <summary>Designs a problem given as the text of a problem file.</summary>
    /// <param name="json">The problem. Matrix files are looked for in the current folder.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <inheritdoc cref="FromFile" path="/exception"/>
    public static LoopDesign FromJson(string json, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(json);
        return Design(ProblemFile.Parse(json, "problem"), cancellation);
    }

    /// <summary>Designs the optimal gains for any random transitions and a schedule of input matrices.</summary>
    /// <param name="model">Its arrays are copied.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <inheritdoc cref="FromFile" path="/exception"/>
    public static LoopDesign FromModel(GeneralModel model, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        return GeneralDesigner.Design(model, new Job(null, cancellation));
    }

    private static LoopDesign Design(Problem problem, CancellationToken cancellation) =>
        new(Designer.Design(problem, new Job(null, cancellation)));
}
