namespace Gainc.Design.Tables;

/// <param name="MaxBytes">The most that table.bin may take. The default leaves half of a plain ESP32's heap free.</param>
/// <param name="Tolerance">
/// The share of the cost that may be given up for a faster step, when the table would fit without. 0 gives up nothing.
/// </param>
internal sealed record TableBudget(int MaxBytes = 48 * 1024, double Tolerance = 0.002)
{
    public static TableBudget Default { get; } = new();
}
