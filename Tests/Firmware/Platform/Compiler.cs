using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Gainc.Firmware.Tests.Platform;

/// <summary>Compiles C# as the firmware is compiled: C# 10, optimised, and with no warning allowed.</summary>
internal static class Compiler
{
    // The device build lies beside this project's output, with the mscorlib that it was compiled against.
    private static readonly string DeviceFolder = Path.Combine(
        AppContext.BaseDirectory, "..", "..", "Gainc.Firmware.Core.CompileCheck", new DirectoryInfo(AppContext.BaseDirectory).Name);

    public static string DeviceCorePath { get; } = Path.Combine(DeviceFolder, "Gainc.Firmware.Core.dll");

    public static MetadataReference DeviceLibrary { get; } = MetadataReference.CreateFromFile(Path.Combine(DeviceFolder, "mscorlib.dll"));

    public static MetadataReference[] DesktopLibrary { get; } =
    [
        MetadataReference.CreateFromFile(typeof(object).Assembly.Location),
        MetadataReference.CreateFromFile(Assembly.Load("System.Runtime").Location),
    ];

    public static MemoryStream Compile(
        string assemblyName, IEnumerable<string> sources, IEnumerable<MetadataReference> references, LanguageVersion language = LanguageVersion.CSharp10)
    {
        var image = new MemoryStream();
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            optimizationLevel: OptimizationLevel.Release,
            allowUnsafe: true,
            nullableContextOptions: NullableContextOptions.Annotations);
        IEnumerable<SyntaxTree> trees = sources.Select(source => CSharpSyntaxTree.ParseText(source, new CSharpParseOptions(language)));
        EmitResult result = CSharpCompilation.Create(assemblyName, trees, references, options).Emit(image);
        Assert.AreEqual("", string.Join('\n', result.Diagnostics.Where(problem => problem.Severity >= DiagnosticSeverity.Warning).Take(5)));
        image.Position = 0;
        return image;
    }
}
