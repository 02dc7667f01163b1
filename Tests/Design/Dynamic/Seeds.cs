namespace Gainc.Design.Tests.Dynamic;

/// <summary>Runs a property for fixed seeds. A statistical check on fresh seeds would fail now and then.</summary>
internal static class Seeds
{
    public static void Each(int count, Action<long> property)
    {
        for (long seed = 1; seed <= count; seed++)
        {
            try
            {
                property(seed);
            }
            catch (Exception failure) when (failure is AssertFailedException or GaincException)
            {
                throw new AssertFailedException($"Seed {seed}: {failure.Message}", failure);
            }
        }
    }
}
