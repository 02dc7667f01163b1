using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Gainc.Simulation.Batches;

/// <summary>
/// Numbered rows with one lane for each run of a batch, and the sums over them in which a simulation spends its time.
/// </summary>
/// <remarks>
/// The runtime splits a Vector512 into whatever the processor has, and IEEE 754 fixes the rounding of every operation used, so
/// the bits are the same at any width. A row's number leads to its storage through a table, so a packet moves along its path
/// without being copied. The loops are optimised at their first call: a whole simulation may end before tiering reaches them.
/// </remarks>
internal sealed class LaneBank
{
    public const int Lanes = 256;
    private const int Vectors = Lanes / 16;
    private const int CacheLineBytes = 64;

    private readonly float[] _store;
    private int[] _starts, _nextStarts;

    public LaneBank(int rows)
    {
        // A vector that straddles two cache lines loads at half the speed.
        _store = GC.AllocateArray<float>((rows + 1) * Lanes, pinned: true);
        int aligned = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_store, 0) & (CacheLineBytes - 1)) / sizeof(float);
        (_starts, _nextStarts) = (new int[rows], new int[rows]);
        for (int row = 0; row < rows; row++)
        {
            _starts[row] = _nextStarts[row] = aligned + (row * Lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Values(int row) => _store.AsSpan(_starts[row], Lanes);

    /// <summary>Row i takes the contents of row sources[i]. Every call must give the same permutation of the first rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Renumber(int[] sources)
    {
        (int[] before, int[] after) = (_starts, _nextStarts);
        for (int row = 0; row < sources.Length; row++)
        {
            after[row] = before[sources[row]];
        }

        (_starts, _nextStarts) = (after, before);
    }

    /// <summary>Writes each linear form's value to consecutive rows, which none of the forms may read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(Term[][] forms, int firstTarget)
    {
        for (int i = 0; i < forms.Length; i++)
        {
            Evaluate(forms[i], firstTarget + i, addTimesFirstRow: false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(QuadraticForm form, int target)
    {
        for (int part = 0; part < 4 && form.Squares.Length > 0; part++)
        {
            Quarter total = Quarters(target)[part];
            foreach (Term square in form.Squares)
            {
                Quarter x = Quarters(square.Row)[part], weighted = x;
                if (square.Weight != 1)
                {
                    weighted.Scale(Vector512.Create(square.Weight));
                }

                total.AddProduct(weighted, x);
            }

            Quarters(target)[part] = total;
        }

        foreach (Term[] product in form.Products)
        {
            Evaluate(product, target, addTimesFirstRow: true);
        }
    }

    /// <summary>Adds one row to another in the chosen lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int source, int target, in RunSet chosen)
    {
        Span<Vector512<float>> from = Row(source), to = Row(target);
        for (int i = 0; i < Vectors; i++)
        {
            to[i] += from[i] & Mask(chosen, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(int source, int target, in RunSet chosen)
    {
        Span<Vector512<float>> from = Row(source), to = Row(target);
        for (int i = 0; i < Vectors; i++)
        {
            to[i] = Vector512.ConditionalSelect(Mask(chosen, i), from[i], to[i]);
        }
    }

    /// <summary>Zeroes all but the chosen lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(int row, in RunSet chosen)
    {
        Span<Vector512<float>> values = Row(row);
        for (int i = 0; i < Vectors; i++)
        {
            values[i] &= Mask(chosen, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int row, float value)
    {
        foreach (ref Vector512<float> vector in Row(row))
        {
            vector = Vector512.Create(value);
        }
    }

    /// <returns>The lanes in which the source was the less, and so replaced the target. NaN is never less.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RunSet KeepLess(int source, int target)
    {
        Span<Vector512<float>> from = Row(source), to = Row(target);
        RunSet replaced = default;
        for (int i = 0; i < Vectors; i++)
        {
            Vector512<float> less = Vector512.LessThan(from[i], to[i]);
            to[i] = Vector512.ConditionalSelect(less, from[i], to[i]);
            replaced[i / 4] |= less.ExtractMostSignificantBits() << (16 * i);
        }

        return replaced;
    }

    /// <returns>The lanes that lay outside the limits.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RunSet Clamp(int row, float min, float max)
    {
        Span<Vector512<float>> values = Row(row);
        Vector512<float> least = Vector512.Create(min), greatest = Vector512.Create(max);
        RunSet outside = default;
        for (int i = 0; i < Vectors; i++)
        {
            Vector512<float> under = Vector512.LessThan(values[i], least), over = Vector512.GreaterThan(values[i], greatest);
            values[i] = Vector512.ConditionalSelect(under, least, Vector512.ConditionalSelect(over, greatest, values[i]));
            outside[i / 4] |= (under | over).ExtractMostSignificantBits() << (16 * i);
        }

        return outside;
    }

    /// <summary>
    /// Zeroes numbers whose squares are about to be subnormal, which some processors compute 100 times more slowly.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropVanishing(int row)
    {
        foreach (ref Vector512<float> vector in Row(row))
        {
            vector = Vector512.AndNot(vector, Vector512.LessThan(Vector512.Abs(vector), Vector512.Create(1e-18f)));
        }
    }

    /// <summary>All ones in those lanes of a row's vector that the set contains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Mask(in RunSet set, int vector)
    {
        var laneBits = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        return Vector512.Equals(Vector512.Create(set.From(16 * vector)) & laneBits, laneBits).AsSingle();
    }

    /// <summary>Stores a linear form's value in a row, or adds to the row its product with the form's first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(Term[] form, int target, bool addTimesFirstRow)
    {
        // Only AVX-512 has the registers for a whole row.
        if (Vector512.IsHardwareAccelerated)
        {
            EvaluateWhole(form, target, addTimesFirstRow);
            return;
        }

        for (int part = 0; part < 4; part++)
        {
            Quarter sum = default;
            foreach (Term term in form)
            {
                sum.AddProduct(Vector512.Create(term.Weight), Quarters(term.Row)[part]);
            }

            if (addTimesFirstRow)
            {
                Quarters(target)[part].AddProduct(sum, Quarters(form[0].Row)[part]);
            }
            else
            {
                Quarters(target)[part] = sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EvaluateWhole(Term[] form, int target, bool addTimesFirstRow)
    {
        Quarter a = default, b = default, c = default, d = default;
        foreach (Term term in form)
        {
            var weight = Vector512.Create(term.Weight);
            Span<Quarter> x = Quarters(term.Row);
            a.AddProduct(weight, x[0]);
            b.AddProduct(weight, x[1]);
            c.AddProduct(weight, x[2]);
            d.AddProduct(weight, x[3]);
        }

        Span<Quarter> result = Quarters(target);
        if (addTimesFirstRow)
        {
            Span<Quarter> x = Quarters(form[0].Row);
            result[0].AddProduct(a, x[0]);
            result[1].AddProduct(b, x[1]);
            result[2].AddProduct(c, x[2]);
            result[3].AddProduct(d, x[3]);
        }
        else
        {
            result[0] = a;
            result[1] = b;
            result[2] = c;
            result[3] = d;
        }
    }

    // Every start leaves a whole row inside the store, so these two views are in bounds.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Quarter> Quarters(int row) => MemoryMarshal.CreateSpan(ref Unsafe.As<float, Quarter>(ref _store[_starts[row]]), 4);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector512<float>> Row(int row) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<float, Vector512<float>>(ref _store[_starts[row]]), Vectors);
}
