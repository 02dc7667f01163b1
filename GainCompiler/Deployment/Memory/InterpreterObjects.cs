using System.Collections;
using System.Reflection;
using System.Text;
using Gainc.Firmware.Starting;

namespace Gainc.Deployment.Memory;

/// <summary>
/// What the firmware's objects would take of a 32-bit interpreter's heap. That heap is made of 12-byte blocks: one for an object
/// and one for each of its fields, whatever their type. Only an array of numbers or a string is packed.
/// </summary>
internal static class InterpreterObjects
{
    private const int BlockBytes = 12, ArrayHeaderBytes = 24;
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>All that the roots reach. An object from outside the firmware's core is a stand-in, and is left out.</summary>
    public static long BytesOf(params object[] roots)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var waiting = new Stack<object?>(roots);
        long bytes = 0;
        while (waiting.TryPop(out object? item))
        {
            if (item is not null && seen.Add(item))
            {
                (long own, IEnumerable<object?> parts) = Weigh(item);
                bytes += (own + BlockBytes - 1) / BlockBytes * BlockBytes;
                parts.ToList().ForEach(waiting.Push);
            }
        }

        return bytes;
    }

    private static (long Bytes, IEnumerable<object?> Parts) Weigh(object item) => item switch
    {
        string text => (BlockBytes + Encoding.UTF8.GetByteCount(text) + 1, []),
        Array packed when packed.GetType().GetElementType()!.IsPrimitive => (ArrayHeaderBytes + Buffer.ByteLength(packed), []),
        Array array => (ArrayHeaderBytes + ((long)BlockBytes * array.Length), array.Cast<object?>()),
        ArrayList list => ((BlockBytes * (3L + list.Capacity)) + ArrayHeaderBytes, list.Cast<object?>()),
        Delegate call => (3 * BlockBytes, [call.Target]),
        _ when item is not Enum && item.GetType().Assembly == typeof(BoardStart).Assembly => WeighFields(item),
        _ => (0, []),
    };

    private static (long Bytes, IEnumerable<object?> Parts) WeighFields(object item)
    {
        var values = new List<object?>();
        for (Type? type = item.GetType(); type is not null; type = type.BaseType)
        {
            values.AddRange(type.GetFields(OwnFields).Select(field => field.GetValue(item)));
        }

        return (BlockBytes * (1 + values.Count), values);
    }
}
