using Gainc.Firmware.Actuating;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Streaming;

/// <summary>Which commands arrived, and the output.</summary>
internal sealed class ActuatorStream : SampleStream
{
    private readonly Actuator _actuator;

    public ActuatorStream(Actuator actuator, IClock clock, TableHeader table)
        : base(actuator, clock, table, Role.Actuator) => _actuator = actuator;

    protected override long Sample => _actuator.Sample;

    protected override long SampleClock => _actuator.BootId;

    protected override void Write(Packet batch, int at)
    {
        OutputStage output = _actuator.Output;
        byte[] bytes = batch.Bytes;
        bytes[at + StreamLayout.Flags] = (byte)(StreamLayout.PresentFlag | (output.Live ? StreamLayout.LiveFlag : 0));
        bytes[at + StreamLayout.Paths] = (byte)output.Arrived;
        bytes[at + StreamLayout.Status] = (byte)_actuator.Fault;
        batch.PutFloats(at + StreamLayout.Values, output.Values, 0, output.Values.Length);
    }
}
