using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Nodes;

/// <summary>Work that a controller or an actuator does beside the loop, with packets of its own.</summary>
internal interface INodeService
{
    /// <summary>Takes an authentic packet of a kind that the service has had the node's channel expect.</summary>
    void Take(Packet packet, long now);

    /// <summary>Called once a sample, in a run or not, when the commands have been sent or the output written.</summary>
    void AfterSample(long now);
}
