using Gainc.Design.Support;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Simulation.Virtual;

namespace Gainc.Simulation.Rig.Benches;

/// <summary>Runs as fast as it can, with no sockets: work and delivery take no time, and the seed decides everything.</summary>
internal sealed class VirtualBench(long seed) : IBench
{
    private const long IdStream = -1;

    private readonly VirtualWorld _world = new();
    private readonly SeededRandom _ids = new(seed, IdStream);
    private readonly Dictionary<string, VirtualComputer> _computers = [];

    public long Now => _world.Now;

    public void At(long time, Action action) => _world.At(time, action);

    public IStation Open(string who, UdpAddress listen, double driftPpm = 0, int queueLength = int.MaxValue)
    {
        UdpAddress address = listen.Port == 0 ? new UdpAddress(listen.Host, _computers.Count + 1) : listen;
        var computer = new VirtualComputer(_world, _ids) { DriftPpm = driftPpm, QueueLength = queueLength };
        _computers[address.ToString()] = computer;
        return new Station(this, computer, address);
    }

    public bool RunUntil(long time, Func<bool> done) => _world.RunUntil(time, done);

    public void Dispose()
    {
    }

    private sealed class Station(VirtualBench bench, VirtualComputer computer, UdpAddress address) : IStation
    {
        private readonly VirtualComputer?[] _peers = new VirtualComputer?[Peer.Count];

        public UdpAddress Address => address;

        public long QueueDrops => computer.QueueDrops;

        public void SetPeer(int peer, UdpAddress address) =>
            _peers[peer] = bench._computers.GetValueOrDefault(address.ToString());

        public void SetClock(long micros) => computer.SetClock(micros);

        public void Start(Func<long> poll) => computer.Start(poll);

        public void Stop() => computer.Stop();

        public void Stall(long micros) => computer.Stall(micros);

        public long NowMicros() => computer.NowMicros();

        public int Receive(byte[] buffer) => computer.Receive(buffer);

        public bool Send(int peer, byte[] datagram, int length)
        {
            _peers[peer]?.Deliver(datagram[..length]);
            return true;
        }

        public long RandomBits() => computer.RandomBits();

        public int FreeBytes() => computer.FreeBytes();
    }
}
