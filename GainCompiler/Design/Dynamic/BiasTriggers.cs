using Gainc.Design.Model;
using Gainc.Design.Numerics;

namespace Gainc.Design.Dynamic;

/// <summary>When a bias that has changed is worth a packet of its own.</summary>
internal static class BiasTriggers
{
    /// <summary>
    /// The estimated load wanders by a variance q a sample. With a threshold δ, a packet is sent every δ² / q samples and the
    /// held bias is wrong by δ² / 6 in the mean square. If a steady error costs h times its square, the sum is least at
    /// δ⁴ = 6 q price / h. A reference does not wander, so without a load every change is sent.
    /// </summary>
    public static BiasTrigger Balanced(RoutingSetting setting, Matrix? loadDrift)
    {
        (LoopModel model, double[] delivery) = (setting.Model, setting.Loop.Losses.Delivery);
        int path = Enumerable.Range(0, delivery.Length)
            .MinBy(i => (delivery[i] > 0 ? model.Prices[i] / delivery[i] : double.PositiveInfinity, -delivery[i]));
        Matrix gain = setting.Relaxed.Policy.Steps[0][0].K;
        Matrix settled = (Matrix.Build.DenseIdentity(model.States) - model.Dynamics.MeanTransition - (model.Dynamics.B * gain))
            .Solve(Flat.Padded(setting.Loop.B, model.States, setting.Loop.Layout.Inputs));
        Matrix weight = model.StateWeight + gain.TransposeThisAndMultiply(model.InputWeight * gain);
        Matrix harm = settled.TransposeThisAndMultiply(weight * settled);
        double Threshold(int input) =>
            Math.Pow(6 * (loadDrift?[input, input] ?? 0) * model.Prices[path] / harm[input, input], 0.25);
        return new BiasTrigger(
            [.. Enumerable.Range(0, harm.RowCount).Select(Threshold).Select(size => double.IsFinite(size) ? size : 0)], path);
    }
}
