using Gainc.Design.Model;
using Gainc.Design.Numerics;
using Gainc.Design.Problems;

namespace Gainc.Design.Analysis;

/// <summary>
/// What the past leaves behind besides the state: which bursty paths delivered last, and how old the held bias is.
/// </summary>
internal readonly record struct Mode(int Arrived, int BiasAge);

/// <summary>
/// One sample of a whole loop as a Markov jump system: from mode i it takes a branch with some probability, the state is
/// multiplied by that branch's random matrix, and the mode becomes j. Second moments X and costs-to-go P are one matrix for
/// each mode, end to end.
/// </summary>
internal sealed class JumpSample
{
    private readonly int _size, _modes;
    private readonly Matrix _weight;

    /// <param name="given">The gain, the step and the believed bias. The rest is what the branches differ in.</param>
    /// <param name="due">The paths on which a packet falls due now.</param>
    /// <param name="nudged">As for <see cref="LinearSample"/>.</param>
    public JumpSample(SampleProgram program, List<Mode> modes, SampleCase given, int due, Block[]? nudged = null)
    {
        (_size, _modes, _weight) = (program.Blocks.State.Length, modes.Count, program.Cost.Weight);
        LossProcess losses = program.Loop.Losses;
        Dictionary<string, Branch> branches = [];
        foreach ((int from, Mode mode) in modes.Index())
        {
            foreach (IGrouping<(int Arrived, (int Taken, int Age) Bias), LossPattern> group in losses.After(mode.Arrived).GroupBy(
                pattern => (pattern.Arrived & losses.BurstyPaths, program.NextBias(mode.BiasAge, pattern.Arrived & due))))
            {
                (int arrived, (int taken, int age)) = group.Key;
                string key = $"{taken} {age} {string.Join(' ', group.Select(pattern => pattern.Arrived))}";
                if (!branches.TryGetValue(key, out Branch? branch))
                {
                    branches[key] = branch = new Branch(
                        modes.IndexOf(new Mode(arrived, age)), new double[_modes],
                        Split(program, given with { HeldBias = taken }, [.. group], nudged));
                }

                branch.From[from] += group.Sum(pattern => pattern.Probability);
            }
        }

        Branches = [.. branches.Values];
    }

    public Branch[] Branches { get; }

    /// <summary>
    /// The last sample that was linearised. Its columns, and all that comes before the arrivals, hold for every branch.
    /// </summary>
    public LinearSample Linear { get; private set; } = null!;

    /// <summary>Every mode of a loop. A run starts in those with the oldest bias, which come last.</summary>
    public static List<Mode> ModesOf(SampleProgram program)
    {
        int bursty = program.Loop.Losses.BurstyPaths;
        IEnumerable<int> ages = program.Blocks.Bias.Length > 0 ? Enumerable.Range(1, program.Delays.Max()) : [0];
        IEnumerable<int> fates = Enumerable.Range(0, bursty + 1).Where(arrived => (arrived & ~bursty) == 0);
        return [.. from age in ages from arrived in fates select new Mode(arrived, age)];
    }

    /// <summary>How likely each mode is at the next sample.</summary>
    public double[] Shares(double[] shares)
    {
        double[] next = new double[_modes];
        foreach (Branch branch in Branches)
        {
            next[branch.To] += Flat.Dot(branch.From, shares);
        }

        return next;
    }

    /// <summary>The mean of the matrix that moves the state.</summary>
    public Matrix Mean(double[] shares) =>
        Branches.Select(branch => Flat.Dot(branch.From, shares) * branch.Parts[0].Next.SubMatrix(0, _size, 0, _size))
            .Aggregate((sum, next) => sum + next);

    /// <summary>The second moments at the next sample, times a weight.</summary>
    /// <param name="shares">How likely each mode is, or null to leave out the noise.</param>
    public double[] Forward(double[] moments, double weight = 1, double[]? shares = null)
    {
        double[] next = new double[moments.Length];
        foreach (Branch branch in Branches)
        {
            double[] taking = Taking(branch, moments);
            foreach (Part part in branch.Parts)
            {
                part.Forward.AddCongruence(taking, weight, Of(next, branch.To), _size);
                if (shares is not null)
                {
                    Flat.AddScaled(Of(next, branch.To), weight * Flat.Dot(branch.From, shares), part.Noise);
                }
            }
        }

        return next;
    }

    /// <summary>What a cost-to-go at the next sample is expected to be, times a weight.</summary>
    public double[] Back(double[] costToGo, double weight = 1) => Spread(branch =>
    {
        double[] next = Of(costToGo, branch.To).ToArray(), expected = new double[next.Length];
        Array.ForEach(branch.Parts, part => part.Back.AddCongruence(next, weight, expected, _size));
        return expected;
    });

    /// <summary>This sample's own cost, as a weight on the state in each mode.</summary>
    public double[] StateCost() => Spread(branch => CostOf(branch).OnState);

    /// <summary>This sample's expected cost.</summary>
    public double Cost(double[] moments, double[] shares) => Branches.Sum(branch =>
        Flat.Dot(CostOf(branch).OnState, Taking(branch, moments)) + (CostOf(branch).OfNoise * Flat.Dot(branch.From, shares)));

    /// <summary>The second moment of the state on the runs that take a branch.</summary>
    public double[] Taking(Branch branch, double[] moments)
    {
        double[] taking = new double[_size * _size];
        for (int mode = 0; mode < _modes; mode++)
        {
            if (branch.From[mode] != 0)
            {
                Flat.AddScaled(taking, branch.From[mode], Of(moments, mode));
            }
        }

        return taking;
    }

    public Span<double> Of(double[] all, int mode) => all.AsSpan(mode * _size * _size, _size * _size);

    private double[] Spread(Func<Branch, double[]> valueOf)
    {
        double[] all = new double[_modes * _size * _size];
        foreach (Branch branch in Branches)
        {
            double[] value = valueOf(branch);
            for (int mode = 0; mode < _modes; mode++)
            {
                Flat.AddScaled(Of(all, mode), branch.From[mode], value);
            }
        }

        return all;
    }

    private (double[] OnState, double OfNoise) CostOf(Branch branch)
    {
        if (branch.Cost is null)
        {
            double[] form = new double[Linear.Columns * Linear.Columns];
            Array.ForEach(branch.Parts, part => new SparseMap(part.Charged).AddCongruence(
                Flat.Of(_weight), 1, form, Linear.Columns));
            Matrix whole = Flat.ToMatrix(form, Linear.Columns);
            branch.Cost =
                (Flat.Of(whole.SubMatrix(0, _size, 0, _size)), Enumerable.Range(_size, Linear.Noises).Sum(i => whole[i, i]));
        }

        return branch.Cost.Value;
    }

    /// <summary>The mean over some loss patterns, and then uncorrelated parts of the scatter about it.</summary>
    private Part[] Split(SampleProgram program, SampleCase given, LossPattern[] patterns, Block[]? nudged)
    {
        LinearSample At(double[] arrivals) => Linear = new LinearSample(program, given with { Arrivals = arrivals }, nudged);
        (double[] mean, List<double[]> directions) = LinearSample.Moments(patterns, program.Delays.Length);
        LinearSample centre = At(mean);
        (Matrix next, Matrix charged) = (centre.Next, centre.Charged);
        return
        [
            new Part(next, charged, centre.Noises),
            .. directions.Select(direction => At(Flat.Sum(mean, 1, direction)))
                .Select(moved => new Part(moved.Next - next, moved.Charged - charged, centre.Noises)),
        ];
    }

    /// <param name="To">The next mode.</param>
    /// <param name="From">The probability of this branch in each mode.</param>
    /// <param name="Parts">Their second moments add up to the branch's.</param>
    internal sealed record Branch(int To, double[] From, Part[] Parts)
    {
        public (double[] OnState, double OfNoise)? Cost { get; set; }
    }

    /// <summary>The next state and what the cost weighs, on the columns of a <see cref="LinearSample"/>.</summary>
    internal sealed class Part(Matrix next, Matrix charged, int noises)
    {
        public Matrix Next => next;

        public Matrix Charged => charged;

        public SparseMap Back => field ??= new SparseMap(Flat.Of(next)[..(next.RowCount * next.RowCount)], next.RowCount);

        public SparseMap Forward => field ??= new SparseMap(next.SubMatrix(0, next.RowCount, 0, next.RowCount).Transpose());

        /// <summary>The covariance that the sample's noise adds.</summary>
        public double[] Noise => field ??= noises == 0
            ? new double[next.RowCount * next.RowCount]
            : new SparseMap(next.SubMatrix(0, next.RowCount, next.RowCount, noises).Transpose())
                .Congruence(Flat.Identity(noises));
    }
}
