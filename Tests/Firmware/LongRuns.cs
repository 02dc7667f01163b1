namespace Gainc.Firmware.Tests;

/// <summary>The tests that take minutes run only when GAINC_LONG_RUNS is set.</summary>
internal static class LongRuns
{
    public static bool Asked { get; } = !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("GAINC_LONG_RUNS"));

    public static void RequireAsked()
    {
        if (!Asked)
        {
            Assert.Inconclusive("Skipped because it takes minutes. Set GAINC_LONG_RUNS=1 to run it.");
        }
    }
}
