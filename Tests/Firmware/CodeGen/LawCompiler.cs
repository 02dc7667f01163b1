using System.Reflection;
using System.Runtime.Loader;
using Gainc.Firmware.Tables;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Gainc.Firmware.Tests.CodeGen;

/// <summary>Compiles generated laws as the firmware is compiled: C# 10, optimised, and with no warning allowed.</summary>
internal static class LawCompiler
{
    /// <summary>The assembly for a board, compiled against nanoFramework's mscorlib and the device build of the firmware.</summary>
    public static byte[] Compile(IEnumerable<string> sources)
    {
        var output = new DirectoryInfo(AppContext.BaseDirectory);
        string device = Path.Combine(output.Parent!.Parent!.FullName, "Gainc.Firmware.Core.Nano", output.Name);
        using var image = new MemoryStream();
        EmitResult result = CSharpCompilation.Create(
            "Gainc.Firmware.Law",
            sources.Select(source => CSharpSyntaxTree.ParseText(source, new CSharpParseOptions(LanguageVersion.CSharp10))),
            [Reference("mscorlib.dll"), Reference("Gainc.Firmware.Core.dll")],
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release)).Emit(image);
        Assert.AreEqual("", string.Join('\n', result.Diagnostics.Where(problem => problem.Severity >= DiagnosticSeverity.Warning).Take(5)));
        return image.ToArray();

        MetadataReference Reference(string name) => MetadataReference.CreateFromFile(Path.Combine(device, name));
    }

    /// <summary>.NET binds a device assembly to its own mscorlib and firmware, so the board's very bytecode can run here.</summary>
    public static Assembly Load(byte[] image) => new AssemblyLoadContext(null).LoadFromStream(new MemoryStream(image));

    public static IControlLaw Create(this Assembly assembly, string className, byte[] table) => (IControlLaw)Activator.CreateInstance(
        assembly.GetType($"Gainc.Firmware.Law.{className}", throwOnError: true)!,
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.DoNotWrapExceptions, null, [new ArraySource(table)], null)!;
}
