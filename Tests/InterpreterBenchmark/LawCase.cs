namespace Gainc.InterpreterBenchmark;

/// <summary>The first step of a design in its three forms, with states of its closed loop. Generated/ has the cases.</summary>
internal abstract class LawCase : StoredLaw
{
    /// <summary>The part of each estimate that is not the gains'.</summary>
    public abstract int Bookkeeping { get; }

    public abstract int[] Paths { get; }

    public abstract float[] Offsets { get; }

    /// <summary>Each region's P in turn, unreduced.</summary>
    public abstract float[] Forms { get; }

    /// <summary>Each region's K in turn, row by row.</summary>
    public abstract float[] Gains { get; }

    /// <summary>Augmented states, one after another.</summary>
    public abstract float[] States { get; }

    /// <summary>The commands that the table gives for those states on desktop .NET.</summary>
    public abstract float[] Commands { get; }
}
