using Gainc.Design.Tables;
using Gainc.Firmware.Tables;

namespace Gainc.Design.CodeGen;

/// <summary>The steps of <see cref="TableEstimator"/> as straight-line code, with the same sums in the same order.</summary>
internal sealed record EstimatorCode(MethodWriter Correct, MethodWriter Predict)
{
    public int Bytes => Correct.Bytes + Predict.Bytes;

    public double Units => Correct.Units + Predict.Units + (2 * Cost.Call.Units);

    /// <returns>Null if it is past the interpreter's limits, or takes more than this much bytecode.</returns>
    public static EstimatorCode? Within(TableHeader header, PlantModel model, LawFrame law, int maxBytes)
    {
        var code = new EstimatorCode(WriteCorrect(model, law.EstimatorGain!), WritePredict(header, model, law.Delivery));
        return code.Correct.Fits && code.Predict.Fits && code.Bytes <= maxBytes ? code : null;
    }

    private static MethodWriter WriteCorrect(PlantModel model, SparseRows gain)
    {
        var method = new MethodWriter(
            "public float Correct(float[] measurement, float[] y, float[] prediction, float[] estimate)", sharesFields: false);
        Local[] y = Locals("y", model.SensorSetPoint.Length), innovation = Locals("innovation", y.Length);
        Statement[] innovations = Sums(model.MinusC, Predicted, row => innovation[row].Name, row => [Term.Of(y[row])]);
        Statement[] estimates =
            Sums(gain, column => innovation[column], row => $"estimate[{row}]", row => [Term.Of(Predicted(row))]);
        method.Hold<Element>([.. innovations, .. estimates]);
        foreach ((int row, float setPoint) in model.SensorSetPoint.Index())
        {
            method.Write(y[row], [Term.Of(new Element("measurement", row)), Term.Literal(-setPoint, null)]);
            method.Write(new Statement($"y[{row}]", [Term.Of(y[row])]));
            method.Write(innovation[row], innovations[row].Terms);
        }

        Array.ForEach(estimates, method.Write);
        var sum = new Local("sum");
        method.Write(sum, [.. innovation.Select(Term.Of)]);
        method.Line($"return {sum.Name};", Cost.Local + Cost.Arithmetic);
        return method;

        static Element Predicted(int index) => new("prediction", index);
    }

    private static MethodWriter WritePredict(TableHeader header, PlantModel model, float[] delivery)
    {
        var method = new MethodWriter(
            "public void Predict(float[] estimate, float[] state, float[] bias, float[] prediction)", sharesFields: false);
        Local[] input = Locals("input", header.Inputs);
        Statement[] predictions =
        [
            .. Sums(model.AB, StateOrInput, Target, _ => [Term.Zero]),
            .. Enumerable.Range(header.ModelStates, header.EstimatedStates - header.ModelStates)
                .Select(load => new Statement(Target(load), [Term.Of(Estimated(load))])),
        ];
        foreach ((int i, Local sum) in input.Index())
        {
            IEnumerable<Term> due = delivery.Zip(model.DueNow)
                .Where(path => path.First != 0).Select(path => Term.Literal(path.First, new Element("state", path.Second + i)));
            method.Write(sum, [header.HasBias ? Term.Of(new Element("bias", i)) : Term.Zero, .. due]);
            Clamp(sum, "<", model.LeastInput[i]);
            Clamp(sum, ">", model.MostInput[i]);
            if (header.HasLoad)
            {
                method.Write(new Statement(sum.Name, [Term.Of(sum), Term.Of(Estimated(model.LoadAt + i))]));
            }
        }

        method.Hold<Element>(predictions);
        Array.ForEach(predictions, method.Write);
        return method;

        static Element Estimated(int index) => new("estimate", index);

        static string Target(int row) => $"prediction[{row}]";

        Operand StateOrInput(int column) => column < model.States ? Estimated(column) : input[column - model.States];

        void Clamp(Local value, string beyond, float limit)
        {
            if (float.IsFinite(limit))
            {
                string literal = CSharpText.Literal(limit);
                method.Line($"if ({value.Name} {beyond} {literal}) {value.Name} = {literal};", Cost.Branch with { Bytes = 24 });
            }
        }
    }

    private static Local[] Locals(string name, int count) => [.. Enumerable.Range(0, count).Select(i => new Local($"{name}{i}"))];

    /// <summary>For each row of the matrix, target = the start's terms + the row's entries times their operands.</summary>
    private static Statement[] Sums(
        SparseRows matrix, Func<int, Operand> operand, Func<int, string> target, Func<int, IEnumerable<Term>> start) =>
    [
        .. matrix.RowEnds.Prepend(0).Zip(matrix.RowEnds, (first, end) => Enumerable.Range(first, end - first))
            .Select((entries, row) => new Statement(
                target(row),
                    [.. start(row), .. entries.Select(at => Term.Literal(matrix.Entries[at], operand(matrix.Columns[at])))])),
    ];
}
