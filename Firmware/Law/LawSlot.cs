using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Law;

/// <summary>Where a bundle's GeneratedLaw.cs joins the image. It has this assembly to itself, as each may hold 64 KiB of code.</summary>
internal static class LawSlot
{
    /// <returns>Null if the image was built without a generated law.</returns>
    /// <exception cref="TableException">The law was generated for another table.</exception>
#if GENERATED_LAW
    public static IControlLaw? Open(IByteSource table) => new GeneratedLaw(table);
#else
    public static IControlLaw? Open(IByteSource _) => null;
#endif
}
