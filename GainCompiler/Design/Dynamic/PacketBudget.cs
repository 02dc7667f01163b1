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
        return found with
        {
            Design = found.Design with { Notes = [.. found.Design.Notes, Describe(found, maxPacketsPerSample)] },
        };
    }

    /// <summary>The rate falls with the price only roughly, so of the designs that fit, the best is kept.</summary>
    public static PricedDesign Meet(PriceSweep sweep, double maxPacketsPerSample, Job job)
    {
        PricedDesign? best = null;
        Trial over = new(Price: 0, Rate: 0), within = new(double.PositiveInfinity, Rate: 0);
        (double price, double fewest) = (0, double.PositiveInfinity);
        for (int tries = 0; tries < MostTries && price < HighestPriceRatio * sweep.LeastControlCost; tries++)
        {
            job.Report("Seeking the price", (double)tries / MostTries);
            PricedDesign design = sweep.At(price, job.Quiet);

            // The rate is simulated, so it has to be within the budget by two standard errors.
            var trial = new Trial(price, design.PacketsPerSample + (2 * design.PacketsError));
            bool fits = trial.Rate <= maxPacketsPerSample;
            (over, within, fewest) = (fits ? over : trial, fits ? trial : within, Math.Min(fewest, trial.Rate));
            best = fits && !(best?.ControlCost <= design.ControlCost) ? design : best;
            if (within.Rate >= CloseEnough * maxPacketsPerSample || over.Price >= CloseEnough * CloseEnough * within.Price)
            {
                break;
            }

            // A short number can be copied into the problem file, and then gives this very design.
            double next = price == 0 ? sweep.LeastControlCost / 4 : NextPrice(over, within, maxPacketsPerSample);
            price = double.Parse($"{next:G3}", CultureInfo.CurrentCulture);
        }

        return best ?? throw new BadInputException(
            $"No price brings this loop down to {maxPacketsPerSample} packets a sample; the fewest found was {fewest:G3}. "
            + "Raise --max-packets or routing.regions, or use paths with less loss or delay.");
    }

    public static string Describe(PricedDesign found, double maxPacketsPerSample) =>
        $"A price of {found.Price} on every path keeps within {maxPacketsPerSample} packets a sample: in simulation it sends "
        + $"{found.PacketsPerSample:G3} at a control cost of {found.ControlCost:G4} a sample. That rate counts commands, without "
        + "sync and receipts. It is an average, not a limit on bursts, and it depends on the noise being as stated.";

    /// <summary>
    /// Strides until the budget is bracketed, then interpolates the logarithm of the price, away from the ends.
    /// </summary>
    private static double NextPrice(Trial over, Trial within, double maxPacketsPerSample)
    {
        double aim = maxPacketsPerSample * (1 + CloseEnough) / 2;
        double share = Math.Clamp((over.Rate - aim) / (over.Rate - within.Rate), 0.15, 0.85);
        return double.IsInfinity(within.Price) ? over.Price * Stride
            : over.Price == 0 ? within.Price / Stride
            : over.Price * Math.Pow(within.Price / over.Price, share);
    }

    private readonly record struct Trial(double Price, double Rate);
}
