using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Gainc.Cli.Tests.Commands;

/// <summary>The layouts are those of nanoFramework's public reports 537, 593 and 1588, and of nanoff 2.5's source.</summary>
[TestClass]
public sealed class CheckBoardCommandTests : IDisposable
{
    private const string JuneNet = "System.Net v100.2.0.12, checksum 0x6DFA71D6";
    private const string JulyNet = "System.Net v100.2.0.14, checksum 0x8EFB9944";

    // As the interpreter's source of 2026-07-09 declares them.
    private const string Natives = $"""
        Native Assemblies:
          mscorlib v100.5.0.24, checksum 0x1549C856
          nanoFramework.Runtime.Native v100.0.10.0, checksum 0x0EAE898B
          nanoFramework.Hardware.Esp32 v100.0.10.0, checksum 0x6A20A689
          nanoFramework.System.Text v100.0.0.1, checksum 0x8E6EB73D
          nanoFramework.System.Security.Cryptography v100.0.0.4, checksum 0x1A1CC3FD
          nanoFramework.Runtime.Events v100.0.8.0, checksum 0x0EAB00C9
          EventSink v1.0.0.0, checksum 0xF32F4C3E
          System.IO.FileSystem v1.1.0.4, checksum 0x1777E2FE
          {JuneNet}
          System.Device.Adc v100.0.0.0, checksum 0xE5B80F0B
          System.Device.Gpio v100.1.0.6, checksum 0x097E7BC5
          System.Device.I2c v100.0.0.2, checksum 0xFA806D33
          System.Device.Pwm v100.1.0.4, checksum 0xABF532C3
          System.Device.Wifi v100.0.6.6, checksum 0xEE721CDA
        """;

    private const string June = $"""
        .NET nanoFramework Firmware Flasher v2.5.157+0123abcd

        HAL build info: nanoCLR running @ ESP32 built with ESP-IDF v5.5.4
          Target:   ESP32_REV0
          Platform: ESP32

        Firmware build Info:
          Date:        Jul  2 2026
          Type:        MinSizeRel build, chip rev. >= 0
          CLR Version: 1.17.0.99
          Compiler:    GNU ARM GCC v14.2.0

        Target capabilities:
          Has nanoBooter: NO

        AppDomains:

        Assemblies:

        {Natives}

        """;

    private readonly ScratchFolder _scratch = new();

    public static IEnumerable<(string, string)> Copies =>
    [
        ("as printed", June),
        ("Windows line ends", June.ReplaceLineEndings("\r\n")),
        ("coloured", $"\e[36m{June.ReplaceLineEndings("\e[0m\n\e[36m")}\e[37m"),
        ("quoted in a message", $"My board says:\n> ```\n> {June.ReplaceLineEndings("\n> ")}```\nAny ideas?"),
        ("on one line", June.ReplaceLineEndings(" ")),
        ("pasted from a page", June.Replace(' ', '\u00A0')),
        ("from Visual Studio", $"System Information\n{June.Split("abcd")[1]}\n++ Memory Map ++\n"),
        ("after an earlier listing", June.Replace(JuneNet, JulyNet).Replace("REV0", "C3").Replace("Jul  2", "Aug 30") + June),
        ("before a failed deployment", $"{June}\nDeploy failed. It needs {JulyNet}."),
    ];

    public void Dispose() => _scratch.Dispose();

    [TestMethod]
    [DynamicData(nameof(Copies))]
    public void MatchingFirmware_Loads(string how, string text)
    {
        Tool run = Check(text, "--json");
        Assert.AreEqual(0, run.ExitCode, how + run.Error);
        Assert.AreEqual(
            "True ESP32_REV0 1.17.0.99 2026-07-02 esp32-devkitc False 2026-06 2.5.157",
            Values(run.Json, "willLoad", "target", "build", "built", "board", "deployed", "packageSet", "nanoffForFiles"));
        Assert.AreEqual(0, run.Json.GetProperty("warnings").GetArrayLength());
    }

    [TestMethod]
    public void PowerShellsFile_IsRead()
    {
        File.WriteAllText(_scratch.PathOf("wide.txt"), June, Encoding.Unicode);
        Assert.Contains("The image will load", Tool.Run("check-board", _scratch.PathOf("wide.txt"), "--image", Image()).Output);
    }

    [TestMethod]
    [DataRow("Target: ESP32_WROOM_32\nPlatform: ESP32\nImage build @ Nov 5 2019 GCC v5.2.0\nSolution Build Info: 1.4.0.7, ESP32",
        "ESP32_WROOM_32 1.4.0.7 2019-11-05")]
    [DataRow("  Target:   ESP32_WROOM_32\nFirmware build Info:\n  Date:     Mar 12 2020\n  Version:  1.4.0.20",
        "ESP32_WROOM_32 1.4.0.20 2020-03-12")]
    [DataRow("  Target:   ESP32_REV3\nFirmware build Info:\n  Date:        Feb  3 2025\n  CLR Version: 1.12.2.5",
        "ESP32_REV3 1.12.2.5 2025-02-03")]
    public void OldFirmware_IsToldToUpdate(string head, string expected)
    {
        Tool run = Check(
            $"System Information\n{head}\n\nAssemblies:\n\nNative Assemblies:\n  mscorlib v100.5.0.19, checksum 0x445C7AF9",
            "--json");
        Assert.AreEqual((1, $"False {expected}"), (run.ExitCode, Values(run.Json, "willLoad", "target", "build", "built")));
        Assert.Contains("older than the image", run.Json.GetProperty("changes").EnumerateArray().Last().GetString()!);
    }

    [TestMethod]
    [DataRow(JuneNet, JulyNet, "Set \"use\": \"2026-07\"")]
    [DataRow(JuneNet, JulyNet, "flash ESP32_REV0 in a build made from 2026-06-03 to 2026-07-09")]
    [DataRow(JuneNet, "System.Net v100.2.0.11, checksum 0xD82C1452", "older than the image")]
    [DataRow("v100.5.0.24, checksum 0x1549C856", "v100.22.0.4, checksum 0x2D5CA905", "newer than the image")]
    [DataRow(JuneNet, "", "lacks System.Net")]
    [DataRow("ESP32_REV0", "ESP32_C6_THREAD", "would stop with fault 2. Flash ESP32_REV0.")]
    [DataRow("ESP32_REV0", "ESP32_S3_OCTAL", "--board esp32-s3")]
    public void Mismatch_SaysWhatToChange(string from, string to, string remedy)
    {
        Tool run = Check(June.Replace(from, to), "--board", "esp32-devkitc");
        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains(remedy, run.Output);
    }

    [TestMethod]
    [DataRow("2.5.162", "Jul  2", "--version 2.5.157")]
    [DataRow("2.5.157", "Aug 30", "--version 2.5.162")]
    public void NanoffOfAnotherFilePacket_IsWarnedOf(string nanoff, string day, string remedy)
    {
        Tool run = Check(June.Replace("2.5.157", nanoff).Replace("Jul  2", day));
        Assert.AreEqual(0, run.ExitCode);
        Assert.Contains(remedy, run.Error);
    }

    [TestMethod]
    public void DeployedImage_IsSeen() => Assert.Contains(
        "has a gainc image.",
        Check(June.Replace("\nAssemblies:", "\nAssemblies:\n  mscorlib, 1.17.11.0\n  Gainc.Firmware.Esp32, 0.1.0.0")).Output);

    [TestMethod]
    [DataRow("", "Save the whole output")]
    [DataRow("Target: ESP32_REV0\nNative Assemblies:\n  mscorlib v100.5", "Save the whole output")]
    [DataRow("Reading details from chip...OK\nConnected to:\nESP32-C3\nFlash size 4MB", "asked the chip's bootloader")]
    [DataRow("Error E2001: Error connecting to nano device.", "did not reach")]
    [DataRow("You must install or update .NET to run this application.", "--allow-roll-forward")]
    public void OtherText_IsRefusedWithItsRemedy(string text, string remedy)
    {
        Tool run = Check(text);
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(remedy, run.Error);
    }

    [TestMethod]
    public void Image_IsReadForItsOwnNeeds()
    {
        string details = _scratch.Write("details.txt", June);
        Tool run = Tool.Run("check-board", details, "--image", Image(extra: ("System.Device.Dac", 0x02B3E860)));
        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains("lacks System.Device.Dac", run.Output);
        Assert.Contains("version 2 preview", Tool.Run("check-board", details, "--image", Image("NFMRK2")).Error);
        Assert.Contains("not an image", Tool.Run("check-board", details, "--image", details).Error);
        string cut = Image();
        File.WriteAllBytes(cut, File.ReadAllBytes(cut)[..^9]);
        Assert.Contains("cut short", Tool.Run("check-board", details, "--image", cut).Error);
    }

    [TestMethod]
    public void WithNoImage_ThePinnedSetIsChecked()
    {
        int[] exits = [.. new[] { JuneNet, JulyNet }.Select(net =>
            Tool.Run("check-board", _scratch.Write("details.txt", June.Replace(JuneNet, net))).ExitCode)];
        CollectionAssert.AreEqual(Deployment.Sites.PinnedFirmware.Current.Name == "2026-06" ? new[] { 0, 1 } : [1, 0], exits);
    }

    private static string Values(JsonElement answer, params string[] keys) =>
        string.Join(' ', keys.Select(key => answer.GetProperty(key)));

    private Tool Check(string text, params string[] more) =>
        Tool.Run(["check-board", _scratch.Write("details.txt", text), "--image", Image(), .. more]);

    /// <summary>The headers and names of an image for the June firmware, laid out as CLR_RECORD_ASSEMBLY.</summary>
    private string Image(string marker = "NFMRK1", (string Name, uint Checksum) extra = default)
    {
        var image = new List<byte>();
        IEnumerable<(string, uint)> assemblies = Natives.Split('\n').Skip(1).Select(line => line.Trim())
            .Where(line => !line.StartsWith("EventSink", StringComparison.Ordinal))
            .Select(line => (line.Split(' ')[0], uint.Parse(line[^8..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)));
        foreach ((string name, uint checksum) in assemblies.Append((extra.Name ?? "Gainc.Firmware.Esp32", extra.Checksum)))
        {
            byte[] assembly = [.. Encoding.ASCII.GetBytes(marker.PadRight(125, '\0') + name + '\0')];
            (int, int)[] header = [(20, (int)checksum), (36, 1), (84, 124), (88, assembly.Length), (100, assembly.Length)];
            foreach ((int at, int word) in header)
            {
                BinaryPrimitives.WriteInt32LittleEndian(assembly.AsSpan(at), word);
            }

            image.AddRange([.. assembly, .. new byte[-assembly.Length & 3]]);
        }

        File.WriteAllBytes(_scratch.PathOf("image.bin"), [.. image]);
        return _scratch.PathOf("image.bin");
    }
}
