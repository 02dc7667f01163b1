using Gainc.Firmware.Tables;

namespace Gainc.InterpreterBenchmark;

/// <summary>A design's table and its generated law. Generated/ has them.</summary>
internal abstract class StoredLaw
{
    public abstract string Title { get; }

    /// <summary>table.bin in base 64.</summary>
    public abstract string Table { get; }

    /// <summary>What `gainc design` estimates for a step of the regulator, in units.</summary>
    public abstract int TableEstimate { get; }

    public abstract int GeneratedEstimate { get; }

    public abstract IControlLaw CreateGeneratedLaw(IByteSource table);
}
