using Microsoft.CodeAnalysis.CSharp;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Gainc.Firmware.Tests.Platform;

[TestClass]
public sealed class DeviceRulesTests
{
    [TestMethod]
    public void Core_BreaksNoRule()
    {
        using FileStream image = File.OpenRead(Compiler.DeviceCorePath);
        Assert.AreEqual("", string.Join('\n', DeviceRules.Check(image)));
    }

    [TestMethod]
    public void Core_ReferencesOnlyTheDevicesMscorlib()
    {
        using var module = ModuleDefinition.ReadModule(Compiler.DeviceCorePath);
        Assert.AreEqual("mscorlib 1.17.11.0", string.Join(", ", module.AssemblyReferences.Select(used => $"{used.Name} {used.Version}")));
    }

    [TestMethod]
    public void Core_WhatAPollCanReach_AllocatesOnlyToTakeAFloatApart()
    {
        using var module = ModuleDefinition.ReadModule(Compiler.DeviceCorePath);
        ILookup<string, MethodDefinition> byName = module.GetTypes()
            .Where(type => !type.Interfaces.Any(face => face.InterfaceType.Name == "IDatagramPort")) // Only start-up has one in Core.
            .SelectMany(type => type.Methods)
            .ToLookup(method => method.Name);
        HashSet<MethodDefinition> reached = [];
        SortedSet<string> outside = [];
        void Visit(MethodDefinition method)
        {
            foreach (Instruction instruction in reached.Add(method) && method.HasBody ? method.Body.Instructions.ToList() : [])
            {
                if (instruction.OpCode.Code is Code.Newobj or Code.Newarr or Code.Box)
                {
                    outside.Add($"{instruction.OpCode} in {method.FullName}");
                }
                else if (instruction.Operand is MethodDefinition { Name: "UseFlash" })
                {
                    // Stops, starts and uploads do their work while the output is safe.
                }
                else if (instruction.Operand is MethodDefinition callee)
                {
                    (callee.IsVirtual ? byName[callee.Name].Where(candidate => candidate.IsVirtual) : [callee]).ToList().ForEach(Visit);
                }
                else if (instruction.Operand is MethodReference library)
                {
                    outside.Add($"{library.DeclaringType.Name}.{library.Name}");
                }
            }
        }

        byName["Poll"].Where(poll => poll.DeclaringType.BaseType?.Name == "Node").ToList().ForEach(Visit);
        Assert.Contains(method => method.Name == "Evaluate" && method.HasBody, reached);
        outside.RemoveWhere(call => call is "Array.Clear" or "Array.Copy" or "Double.IsNaN" or "Single.IsNaN"
            or "String.get_Chars" or "String.get_Length"
            || call.StartsWith("BitConverter.To", StringComparison.Ordinal));
        Assert.AreEqual("BitConverter.GetBytes", string.Join('\n', outside));
    }

    [TestMethod]
    [DataRow("generics", "public class Box<T> { }")]
    [DataRow("generics", "public class C { public T Same<T>(T value) => value; }")]
    [DataRow("generics", "public class C { public object F() => new System.Func<int>(() => 1); }")]
    [DataRow("multi-dimensional array", "public class C { public float[,] Gain; }")]
    [DataRow("multi-dimensional array", "public class C { public object F() => new float[2, 2]; }")]
    [DataRow("stackalloc", "public class C { public unsafe int F() { int* p = stackalloc int[4]; return p[1]; } }")]
    [DataRow("pointer", "public class C { public unsafe int F(int[] a) { fixed (int* p = &a[0]) { return *p; } } }")]
    [DataRow("pointer", "public unsafe class C { public byte* Start; }")]
    [DataRow("default interface method", "public interface I { int F() => 1; }")]
    [DataRow("checked arithmetic", "public class C { public int F(int a) => checked(a + 1); }")]
    public void Check_FindsEachConstruct(string rule, string source) => Assert.Contains(rule, Rules(source));

    [TestMethod]
    public void Check_FindsExplicitLayout()
    {
        // This mscorlib has no FieldOffset attribute, but the compiler accepts one that the program declares.
        const string Source = """
            using System.Runtime.InteropServices;
            namespace System.Runtime.InteropServices { public sealed class FieldOffsetAttribute : Attribute { public FieldOffsetAttribute(int at) { } } }
            [StructLayout(LayoutKind.Explicit)] public struct Bits { [FieldOffset(0)] public int Word; [FieldOffset(0)] public float Number; }
            """;
        Assert.Contains("explicit layout", Rules(Source));
    }

    [TestMethod]
    public void Check_FindsANewerLanguage() =>
        Assert.Contains("newer than C# 10", Rules("public class C { public void F(ref int a) { } }", LanguageVersion.CSharp11));

    [TestMethod]
    public void Check_FindsEachSizeAndPassesWhatIsJustBelow()
    {
        static string Repeat(int count, Func<int, string> text) => string.Concat(Enumerable.Range(0, count).Select(text));
        static string Methods(int count, int lines) =>
            $"public class C {{ {Repeat(count, m => $"public float F{m}(float x) {{ {Repeat(lines, i => $"x = x * {i}.5f; ")} return x; }}")} }}";
        static string Locals(int count) =>
            $"public class C {{ void Use(ref int a) {{ }} public void F() {{ {Repeat(count, i => $"int a{i} = 0; Use(ref a{i}); ")} }} }}";
        static string Data(int floats) => $"public class C {{ public float[] Table = {{ {Repeat(floats, i => $"{i}.5f, ")} }}; }}";

        Assert.IsEmpty(Rules(Methods(2, 3400)).Concat(Rules(Locals(250))).Concat(Rules(Data(14_000))));
        Assert.AreEqual("method too long", Rules(Methods(1, 3800)).Single());
        Assert.AreEqual("too much code", Rules(Methods(3, 2500)).Single());
        Assert.AreEqual("too many locals", Rules(Locals(251)).Single());
        Assert.AreEqual("too much initialiser data", Rules(Data(16_500)).Single());
    }

    private static List<string> Rules(string source, LanguageVersion language = LanguageVersion.CSharp10)
    {
        using MemoryStream image = Compiler.Compile("Sample", [source], [Compiler.DeviceLibrary], language);
        return [.. DeviceRules.Check(image).Select(finding => finding[..finding.IndexOf(':', StringComparison.Ordinal)])];
    }
}
