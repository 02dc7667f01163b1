namespace Gainc.Deployment.Sites;

/// <summary>boards/firmware.json: the sets of packages that the image can be built from, and the one in use.</summary>
internal static class PinnedFirmware
{
    private static readonly Listing Listed = Resources.Json<Listing>("firmware.json");

    public static IReadOnlyList<PackageSet> Sets { get; } = [.. Listed.Sets.Select(set =>
        new PackageSet(set.Name, set.FirmwareFrom, set.FirmwareUntil, set.Nanoff, [.. Listed.Packages.Select(set.Apply)]))];

    public static PackageSet Current { get; } = Sets.Single(set => set.Name == Listed.Use);

    private sealed record Listing(string Use, ListedSet[] Sets, PinnedPackage[] Packages);

    private sealed record ListedSet(string Name, DateOnly FirmwareFrom, DateOnly? FirmwareUntil, string Nanoff, Change[] Changes)
    {
        public PinnedPackage Apply(PinnedPackage package) =>
            Changes.FirstOrDefault(change => change.Id == package.Id) is { } change
                ? package with { Version = change.Version, Native = change.Native ?? package.Native }
                : package;
    }

    private sealed record Change(string Id, string Version, NativeHalf? Native);
}

/// <summary>Packages that one firmware can load together.</summary>
/// <param name="FirmwareUntil">Null while no later firmware is known to differ.</param>
/// <param name="Nanoff">The flashing tool's version.</param>
internal sealed record PackageSet(
    string Name, DateOnly FirmwareFrom, DateOnly? FirmwareUntil, string Nanoff, IReadOnlyList<PinnedPackage> Packages)
{
    /// <summary>Completes "a build made ...".</summary>
    public string FirmwareDates =>
        FirmwareUntil is { } last ? $"from {FirmwareFrom:O} to {last:O}" : $"on or after {FirmwareFrom:O}";
}

/// <param name="Native">Null if the assembly has no other half.</param>
/// <param name="Needs">Other packages' ids, the core library apart.</param>
internal sealed record PinnedPackage(
    string Id, string Version, string Assembly, NativeHalf? Native, IReadOnlyList<string>? Needs);

/// <summary>The part of an assembly that is in the firmware. The loader compares only the checksum.</summary>
/// <param name="Version">Null where only the checksum is known.</param>
/// <param name="Checksum">As nanoff prints it: 0x and eight capital digits.</param>
internal sealed record NativeHalf(Version? Version, string Checksum)
{
    public override string ToString() => Version is null ? Checksum : $"{Version} ({Checksum})";
}

/// <param name="Build">Null if no number is known.</param>
/// <param name="Confirmed">What is known of it, in whole sentences.</param>
internal sealed record FirmwareBuild(string? Build, string Confirmed);
