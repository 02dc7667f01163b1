namespace Gainc.Design;

/// <summary>One value of the random transition.</summary>
/// <param name="Probability">π_σ. Transitions of probability 0 are dropped.</param>
/// <param name="A">A_σ, n × n.</param>
public sealed record RandomTransition(double Probability, double[,] A);

/// <summary>
/// x(k+1) = A_σ x + B_a u + w, where σ is drawn afresh at each sample and action a follows a schedule.
/// The cost is E[Σ (x'Mx + u'Ru) + x(N)'Q x(N)]. Arrays are indexed [row, column].
/// </summary>
public sealed record GeneralModel
{
    /// <summary>The values of A_σ. Their probabilities sum to 1.</summary>
    public required IReadOnlyList<RandomTransition> Transitions { get; init; }

    /// <summary>B_a for each action, all n × m. There are at most 30.</summary>
    public required IReadOnlyList<double[,]> InputMatrices { get; init; }

    /// <summary>M, n × n and positive semidefinite.</summary>
    public required double[,] StateWeight { get; init; }

    /// <summary>R, m × m and positive semidefinite. A command that changes nothing is left at zero.</summary>
    public required double[,] InputWeight { get; init; }

    /// <summary>Q. The default is M.</summary>
    public double[,]? TerminalWeight { get; init; }

    /// <summary>W, the covariance of w. The default is no noise.</summary>
    public double[,]? Noise { get; init; }

    /// <summary>The action of each step from k = 0, repeated. The default takes the actions in turn.</summary>
    public IReadOnlyList<int>? Schedule { get; init; }

    /// <summary>N, in samples. The default is an infinite horizon.</summary>
    public int? Horizon { get; init; }

    /// <summary>x(0). The default is all ones.</summary>
    public IReadOnlyList<double>? InitialState { get; init; }
}
