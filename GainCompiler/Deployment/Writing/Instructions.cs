using System.Net;
using System.Text.Json;
using Gainc.Deployment.Sites;
using Gainc.Design.CodeGen;
using Gainc.Design.Tables;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Writing;

/// <summary>What a bundle tells a person or nanoff to do. Every word of a command is ours, or has been checked to be plain.</summary>
internal sealed class Instructions(Site site, WrittenTable table, bool generatedLaw, IReadOnlyList<string> toFillIn)
{
    public const string OverviewFile = "BUNDLE.txt";
    public const string FlashFile = "FLASH.txt";
    public const string DeploymentFile = "files.json";
    public const string ImageFile = "Gainc.Firmware.Esp32.bin";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    private string Unready => toFillIn.Count == 0
        ? ""
        : $"\nNOT READY TO FLASH. Fill these in, in {SiteFile.FileName}, and run 'gainc bundle' again:\n"
            + string.Concat(toFillIn.Select(item => $"  - {item}\n"));

    /// <summary>For nanoff --filedeployment. An entry with no source deletes: some firmware fails to replace a file.</summary>
    public static string Deployment(SiteNode node)
    {
        // The configuration goes first and comes back last, so that a board cut off half-way has none.
        string[] files = node.Role == Role.Relay ? [NodeConfig.FileName] : [NodeConfig.FileName, WrittenTable.FileName];
        object[] steps =
        [
            .. files.Select(file => new { DestinationFilePath = $"I:\\{file}" }),
            .. files.Reverse().Select(file => new { DestinationFilePath = $"I:\\{file}", SourceFilePath = file }),
        ];
        return JsonSerializer.Serialize(new { Files = steps }, Indented) + "\n";
    }

    /// <summary>What to start on this computer, from the bundle's folder.</summary>
    public IEnumerable<string> Commands()
    {
        // A probe from this computer is its own controller.
        foreach (SiteNode node in site.Nodes.Where(node => RunsHere(node) && !(site.Probe && node.Role == Role.Controller)))
        {
            yield return $"gainc node {node.Name}";
        }

        bool needsRig = site.Plant == PlantKind.Rig || site.Emulator is not null
            || site.Nodes.Any(node => node.Place == NodePlace.Rig);
        yield return site.Probe ? "gainc probe controller --out trace.csv"
            : needsRig ? "gainc rig PROBLEM --bundle ."
            : "gainc monitor .";

        static bool RunsHere(SiteNode node) =>
            node.Place == NodePlace.Computer || (node.Place == NodePlace.Board && IPAddress.IsLoopback(node.Address.Address));
    }

    public string Overview() => Resources.Fill("bundle-template.txt", new Dictionary<string, string>
    {
        ["table"] = $"{table.Header.Id:X8}",
        ["folders"] = string.Join('\n', site.Nodes.Select(node => $"{node.Name + "/",-11} " + node.Place switch
        {
            NodePlace.Board => $"For the board at {node.Address.Address}: follow its {FlashFile}.",
            NodePlace.Computer => $"For the computer at {node.Address.Address}.",
            _ => "Runs inside the rig.",
        })),
        ["unready"] = Unready,
        ["commands"] = string.Join('\n', Commands().Select(command => $"  {command}")),
    });

    public string Flash(SiteNode node, BoardProfile board)
    {
        PinnedFirmware firmware = PinnedFirmware.Current;
        bool ownImage = generatedLaw && node.Role == Role.Controller;
        return Resources.Fill("flash-template.txt", new Dictionary<string, string>
        {
            ["name"] = node.Name,
            ["board"] = board.Name,
            ["address"] = $"{node.Address}",
            ["unready"] = Unready,
            ["port"] = node.SerialPort is null ? " PORT is the board's serial port: 'nanoff --listports' shows them." : "",
            ["serial"] = node.SerialPort ?? "PORT",
            ["nanoff"] = firmware.Nanoff,
            ["build"] = firmware.CandidateBuild,
            ["target"] = board.Target,
            ["targetNote"] = board.Chip == Chips.Esp32S3 ? " For a module with octal PSRAM, write ESP32_S3_OCTAL." : "",
            ["deployAddress"] = board.DeployAddress,
            ["natives"] = string.Join('\n', firmware.Packages.Where(package => package.Native is not null)
                .Select(package => $"     {package.Assembly} {package.Native}")),
            ["image"] = ownImage
                ? $"After every new design: build the image with this folder's {LawGenerator.FileName}, as docs/boards.md says,\n"
                    + $"   copy {ImageFile} into this folder, and deploy it."
                : $"Once on each board: build the image as docs/boards.md says, copy {ImageFile} into the folder\n"
                    + "   above this one, and deploy it.",
            ["imageFile"] = ownImage ? ImageFile : $"../{ImageFile}",
            ["expected"] = $"     Node {node.Name} at {node.Address} on {board.Target}."
                + (node.Role == Role.Relay ? "" : $"\n     Table {table.Header.Id:X8}, period {table.Header.SamplePeriodMicros} us."),
            ["led"] = $"{node.Pins.Where(pin => pin.Job == "led").Select(pin => pin.Pin).FirstOrDefault(board.StatusPin)}",
        });
    }
}
