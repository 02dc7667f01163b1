using Gainc.Firmware.Hosting;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

/// <summary>
/// A law that uses all that a node can do, with results that are plain to see. Paths of delay 1 and 3 send 1 and 2, each alone
/// can hold the plant, the bias is the reference, the estimate is the measurement, and the state's limits are ±4.
/// </summary>
internal sealed class FailingOverLaw : IControlLaw
{
    private readonly int _alive;

    private FailingOverLaw(TableHeader header, int alive)
    {
        Header = header;
        _alive = alive;
    }

    public TableHeader Header { get; }

    public static Compensator Create()
    {
        var header = new TableHeader(9, 50_000, 0, new[] { 1, 3 }, new float[1], new float[1], new[] { -50f }, new[] { 50f })
        {
            HasEstimator = true,
            ReferenceDefault = new float[1],
            ReferenceMin = new[] { -100f },
            ReferenceMax = new[] { 100f },
            StateMin = new[] { -4f },
            StateMax = new[] { 4f },
            Beat = 1,
            SilentLimit = new[] { 4, 2 },
            MissingLimit = new[] { 4, 2 },
        };
        LivingSetLaw[] laws = { LawOf(header, 3), LawOf(header, 1), LawOf(header, 2) };
        return new Compensator(header, laws, new SteadyState(Scalar(1), Scalar(0), Scalar(1)), new[] { 0.1f });
    }

    public int Evaluate(int step, float[] state, float[] commands)
    {
        commands[0] = _alive & 1;
        commands[1] = _alive & 2;
        return _alive;
    }

    private static SparseRows Scalar(float value) => new(1, 1, new[] { value });

    private static LivingSetLaw LawOf(TableHeader header, int alive) => new(
        alive,
        alive == 2 ? 1 : 0,
        new float[] { alive & 1, alive >> 1 },
        new FailingOverLaw(header, alive),
        new TableEstimator(new PlantModel(header, Scalar(0.5f), Scalar(0), Scalar(-1)), Scalar(1), new float[2]),
        Scalar(1));
}

internal sealed class SettableSensor : ISensor
{
    public float Value;
    public bool Fresh = true;

    public bool Read(long nowMicros, float[] measurement)
    {
        measurement[0] = Value;
        return Fresh;
    }
}
