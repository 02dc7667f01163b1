using System;
using Gainc.Firmware.Tables;

namespace Gainc.InterpreterBenchmark;

/// <summary>The table reader and generated code against the plain law.</summary>
internal sealed class LawBenchmark : Benchmark
{
    private const int NoTarget = 0;

    public override void Run(Report report)
    {
        new Comparison(new PricedCase(), report).Run(tableTarget: 4, generatedTarget: 15);
        new Comparison(new StaticCase(), report).Run(tableTarget: NoTarget, generatedTarget: 3);
        new Comparison(new TimeIndexedCase(), report).Run(tableTarget: NoTarget, generatedTarget: NoTarget);
    }

    private sealed class Comparison
    {
        private readonly LawCase _design;
        private readonly Report _report;
        private readonly byte[] _bytes;
        private readonly ControlTable _table;
        private readonly float[][] _states;
        private readonly float[] _commands;

        public Comparison(LawCase design, Report report)
        {
            _design = design;
            _report = report;
            _bytes = Convert.FromBase64String(design.Table);
            _table = ControlTable.Load(new ArraySource(_bytes));
            _commands = new float[_table.Header.Paths * _table.Header.Inputs];
            float[] states = design.States;
            int length = _table.Header.AugmentedStates;
            _states = new float[states.Length / length][];
            for (int i = 0; i < _states.Length; i++)
            {
                _states[i] = new float[length];
                Array.Copy(states, i * length, _states[i], 0, length);
            }
        }

        public void Run(int tableTarget, int generatedTarget)
        {
            IControlLaw generated = _design.CreateGeneratedLaw(new ArraySource(_bytes));
            Report.Heading(_design.Title);
            double plain = Units(new PlainLaw(_table.Header, _design));
            Report.Units("plain law", plain, "");
            double tableRatio = Show("table.bin", Units(_table), plain, _design.TableEstimate - _design.Bookkeeping);
            double generatedRatio = Show("generated", Units(generated), plain, _design.GeneratedEstimate - _design.Bookkeeping);
            bool agree = AgreesWithDesktop(_table) && AgreesWithDesktop(generated);
            _report.Check("table.bin and generated code give exactly the desktop's commands", agree);
            CheckTarget("table.bin", tableRatio, tableTarget);
            CheckTarget("generated code", generatedRatio, generatedTarget);
        }

        private static double Show(string name, double units, double plain, int estimate)
        {
            Report.Units(
                name, units, (plain / units).ToString("F1").PadLeft(7) + " times as fast (estimated " + estimate + " units)");
            return plain / units;
        }

        private void CheckTarget(string name, double ratio, int target)
        {
            if (target != NoTarget)
            {
                _report.Check(name + " is at least " + target + " times as fast", ratio >= target);
            }
        }

        private bool AgreesWithDesktop(IControlLaw law)
        {
            float[] expected = _design.Commands;
            int at = 0;
            foreach (float[] state in _states)
            {
                law.Evaluate(0, state, _commands);
                foreach (float command in _commands)
                {
                    if (command != expected[at++])
                    {
                        return false;
                    }
                }
            }

            return at == expected.Length;
        }

        /// <summary>The mean over the states, call included.</summary>
        private double Units(IControlLaw law) => Meter.Units(turns => Sweep(law, turns), Walk, _states.Length);

        private void Sweep(IControlLaw law, int turns)
        {
            float[] commands = _commands;
            for (int turn = 0; turn < turns; turn++)
            {
                foreach (float[] state in _states)
                {
                    law.Evaluate(0, state, commands);
                }
            }
        }

        private void Walk(int turns)
        {
            for (int turn = 0; turn < turns; turn++)
            {
                foreach (float[] state in _states)
                {
                }
            }
        }
    }
}
