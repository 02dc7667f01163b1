namespace Gainc.Firmware.Tests.Nodes;

/// <summary>Keeps everything that the controllers and the actuator send from now on.</summary>
internal sealed class Recorder
{
    private readonly TestLoop _loop;

    public Recorder(TestLoop loop)
    {
        _loop = loop;
        loop.ControllerSent += (_, _, datagram) =>
        {
            FromController.Add(datagram);
            if (datagram.IsCommand())
            {
                Commands.Add(datagram);
            }
        };
        loop.ActuatorSent += (_, datagram) => FromActuator.Add(datagram);
    }

    public List<byte[]> FromController { get; } = [];

    public List<byte[]> FromActuator { get; } = [];

    public List<byte[]> Commands { get; } = [];

    /// <summary>The run of the last command.</summary>
    public long Run => Commands.Last().Run();

    /// <summary>Plays datagrams to a node a millisecond apart, so that its queue drops none.</summary>
    public void Play(Station board, params IEnumerable<byte[]> datagrams)
    {
        foreach (byte[] datagram in datagrams.ToList())
        {
            board.Computer.Deliver(datagram);
            _loop.World.RunUntil(_loop.World.Now + 1000);
        }
    }
}
