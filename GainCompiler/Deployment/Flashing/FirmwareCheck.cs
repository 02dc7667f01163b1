using Gainc.Deployment.Sites;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Flashing;

/// <param name="Found">Null if the firmware lacks it.</param>
internal sealed record NativeMatch(NativeNeed Need, NativeHalf? Found)
{
    public bool Fits => Found?.Checksum == Need.Half.Checksum;
}

/// <summary>Whether a board's firmware will load an image, and what to change if it will not.</summary>
internal sealed class FirmwareCheck
{
    // On this day nanoff's packet for files changed, together with the firmware's. Neither side tells which it speaks.
    private static readonly DateOnly NewFilePacketFrom = new(2026, 7, 27);
    private static readonly Version LastNanoffWithOldPacket = new(2, 5, 157), NanoffWithNewPacket = new(2, 5, 162);

    private readonly DeviceDetails _device;
    private readonly IReadOnlyList<NativeNeed> _needs;
    private readonly BoardProfile? _meant;

    /// <param name="meant">The board that the bundle is for, if that is to be checked.</param>
    public FirmwareCheck(DeviceDetails device, IReadOnlyList<NativeNeed> needs, BoardProfile? meant = null)
    {
        (_device, _needs, _meant) = (device, needs, meant);
        Matches = Match(needs);
        Board = BoardProfile.All.FirstOrDefault(board => board.Chip == Chips.OfTarget(device.Target ?? ""));
        Changes = [.. TargetChanges(), .. PackageChanges()];
    }

    public IReadOnlyList<NativeMatch> Matches { get; }

    /// <summary>The profile that the firmware's target belongs to.</summary>
    public BoardProfile? Board { get; }

    /// <summary>Empty when the image will load and will accept its configuration.</summary>
    public IReadOnlyList<string> Changes { get; }

    public bool WillLoad => Matches.All(match => match.Fits);

    public bool IsDeployed => _device.Deployed.Contains(Path.GetFileNameWithoutExtension(DeploymentImage.FileName));

    /// <summary>A set that this firmware loads, whichever the image has.</summary>
    public PackageSet? FittingSet =>
        SetsByPreference.FirstOrDefault(set => Match(DeploymentImage.NeedsOf(set)).All(match => match.Fits));

    /// <summary>The nanoff whose files this firmware takes; null if it has no date.</summary>
    public Version? NanoffForFiles =>
        _device.Built is { } built ? built < NewFilePacketFrom ? LastNanoffWithOldPacket : NanoffWithNewPacket : null;

    /// <summary>Null if the versions agree, or if either is not known.</summary>
    public string? FileWarning => _device.Nanoff is { } used && NanoffForFiles is { } needed
        && (used <= LastNanoffWithOldPacket) != (needed <= LastNanoffWithOldPacket)
        ? $"This firmware will probably take no files from nanoff {used}. Run 'dotnet tool uninstall -g nanoff' and "
            + $"'dotnet tool install -g nanoff --version {needed} --allow-roll-forward', or use 'gainc bundle --built-in'."
        : null;

    private static IEnumerable<PackageSet> SetsByPreference => PinnedFirmware.Sets.Prepend(PinnedFirmware.Current);

    // An image may hold a user's libraries beside its set's.
    private PackageSet? ImageSet => SetsByPreference.FirstOrDefault(set => !DeploymentImage.NeedsOf(set).Except(_needs).Any());

    private BoardProfile? Wanted => _meant ?? Board;

    private NativeMatch[] Match(IEnumerable<NativeNeed> needs) => [.. needs.Select(need => new NativeMatch(
        need,
        need.Assembly is null
            ? _device.Natives.Values.FirstOrDefault(half => half.Checksum == need.Half.Checksum)
            : _device.Natives.GetValueOrDefault(need.Assembly)))];

    private IEnumerable<string> TargetChanges()
    {
        if (_device.Target is not null && Board is null)
        {
            string targets = _meant?.Target
                ?? string.Join(" or ", BoardProfile.All.Select(board => $"{board.Target} ({board.Name})"));
            yield return $"The image does not know the pins of the target {_device.Target}, and would stop with fault 2. "
                + $"Flash {targets}.";
        }
        else if (_meant is not null && Board is not null && Board.Chip != _meant.Chip)
        {
            yield return $"This board is an {Board.Name}, not an {_meant.Name}, and would stop with fault 2. "
                + $"Run 'gainc bundle' with --board {Board.Name}, or name that board for this node in {SiteFile.FileName}.";
        }
    }

    private IEnumerable<string> PackageChanges()
    {
        if (WillLoad)
        {
            yield break;
        }

        NativeMatch[] wrong = [.. Matches.Where(match => !match.Fits)];
        if (wrong.All(match => match.Found is null))
        {
            IEnumerable<string> absent = wrong.Select(match => match.Need.Assembly ?? $"{match.Need.Half}");
            yield return $"The firmware lacks {string.Join(", ", absent)}. "
                + $"Check that the saved list is whole. If it is, flash a target that has them all, such as {Reflash()}.";
        }
        else if (FittingSet is { } fitting && fitting != ImageSet)
        {
            yield return $"This firmware loads the package set {fitting.Name}. Set \"use\": \"{fitting.Name}\" in "
                + "boards/firmware.json, run 'python3 scripts/device.py pin' and build the image again. "
                + $"Or keep the image, and flash {Reflash()}.";
        }
        else if (wrong.Any(match => match.Found?.Version > match.Need.Half.Version && match.Need.Half.Version is not null))
        {
            yield return $"The firmware is newer than the image, and than every package set. Flash {Reflash()}. "
                + "Or add a set with these native halves to boards/firmware.json, as docs/boards.md says.";
        }
        else
        {
            yield return $"The firmware is older than the image, or from another line. Flash {Reflash()}.";
        }
    }

    private string Reflash()
    {
        string target = Wanted?.Target ?? "the target of your board's profile";
        return ImageSet is not { } set ? $"the build of {target} that the image's packages were made for"
            : Wanted?.Firmware.GetValueOrDefault(set.Name)?.Build is { } build && build != $"{_device.Build}"
                ? $"{target} {build}, or another build made {set.FirmwareDates}"
            : $"{target} in a build made {set.FirmwareDates}";
    }
}
