namespace Gainc.Firmware.Tables;

/// <summary>
/// All that a controller computes with: gains and an estimator for each set of living paths, and what holds a reference.
/// As an <see cref="IControlLaw"/> it is the gains for all paths alive.
/// </summary>
internal class Compensator : IControlLaw
{
    /// <summary>All paths first, and the others in order of cost.</summary>
    public readonly LivingSetLaw[] Laws;

    /// <summary>Null if no output is tracked.</summary>
    public readonly SteadyState? SteadyState;

    /// <summary>For each input, the change of bias that is worth a packet of its own. Empty without a bias.</summary>
    public readonly float[] BiasThreshold;

    public Compensator(TableHeader header, LivingSetLaw[] laws, SteadyState? steadyState, float[] biasThreshold)
    {
        Header = header;
        Laws = laws;
        SteadyState = steadyState;
        BiasThreshold = biasThreshold;
    }

    /// <summary>For generated code, which goes on to replace the laws' gains and estimators.</summary>
    /// <exception cref="TableException">The table cannot be used, or is not the one that the code was generated for.</exception>
    protected Compensator(IByteSource source, uint generatedFor)
    {
        Compensator table = TableReader.ReadTable(source);
        TableException.RequireId(table.Header, generatedFor);
        Header = table.Header;
        Laws = table.Laws;
        SteadyState = table.SteadyState;
        BiasThreshold = table.BiasThreshold;
    }

    public TableHeader Header { get; }

    /// <summary>Gains alone are a compensator with one law and no estimator.</summary>
    public static Compensator Of(IControlLaw law)
    {
        if (law is Compensator whole)
        {
            return whole;
        }

        TableHeader header = law.Header;
        var only = new LivingSetLaw(header.AllPaths, 0, new float[header.Paths], law, null, null);
        return new Compensator(header, new[] { only }, null, new float[header.HasBias ? header.Inputs : 0]);
    }

    public int Evaluate(int step, float[] state, float[] commands) => Laws[0].Gains.Evaluate(step, state, commands);

    /// <returns>The law of exactly these paths, or else the cheapest that needs no others, or else null.</returns>
    public LivingSetLaw? LawFor(int alive)
    {
        LivingSetLaw? cheapest = null;
        foreach (LivingSetLaw law in Laws)
        {
            if (law.Alive == alive)
            {
                return law;
            }

            if (cheapest == null && (law.Alive & ~alive) == 0)
            {
                cheapest = law;
            }
        }

        return cheapest;
    }
}
