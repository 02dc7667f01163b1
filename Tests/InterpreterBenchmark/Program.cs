using System;
using System.Reflection;

namespace Gainc.InterpreterBenchmark;

internal static class Program
{
    public static void Main()
    {
        var report = new Report();
        try
        {
            Console.WriteLine("One unit, s += u * v, takes " + Meter.UnitMicros().ToString("F4") + " us here.");
            for (Type? type = NextBenchmark(""); type != null; type = NextBenchmark(type.Name))
            {
                ((Benchmark)type.GetConstructor(new Type[0]).Invoke(null)).Run(report);
            }
        }
        catch (Exception error)
        {
            // nanoCLR would print nothing and exit with 0.
            report.Check("no exception (" + error.GetType().Name + ": " + error.Message + ")", false);
        }

        report.Finish();
    }

    private static Type? NextBenchmark(string after)
    {
        Type? next = null;
        foreach (Type type in Assembly.GetExecutingAssembly().GetTypes())
        {
            bool later = type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract && type.Name.CompareTo(after) > 0;
            if (later && (next == null || type.Name.CompareTo(next.Name) < 0))
            {
                next = type;
            }
        }

        return next;
    }
}
