using System.Net;
using System.Text.Json;
using Gainc.Deployment.Flashing;
using Gainc.Deployment.Sites;
using Gainc.Design.CodeGen;
using Gainc.Design.Tables;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Status;

namespace Gainc.Deployment.Writing;

/// <summary>
/// What a bundle tells a person or nanoff to do. Every word of a command is ours, or has been checked to be plain.
/// </summary>
internal sealed class Instructions(
    Site site, WrittenTable table, bool generatedLaw, bool builtIn, IReadOnlyList<string> toFillIn)
{
    public const string OverviewFile = "BUNDLE.txt";
    public const string FlashFile = "FLASH.txt";
    public const string DeploymentFile = "files.json";
    public const string HaltFile = "halt.json";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    private string Unready => toFillIn.Count == 0
        ? ""
        : $"\nNOT READY TO FLASH. See to these, in {SiteFile.FileName} or the problem, and run 'gainc bundle' again:\n"
            + string.Concat(toFillIn.Select(item => $"  - {item}\n"));

    /// <summary>What the node reads when it starts.</summary>
    public static string[] FilesOf(SiteNode node) =>
        node.Role == Role.Relay ? [NodeConfig.FileName] : [NodeConfig.FileName, WrittenTable.FileName];

    /// <summary>One short packet, which reaches even a running board. With no configuration, it sleeps once reset.</summary>
    public static string Halt() => JsonSerializer.Serialize(
        new { Files = new[] { new { DestinationFilePath = $"I:\\{NodeConfig.FileName}" } } }, Indented) + "\n";

    /// <summary>For nanoff --filedeployment. An entry with no source deletes: some firmware fails to replace a file.</summary>
    public static string Deployment(SiteNode node)
    {
        // The configuration goes first and comes back last, so that a board cut off half-way has none.
        IEnumerable<string> files = FilesOf(node);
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
        PackageSet packages = PinnedFirmware.Current;
        FirmwareBuild firmware = board.Firmware.GetValueOrDefault(packages.Name) ?? new(null, "Nothing is known of its builds.");
        string serial = node.SerialPort ?? "PORT";
        string[] sources =
        [
            .. generatedLaw && node.Role == Role.Controller ? [LawGenerator.FileName] : Array.Empty<string>(),
            .. builtIn ? [BuiltInSource.FileName] : Array.Empty<string>(),
        ];
        return Resources.Fill("flash-template.txt", new Dictionary<string, string>
        {
            ["name"] = node.Name,
            ["board"] = board.Name,
            ["address"] = $"{node.Address}",
            ["unready"] = Unready,
            ["port"] = node.SerialPort is null ? " PORT is the board's serial port: 'nanoff --listports' shows them." : "",
            ["serial"] = serial,
            ["nanoff"] = packages.Nanoff,
            ["build"] = firmware.Build ?? "BUILD",
            ["whichBuild"] = firmware.Build is null
                ? $"BUILD is any build of {board.Target} made {packages.FirmwareDates}. nanoff lists only the last month's:\n"
                    + "   docs/boards.md says where the others are, and how to use the newest firmware instead."
                : $"The package set {packages.Name} needs a build made {packages.FirmwareDates}.",
            ["confirmed"] = firmware.Confirmed,
            ["target"] = board.Target,
            ["targetNote"] = board.Chip == Chips.Esp32S3 ? " For a module with octal PSRAM, write ESP32_S3_OCTAL." : "",
            ["deployAddress"] = board.DeployAddress,
            ["image"] = sources.Length > 0
                ? $"After every 'gainc bundle': build this node's image, with this folder's {string.Join(" and ", sources)},\n"
                    + "   as docs/boards.md says. Put it in this folder, and deploy it with the plant's power off."
                : $"Once on each board: build the image as docs/boards.md says, copy {DeploymentImage.FileName} into the folder\n"
                    + "   above this one, and deploy it.",
            ["imageFile"] = sources.Length > 0 ? DeploymentImage.FileName : $"../{DeploymentImage.FileName}",
            ["silent"] = board.LoopStarvesSerialPort ? "If a node is running, or the firmware" : "If the firmware",
            ["files"] = builtIn ? "The image holds this node's files, so there are none to deploy." : FileSteps(board, serial),
            ["expected"] = $"     Node {node.Name} at {node.Address} on {board.Target}."
                + (node.Role == Role.Relay ? "" : $"\n     Table {table.Header.Id:X8}, period "
                + $"{table.Header.SamplePeriodMicros} us."),
            ["led"] = $"{node.Pins.Where(pin => pin.Job == "led").Select(pin => pin.Pin).FirstOrDefault(board.StatusPin)}",
        });
    }

    private static string FileSteps(BoardProfile board, string serial)
    {
        string halt = "\n   On this chip a running node loses nanoff's long packets. If the board has files already, first run\n\n"
            + $"     nanoff --filedeployment {HaltFile} --serialport {serial}\n\n"
            + "   and reset it. It blinks 1 and leaves the port free. Then:";
        var parts = new Dictionary<string, string> { ["serial"] = serial, ["halt"] = board.LoopStarvesSerialPort ? halt : "" };
        return Resources.Fill("files-template.txt", parts).TrimEnd();
    }
}
