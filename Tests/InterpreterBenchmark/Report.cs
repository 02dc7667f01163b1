using System;

namespace Gainc.InterpreterBenchmark;

/// <summary>Prints the results. nanoCLR's exit code says nothing, so the last line gives the verdict.</summary>
internal sealed class Report
{
    private int _checks, _failures;

    public static void Heading(string text) => Console.WriteLine("\n" + text);

    public static void Units(string name, double units, string remark) =>
        Console.WriteLine("  " + name.PadRight(26) + units.ToString("F0").PadLeft(6) + " units" + remark);

    public void Check(string claim, bool holds)
    {
        _checks++;
        _failures += holds ? 0 : 1;
        Console.WriteLine((holds ? "  ok      " : "  FAILED  ") + claim);
    }

    public void Finish() => Heading(_failures == 0 && _checks > 0
        ? "All " + _checks + " checks passed."
        : _failures + " of " + _checks + " checks failed.");
}
