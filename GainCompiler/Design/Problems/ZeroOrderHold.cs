namespace Gainc.Design.Problems;

/// <summary>Samples a continuous plant whose input is held between samples.</summary>
internal static class ZeroOrderHold
{
    // At a norm of 1/2 the first term left out is below 1e-19 of the sum.
    private const int TaylorTerms = 16;

    /// <summary>The top rows of exp([A B; 0 0] T), which need no inverse of A. Entries are not finite if they overflow.</summary>
    public static (Matrix A, Matrix B) Sample(Matrix a, Matrix b, double periodSeconds)
    {
        double norm = a.L1Norm() * periodSeconds;
        int halvings = norm > 0.5 && double.IsFinite(norm) ? Math.ILogB(norm) + 2 : 0;
        double step = Math.ScaleB(periodSeconds, -halvings);

        // Ψ = I + X/2! + X²/3! + ..., so that exp(X) − I = XΨ and the held input's effect is ΨB·step.
        Matrix identity = Matrix.Build.DenseIdentity(a.RowCount);
        Matrix x = a * step;
        Matrix psi = identity;
        for (int term = TaylorTerms; term >= 2; term--)
        {
            psi = identity + (x * psi / term);
        }

        // Doubling exp(X) − I, not exp(X), keeps the slow modes of a stiff plant: over the short step that its fast
        // modes force, they would be rounded away beside the 1.
        Matrix change = x * psi;
        Matrix held = psi * b * step;
        for (int i = 0; i < halvings; i++)
        {
            held = (2 * held) + (change * held);
            change = (2 * change) + (change * change);
        }

        return (identity + change, held);
    }
}
