namespace Gainc.Deployment.Sites;

/// <summary>boards/firmware.json: the packages that the image is built from, and the firmware that can load them.</summary>
/// <param name="Nanoff">The flashing tool's version.</param>
/// <param name="CandidateBuild">A firmware build of the right age. Only the native versions on a board can confirm it.</param>
internal sealed record PinnedFirmware(string Nanoff, string CandidateBuild, IReadOnlyList<PinnedPackage> Packages)
{
    public static PinnedFirmware Current { get; } = Resources.Json<PinnedFirmware>("firmware.json");
}

/// <param name="Native">The version of the assembly's other half, in the firmware; null if it has none.</param>
/// <param name="Needs">Other packages' ids, the core library apart.</param>
internal sealed record PinnedPackage(string Id, string Version, string Assembly, string? Native, IReadOnlyList<string>? Needs);
