using System.Globalization;
using Gainc.Design.Problems;
using Gainc.Design.Support;

namespace Gainc.Design.Dynamic;

/// <summary>Finds the price of a packet at which the dynamic design keeps within an average number of packets a sample.</summary>
internal static class PacketBudget
{
    private const int MostTries = 16;
    private const double Stride = 8;
    private const double HighestPriceRatio = 1e5;
    private const double CloseEnough = 0.99;

    /// <summary>The design has that price on every path, and a note that says so.</summary>
    public static PricedDesign Meet(Problem problem, double maxPacketsPerSample, Job job)
    {
        PricedDesign found = Meet(new PriceSweep(problem, job), maxPacketsPerSample, job);
        return found with { Design = found.Design with { Notes = [.. found.Design.Notes, Describe(found, maxPacketsPerSample)] } };
    }

    /// <summary>Brackets the price and bisects. The rate falls with the price only roughly, so the best design seen is kept.</summary>
    public static PricedDesign Meet(PriceSweep sweep, double maxPacketsPerSample, Job job)
    {
        if (!(maxPacketsPerSample > 0 && double.IsFinite(maxPacketsPerSample)))
        {
            throw new BadInputException($"--max-packets is {maxPacketsPerSample}. Give the average packets a sample, above 0, such as 0.8.");
        }

        // The rate is simulated, so it has to be within the budget by two standard errors.
        static double Rate(PricedDesign design) => design.PacketsPerSample + (2 * design.PacketsError);
        PricedDesign? best = null;
        (double tooLow, double highEnough, double fewest) = (0, double.PositiveInfinity, double.PositiveInfinity);
        double price = 0;
        for (int tries = 0; tries < MostTries && price < HighestPriceRatio * sweep.LeastControlCost; tries++)
        {
            job.Report("Seeking the price", (double)tries / MostTries);
            PricedDesign design = sweep.At(price, job.Quiet);
            fewest = Math.Min(fewest, Rate(design));
            bool fits = Rate(design) <= maxPacketsPerSample;
            (tooLow, highEnough) = fits ? (tooLow, price) : (price, highEnough);
            best = fits && !(best?.ControlCost <= design.ControlCost) ? design : best;
            if ((fits && Rate(design) >= CloseEnough * maxPacketsPerSample) || tooLow >= CloseEnough * CloseEnough * highEnough)
            {
                break;
            }

            double next = price == 0 ? sweep.LeastControlCost / 4
                : double.IsInfinity(highEnough) ? price * Stride
                : tooLow == 0 ? price / Stride
                : Math.Sqrt(tooLow * highEnough);

            // A short number can be copied into the problem file, and then gives this very design.
            price = double.Parse($"{next:G3}", CultureInfo.CurrentCulture);
        }

        return best ?? throw new BadInputException(
            $"No price brings this loop down to {maxPacketsPerSample} packets a sample; the fewest found was {fewest:G3}. "
            + "Raise --max-packets or routing.regions, or use paths with less loss or delay.");
    }

    public static string Describe(PricedDesign found, double maxPacketsPerSample) =>
        $"A price of {found.Price} on every path keeps within {maxPacketsPerSample} packets a sample: in simulation it sends "
        + $"{found.PacketsPerSample:G3} at a control cost of {found.ControlCost:G4} a sample. That rate is an average, not a limit "
        + "on bursts, and it depends on the noise being as stated.";
}
