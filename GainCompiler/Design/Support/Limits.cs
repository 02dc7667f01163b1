namespace Gainc.Design.Support;

/// <summary>The sizes past which a file is refused before it is read to the end.</summary>
internal static class Limits
{
    public const int AugmentedStates = 256;
    public const int Horizon = 100_000;
}
