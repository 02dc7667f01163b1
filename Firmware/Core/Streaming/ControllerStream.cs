using Gainc.Firmware.Controlling;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Regulating;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Streaming;

/// <summary>The measurement, in a run or not, and what the controller made of it.</summary>
internal sealed class ControllerStream : SampleStream
{
    private readonly Controller _controller;
    private readonly float[] _measurement;

    // The rest of a record, in order.
    private readonly float[][] _results;

    public ControllerStream(Controller controller, IClock clock, TableHeader table)
        : base(controller, clock, table, Role.Controller)
    {
        Regulator regulator = controller.Regulator;
        _controller = controller;
        _measurement = regulator.Measurement;
        float[] estimate = table.HasEstimator ? regulator.Estimate : new float[0];
        _results = new[] { regulator.Commands, estimate, regulator.Reference, regulator.Bias };
    }

    protected override long Sample => _controller.Sample;

    // Until it has heard an actuator, it counts samples on its own clock.
    protected override long SampleClock => _controller.ActuatorBoot != 0 ? _controller.ActuatorBoot : _controller.BootId;

    protected override void Write(Packet batch, int at)
    {
        Controller controller = _controller;
        byte[] bytes = batch.Bytes;
        int flags = StreamLayout.PresentFlag, next = at + StreamLayout.Values + (4 * _measurement.Length);
        if (controller.Measured)
        {
            flags |= StreamLayout.MeasuredFlag;
            batch.PutFloats(at + StreamLayout.Values, _measurement, 0, _measurement.Length);
        }

        if (controller.Stepped)
        {
            flags |= StreamLayout.SteppedFlag;
            bytes[at + StreamLayout.Paths] = (byte)controller.PathsSent;
            foreach (float[] values in _results)
            {
                batch.PutFloats(next, values, 0, values.Length);
                next += 4 * values.Length;
            }
        }

        bytes[at + StreamLayout.Flags] = (byte)flags;
        bytes[at + StreamLayout.Status] = (byte)controller.Alive;
    }
}
