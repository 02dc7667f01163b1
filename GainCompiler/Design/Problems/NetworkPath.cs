namespace Gainc.Design.Problems;

/// <param name="Name">The user's text: escape it wherever it is written.</param>
/// <param name="Delay">Samples from sending to acting, at least 1.</param>
/// <param name="Loss">The probability that a packet is lost or late.</param>
/// <param name="Price">The cost of sending one packet.</param>
/// <param name="Burst">The mean length of a run of losses, or null when each packet's fate is independent.</param>
internal sealed record NetworkPath(string Name, int Delay, double Loss, double Price = 0, double? Burst = null);

/// <param name="Arrived">The paths whose packet arrives: bit i is path i.</param>
/// <param name="Probability">How often exactly those arrive.</param>
internal readonly record struct LossPattern(int Arrived, double Probability);
