using System.CommandLine;
using System.Text.Json.Nodes;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Flashing;
using Gainc.Deployment.Sites;

namespace Gainc.Cli.Commands;

internal sealed class CheckBoardCommand : Subcommand
{
    private readonly Argument<string> _details =
        new("DETAILS") { Description = $"The saved output of '{DeviceDetails.Command}'." };

    private readonly Option<string> _image = PathOption.File(
        "--image", $"The image to check. [default: one built from the package set {PinnedFirmware.Current.Name}]");

    private readonly Option<string> _board = new("--board")
    {
        Description = "The board that the bundle was made for, to check that this is one.",
        HelpName = "NAME",
    };

    public CheckBoardCommand()
        : base("check-board", "Say whether a board's firmware will load the image, and if not what to change.",
            $"gainc check-board details.txt --image {DeploymentImage.FileName}")
    {
        Add(_details);
        Add(_image);
        Add(_board);
    }

    protected override int Execute(ParseResult arguments, Reply reply)
    {
        BoardProfile? meant = arguments.GetValue(_board) is { } name ? BoardProfile.Named(name) : null;
        var device = DeviceDetails.Load(arguments.GetRequiredValue(_details));
        IReadOnlyList<NativeNeed> needs = arguments.GetValue(_image) is { } image
            ? DeploymentImage.NeedsOf(image)
            : DeploymentImage.NeedsOf(PinnedFirmware.Current);
        var check = new FirmwareCheck(device, needs, meant);
        Show(device, check, reply);
        if (device.Target is null)
        {
            reply.Warn("The details name no target, so the chip was not checked. Save nanoff's whole output.");
        }

        if (check.FileWarning is { } warning)
        {
            reply.Warn(warning);
        }

        return reply.Finish(ToJson(device, check), check.Changes.Count == 0 ? ExitCode.Done : ExitCode.Failed);
    }

    private static void Show(DeviceDetails device, FirmwareCheck check, Reply reply)
    {
        reply.Line($"Firmware {device.Target ?? "of an unknown target"}{(device.Build is null ? "" : $" {device.Build}")}"
            + (device.Built is null ? "." : $", built {device.Built:O}."));
        if (check.WillLoad)
        {
            reply.Line($"The image will load: all {check.Matches.Count} native assemblies match. "
                + (check.IsDeployed ? "The board has a gainc image." : "The board has no gainc image yet."));
            if (check.NanoffForFiles is { } nanoff)
            {
                reply.Line($"Deploy its files with nanoff {nanoff}.");
            }
        }
        else
        {
            reply.Line("The image will not load.");
            reply.Table(
                ["Assembly", "The image needs", "The board has"],
                check.Matches.Where(match => !match.Fits).Select(match =>
                    new[] { match.Need.Assembly ?? "(not named)", $"{match.Need.Half}", match.Found?.ToString() ?? "none" }));
        }

        foreach (string change in check.Changes)
        {
            reply.Line(change);
        }
    }

    private static JsonObject ToJson(DeviceDetails device, FirmwareCheck check) => new()
    {
        ["willLoad"] = check.WillLoad,
        ["changes"] = new JsonArray([.. check.Changes.Select(change => (JsonNode)change)]),
        ["target"] = device.Target,
        ["build"] = device.Build?.ToString(),
        ["built"] = device.Built?.ToString("O"),
        ["board"] = check.Board?.Name,
        ["deployed"] = check.IsDeployed,
        ["packageSet"] = check.FittingSet?.Name,
        ["nanoffForFiles"] = check.NanoffForFiles?.ToString(),
        ["assemblies"] = new JsonArray([.. check.Matches.Select(match => new JsonObject
        {
            ["name"] = match.Need.Assembly,
            ["needs"] = match.Need.Half.Checksum,
            ["has"] = match.Found?.Checksum,
            ["fits"] = match.Fits,
        })]),
    };
}
