using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Gainc.FieldTools.Traces.Fitting;

/// <summary>How often and in what runs a path loses packets.</summary>
internal sealed class LossStatistics
{
    /// <summary>The chance below which a departure from independence is taken as real.</summary>
    public const double Significance = 0.01;

    private const double Tail = 0.025;
    private const int Batches = 20;

    private readonly int _lossesWithSuccessor;
    private readonly int _lossesAfterLoss;

    /// <param name="arrived">Each packet in the order of sending; at least one.</param>
    public LossStatistics(ReadOnlySpan<bool> arrived)
    {
        Sent = arrived.Length;
        int run = 0;
        foreach (bool packet in arrived)
        {
            _lossesAfterLoss += !packet && run > 0 ? 1 : 0;
            run = packet ? 0 : run + 1;
            LongestBurst = Math.Max(LongestBurst, run);
        }

        Lost = arrived.Count(false);
        _lossesWithSuccessor = Lost - (arrived[^1] ? 0 : 1);
        (Low, High) = Interval(Inflation(arrived));
    }

    public int Sent { get; }

    public int Lost { get; }

    public double Rate => (double)Lost / Sent;

    /// <summary>The ends of the 95% interval for <see cref="Rate"/>, widened for bursts.</summary>
    public double Low { get; }

    public double High { get; }

    /// <summary>The share of losses that another follows; null if no packet follows a loss.</summary>
    public double? LossAfterLoss => _lossesWithSuccessor > 0 ? (double)_lossesAfterLoss / _lossesWithSuccessor : null;

    public int LongestBurst { get; }

    public double? MeanBurst => Lost > 0 ? (double)Lost / Bursts : null;

    /// <summary>The correlation of one packet's fate with the next one's, or 0 where it is negative.</summary>
    public double Persistence =>
        Lost < Sent && LossAfterLoss is { } after ? Math.Clamp((after - Rate) / (1 - Rate), 0, 1 - (1.0 / Sent)) : 0;

    /// <summary>Losses follow losses more often than chance explains, and by enough to matter.</summary>
    public bool IsBursty => Persistence >= 0.02 && ChanceOfAtLeast(_lossesAfterLoss, _lossesWithSuccessor, Rate) < Significance;

    private int Bursts => Lost - _lossesAfterLoss;

    /// <summary>
    /// The loss to design for. A trace with none proves only that loss is rare, so it counts as half a packet (Jeffreys).
    /// </summary>
    public static double Estimate(int lost, int sent) => lost > 0 ? (double)lost / sent : 0.5 / (sent + 1);

    /// <summary>The upper tail of the binomial distribution, for counts that need not be whole.</summary>
    public static double ChanceOfAtLeast(double count, double trials, double probability) =>
        count <= 0 ? 1 : SpecialFunctions.BetaRegularized(count, trials - count + 1, probability);

    // How many times the rate's variance exceeds that of independent packets. A two-state chain gives it for short bursts; the
    // spread between long batches catches slow fades, which the chain misses.
    private double Inflation(ReadOnlySpan<bool> arrived)
    {
        if (Lost == 0 || Lost == Sent)
        {
            return 1;
        }

        double inflation = (1 + Persistence) / (1 - Persistence);
        int length = Sent / Batches;
        if (length >= 5)
        {
            double squares = 0;
            for (int batch = 0; batch < Batches; batch++)
            {
                squares += Math.Pow(((double)arrived.Slice(batch * length, length).Count(false) / length) - Rate, 2);
            }

            inflation = Math.Max(inflation, length * squares / (Batches - 1) / (Rate * (1 - Rate)));
        }

        // The inflation is itself a guess from few bursts, so Student's t takes the normal's place, in so far as there are bursts
        // at all.
        double doubt = Math.Pow(StudentT.InvCDF(0, 1, Math.Clamp(Bursts, 2, Batches - 1), Tail) / Normal.InvCDF(0, 1, Tail), 2);
        return Math.Min(Sent, 1 + ((inflation - 1) * doubt));
    }

    // Clopper and Pearson's interval, on as many independent packets as would give the same variance.
    private (double Low, double High) Interval(double inflation)
    {
        double lost = Lost / inflation;
        double arrived = (Sent - Lost) / inflation;
        double low = Lost == 0 ? 0 : Beta.InvCDF(lost, arrived + 1, Tail);
        double high = Lost == Sent ? 1 : Beta.InvCDF(lost + 1, arrived, 1 - Tail);

        // By Markov's inequality a share exceeds its mean / Tail with a chance of at most Tail, however the packets cluster.
        return (Math.Max(low, Tail * Rate), Math.Min(high, 1 - (Tail * (1 - Rate))));
    }
}
