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
    private readonly int[] _starts, _nextStarts;

    public LaneBank(int rows)
    {
        // A vector that straddles two cache lines loads at half the speed.
        _store = GC.AllocateArray<float>((rows + 1) * Lanes, pinned: true);
        int aligned = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_store, 0) & (CacheLineBytes - 1)) / sizeof(float);
        (_starts, _nextStarts) = (new int[rows], new int[rows]);
        for (int row = 0; row < rows; row++)
        {
            _starts[row] = aligned + (row * Lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Values(int row) => _store.AsSpan(_starts[row], Lanes);

    /// <summary>Sets a row to a linear form, which may read it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, ReadOnlySpan<WeightedRow> form) => Evaluate(form, row, addTimesFirstRow: false);

    /// <summary>Sets consecutive rows to linear forms, in the chosen lanes.</summary>
    /// <param name="spare">The first of as many rows again, which are overwritten.</param>
    /// <param name="readsOtherRows">A form reads one of the rows that another sets.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int first, WeightedRow[][] forms, in RunSet chosen, int spare, bool readsOtherRows = false)
    {
        bool all = chosen.IsAll;
        if (all && readsOtherRows)
        {
            Replace(first, forms, spare);
            return;
        }

        for (int i = 0; i < forms.Length; i++)
        {
            Set((all ? first : spare) + i, forms[i]);
        }

        if (!all)
        {
            Copy(spare, first, forms.Length, chosen);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(QuadraticForm form, int target)
    {
        for (int part = 0; part < 4 && form.Squares.Length > 0; part++)
        {
            Quarter total = Quarters(target)[part];
            foreach (WeightedRow square in form.Squares)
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

        foreach (WeightedRow[] product in form.Products)
        {
            Evaluate(product, target, addTimesFirstRow: true);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int row, float value, in RunSet chosen)
    {
        Span<Vector512<float>> values = Row(row);
        for (int i = 0; i < Vectors; i++)
        {
            values[i] += Vector512.Create(value) & Mask(chosen, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(int source, int target, in RunSet chosen)
    {
        Span<Vector512<float>> from = Row(source), to = Row(target);
        for (int i = 0; i < Vectors; i++)
        {
            to[i] += from[i] & Mask(chosen, i);
        }
    }

    /// <summary>Copies consecutive rows, in the chosen lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(int source, int target, int rows, in RunSet chosen)
    {
        for (int row = 0; row < rows; row++)
        {
            Span<Vector512<float>> from = Row(source + row), to = Row(target + row);
            for (int i = 0; i < Vectors; i++)
            {
                to[i] = Vector512.ConditionalSelect(Mask(chosen, i), from[i], to[i]);
            }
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

    /// <summary>The lanes that lie outside two limits. NaN does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RunSet Outside(int row, float min, float max)
    {
        Span<Vector512<float>> values = Row(row);
        Vector512<float> least = Vector512.Create(min), greatest = Vector512.Create(max);
        return RunSet.Of(Vector256.Create(Word(values), Word(values[4..]), Word(values[8..]), Word(values[12..])));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        ulong Word(Span<Vector512<float>> x) => Bits(x[0]) | (Bits(x[1]) << 16) | (Bits(x[2]) << 32) | (Bits(x[3]) << 48);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        ulong Bits(Vector512<float> x) =>
            (Vector512.LessThan(x, least) | Vector512.GreaterThan(x, greatest)).ExtractMostSignificantBits();
    }

    /// <returns>The lanes that lay outside the limits.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RunSet Clamp(int row, float min, float max)
    {
        RunSet outside = Outside(row, min, max);
        foreach (ref Vector512<float> vector in outside.IsEmpty ? [] : Row(row))
        {
            vector = Vector512.Clamp(vector, Vector512.Create(min), Vector512.Create(max));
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
    private static Vector512<float> Mask(in RunSet set, int vector)
    {
        var laneBits = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        return Vector512.Equals(Vector512.Create(set.From(16 * vector)) & laneBits, laneBits).AsSingle();
    }

    /// <summary>
    /// Works the new rows out in spare storage, and then trades storage. A row that only takes over another of them, as a
    /// packet does on its way, takes that row's storage instead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Replace(int first, WeightedRow[][] forms, int spare)
    {
        Span<int> starts = _starts.AsSpan(first, forms.Length), next = _nextStarts.AsSpan(0, forms.Length);
        Span<bool> takenOver = stackalloc bool[forms.Length];
        int used = spare;
        for (int i = 0; i < forms.Length; i++)
        {
            int from = forms[i] is [{ Weight: 1 } only] ? only.Row - first : -1;
            if (from >= 0 && from < forms.Length && !takenOver[from])
            {
                (next[i], takenOver[from]) = (starts[from], true);
            }
            else
            {
                Set(used, forms[i]);
                next[i] = _starts[used++];
            }
        }

        for (int i = 0; i < forms.Length; i++)
        {
            if (!takenOver[i])
            {
                _starts[--used] = starts[i];
            }

            starts[i] = next[i];
        }
    }

    /// <summary>Stores a linear form's value in a row, or adds to the row its product with the form's first row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(ReadOnlySpan<WeightedRow> form, int target, bool addTimesFirstRow)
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
            foreach (WeightedRow term in form)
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
    private void EvaluateWhole(ReadOnlySpan<WeightedRow> form, int target, bool addTimesFirstRow)
    {
        Quarter a = default, b = default, c = default, d = default;
        foreach (WeightedRow term in form)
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
    private Span<Quarter> Quarters(int row) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<float, Quarter>(ref _store[_starts[row]]), 4);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector512<float>> Row(int row) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<float, Vector512<float>>(ref _store[_starts[row]]), Vectors);
}
