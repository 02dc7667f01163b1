using System.Numerics;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using Gainc.Design.Model;

namespace Gainc.Simulation.Batches;

/// <summary>Writes a <see cref="FusedLoop"/>'s method, with a local for each row. Expression trees take too long to start.</summary>
internal sealed class FusedLoopWriter
{
    private readonly BatchPlant _plant;
    private readonly Type _vector, _steps;
    private readonly DynamicMethod _method;
    private readonly ILGenerator _code;
    private readonly LocalBuilder[] _rows;
    private readonly LocalBuilder _sample, _weights;

    public FusedLoopWriter(BatchPlant plant, bool wide)
    {
        (_vector, _steps) = wide ? (typeof(Vector512<float>), typeof(FusedSteps.Wide)) : (typeof(Vector<float>), typeof(FusedSteps));
        _plant = plant;
        Type[] parameters = [typeof(LaneBank), typeof(int), typeof(float[][]), typeof(RunSet[]), typeof(int)];
        _method = new DynamicMethod(nameof(FusedLoop), null, parameters, typeof(FusedLoopWriter), skipVisibility: true);
        _code = _method.GetILGenerator();
        _sample = _code.DeclareLocal(typeof(int));
        _weights = _code.DeclareLocal(typeof(float[]));
        _rows = new LocalBuilder[plant.Rows.Count];
        for (int row = 0; row < _rows.Length; row++)
        {
            _rows[row] = _code.DeclareLocal(_vector);
        }
    }

    /// <summary>Runs the vector that starts at a lane through some samples.</summary>
    public delegate void Method(LaneBank bank, int lane, float[][] weights, RunSet[] arrived, int samples);

    /// <param name="usedGains">Which entries of K are ever other than zero.</param>
    /// <param name="lossyPaths">The paths that can lose a packet.</param>
    public Method Write(bool[] usedGains, int lossyPaths)
    {
        BatchRows rows = _plant.Rows;
        Transfer(0, _plant.Layout.States, toBank: false);
        Transfer(rows.Cost, 1, toBank: false);
        Label nextSample = _code.DefineLabel();
        _code.MarkLabel(nextSample);
        _code.Emit(OpCodes.Ldarg_2);
        _code.Emit(OpCodes.Ldloc, _sample);
        _code.Emit(OpCodes.Ldelem_Ref);
        _code.Emit(OpCodes.Stloc, _weights);

        Control(usedGains);
        Charge(usedGains.Length);
        Lose(lossyPaths);
        Multiply(_plant.Sums, rows.Outputs);
        Multiply(_plant.Dynamics, rows.NextPlant);

        // In this order each row is read before it is overwritten.
        for (int row = 0; row < _plant.Layout.States; row++)
        {
            Get(rows.Shift[row]);
            Set(row);
        }

        _code.Emit(OpCodes.Ldloc, _sample);
        _code.Emit(OpCodes.Ldc_I4_1);
        _code.Emit(OpCodes.Add);
        _code.Emit(OpCodes.Dup);
        _code.Emit(OpCodes.Stloc, _sample);
        _code.Emit(OpCodes.Ldarg_S, (byte)4);
        _code.Emit(OpCodes.Blt, nextSample);

        Transfer(0, _plant.Layout.States, toBank: true);
        Transfer(rows.Outputs, _plant.Layout.Inputs, toBank: true);
        Transfer(rows.Cost, 1, toBank: true);
        _code.Emit(OpCodes.Ret);
        return _method.CreateDelegate<Method>();
    }

    private void Control(bool[] usedGains)
    {
        int states = _plant.Layout.States;
        for (int command = 0; command < _plant.Layout.Commands; command++)
        {
            GetConstant(0);
            for (int state = 0; state < states; state++)
            {
                if (usedGains[(command * states) + state])
                {
                    Get(state);
                    GetWeight((command * states) + state);
                    Call(nameof(FusedSteps.AddProduct));
                }
            }

            Set(_plant.Rows.Commands + command);
        }
    }

    private void Charge(int firstPrice)
    {
        Get(_plant.Rows.Cost);
        foreach (Term square in _plant.StageCost.Squares)
        {
            Evaluate([square]);
            Get(square.Row);
            Call(nameof(FusedSteps.AddProduct));
        }

        foreach (Term[] product in _plant.StageCost.Products)
        {
            Evaluate(product);
            Get(product[0].Row);
            Call(nameof(FusedSteps.AddProduct));
        }

        for (int path = 0; path < _plant.Prices.Length; path++)
        {
            if (_plant.Prices[path] != 0)
            {
                GetWeight(firstPrice + path);
                Call(nameof(FusedSteps.Add));
            }
        }

        Set(_plant.Rows.Cost);
    }

    private void Lose(int lossyPaths)
    {
        StateLayout layout = _plant.Layout;
        for (int path = 0; path < layout.Paths; path++)
        {
            for (int input = 0; input < layout.Inputs && LossLaw.Has(lossyPaths, path); input++)
            {
                Get(layout.DueNow(path) + input);
                _code.Emit(OpCodes.Ldarg_3);
                _code.Emit(OpCodes.Ldloc, _sample);
                _code.Emit(OpCodes.Ldc_I4, layout.Paths);
                _code.Emit(OpCodes.Mul);
                _code.Emit(OpCodes.Ldc_I4, path);
                _code.Emit(OpCodes.Add);
                _code.Emit(OpCodes.Ldarg_1);
                Call(nameof(FusedSteps.KeepArrived));
                Set(layout.DueNow(path) + input);
            }
        }
    }

    private void Multiply(Term[][] forms, int firstTarget)
    {
        for (int i = 0; i < forms.Length; i++)
        {
            Evaluate(forms[i]);
            Set(firstTarget + i);
        }
    }

    private void Evaluate(Term[] form)
    {
        bool startsWithRow = form is [{ Weight: 1 }, ..];
        if (startsWithRow)
        {
            Get(form[0].Row);
        }
        else
        {
            GetConstant(0);
        }

        for (int i = startsWithRow ? 1 : 0; i < form.Length; i++)
        {
            Get(form[i].Row);
            if (form[i].Weight != 1)
            {
                GetConstant(form[i].Weight);
            }

            Call(form[i].Weight == 1 ? nameof(FusedSteps.Add) : nameof(FusedSteps.AddProduct));
        }
    }

    private void Transfer(int firstRow, int count, bool toBank)
    {
        for (int row = firstRow; row < firstRow + count; row++)
        {
            _code.Emit(OpCodes.Ldarg_0);
            _code.Emit(OpCodes.Ldc_I4, row);
            _code.Emit(OpCodes.Ldarg_1);
            Call(nameof(FusedSteps.InBank));
            if (toBank)
            {
                Get(row);
                _code.Emit(OpCodes.Stobj, _vector);
            }
            else
            {
                _code.Emit(OpCodes.Ldobj, _vector);
                Set(row);
            }
        }
    }

    private void GetWeight(int index)
    {
        _code.Emit(OpCodes.Ldloc, _weights);
        _code.Emit(OpCodes.Ldc_I4, index);
        _code.Emit(OpCodes.Ldelem_R4);
        Call(nameof(FusedSteps.Spread));
    }

    private void GetConstant(float value)
    {
        _code.Emit(OpCodes.Ldc_R4, value);
        Call(nameof(FusedSteps.Spread));
    }

    private void Get(int row) => _code.Emit(OpCodes.Ldloc, _rows[row]);

    private void Set(int row) => _code.Emit(OpCodes.Stloc, _rows[row]);

    private void Call(string step) => _code.Emit(OpCodes.Call, _steps.GetMethod(step)!);
}
