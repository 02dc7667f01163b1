using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Gainc.Firmware.Tests.Platform;

/// <summary>Finds in an assembly's metadata what compiles against nanoFramework's mscorlib and then fails on its interpreter.</summary>
internal static class DeviceRules
{
    // Measured in IL, which is never shorter than the interpreter's bytecode. A 34 KB method and 300 locals are known to fail.
    private const int MaxMethodBytes = 32_000, MaxLocals = 250, MaxAssemblyBytes = 65_535, MaxDataBytes = 60_000;

    /// <returns>One line for each finding: the rule, a colon and the place.</returns>
    public static List<string> Check(Stream image)
    {
        using var module = ModuleDefinition.ReadModule(image);
        List<TypeDefinition> types = [.. module.GetTypes()];
        List<string> findings = [.. types.SelectMany(type => CheckType(type).Select(rule => $"{rule}: {type.FullName}"))];
        List<MethodDefinition> methods = [.. types.SelectMany(type => type.Methods)];
        findings.AddRange(methods.SelectMany(method => CheckMethod(method).Select(rule => $"{rule}: {method.FullName}")));
        if (methods.Where(method => method.HasBody).Sum(method => method.Body.CodeSize) > MaxAssemblyBytes)
        {
            findings.Add($"too much code: {module.Name}");
        }

        if (types.SelectMany(type => type.Fields).Sum(field => field.InitialValue.Length) > MaxDataBytes)
        {
            findings.Add($"too much initialiser data: {module.Name}");
        }

        return [.. findings.Distinct()];
    }

    private static IEnumerable<string> CheckType(TypeDefinition type)
    {
        if (type.HasGenericParameters)
        {
            yield return "generics";
        }

        // The compiler's own holders of initialiser data have a size but no fields.
        if (type.IsExplicitLayout && type.HasFields)
        {
            yield return "explicit layout";
        }

        if (type.Name == "RefSafetyRulesAttribute")
        {
            yield return "newer than C# 10";
        }

        IEnumerable<TypeReference?> used =
            [type.BaseType, .. type.Interfaces.Select(face => face.InterfaceType), .. type.Fields.Select(field => field.FieldType)];
        foreach (string rule in used.SelectMany(CheckUse))
        {
            yield return rule;
        }
    }

    private static IEnumerable<string> CheckMethod(MethodDefinition method)
    {
        List<string> rules = [.. CheckUse(method)];
        if (!method.HasBody)
        {
            return rules;
        }

        MethodBody body = method.Body;
        (bool Broken, string Rule)[] whole =
        [
            (method.DeclaringType.IsInterface, "default interface method"),
            (body.CodeSize > MaxMethodBytes, "method too long"),
            (body.Variables.Count > MaxLocals, "too many locals"),
            (body.Instructions.Any(instruction => instruction.OpCode == OpCodes.Localloc), "stackalloc"),
            (body.Instructions.Any(instruction => instruction.OpCode.Name.Contains(".ovf", StringComparison.Ordinal)), "checked arithmetic"),
        ];
        return rules
            .Concat(whole.Where(check => check.Broken).Select(check => check.Rule))
            .Concat(body.Variables.SelectMany(variable => CheckUse(variable.VariableType)))
            .Concat(body.Instructions.SelectMany(instruction => CheckUse(instruction.Operand)));
    }

    private static IEnumerable<string> CheckUse(object? used) => used switch
    {
        GenericInstanceType or GenericParameter or GenericInstanceMethod or MethodReference { HasGenericParameters: true } => ["generics"],
        PointerType or FunctionPointerType or PinnedType or CallSite => ["pointer"],
        ArrayType { IsVector: false } => ["multi-dimensional array"],
        TypeSpecification wrapper => CheckUse(wrapper.ElementType),
        FieldReference field => [.. CheckUse(field.DeclaringType), .. CheckUse(field.FieldType)],
        MethodReference method =>
            [.. CheckUse(method.DeclaringType), .. CheckUse(method.ReturnType), .. method.Parameters.SelectMany(given => CheckUse(given.ParameterType))],
        _ => [],
    };
}
