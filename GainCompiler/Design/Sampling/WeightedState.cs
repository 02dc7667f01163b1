namespace Gainc.Design.Sampling;

/// <summary>A state that the loop visits, and how much a unit of cost there matters.</summary>
internal readonly record struct WeightedState(double[] State, double Weight);
