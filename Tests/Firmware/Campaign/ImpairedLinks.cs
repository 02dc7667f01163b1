using Gainc.Design.Support;
using Gainc.Firmware.Tests.Nodes;

namespace Gainc.Firmware.Tests.Campaign;

/// <summary>Every link fault at once, at strengths that change as the run goes on.</summary>
internal sealed class ImpairedLinks(TestLoop loop, SeededRandom random)
{
    private readonly bool[] _inBurst = new bool[loop.Table.Paths];
    private readonly long[] _darkUntil = new long[loop.Table.Paths];
    private double _loss, _lossAfterLoss, _duplicate, _corrupt, _straggle, _jitterSamples, _forwardShare = 1;

    public void Change()
    {
        double Sometimes(double most) => random.Chance(0.5) ? most * random.NextDouble() : 0;
        (_loss, _lossAfterLoss, _duplicate, _corrupt) = (Sometimes(0.5), Sometimes(0.9), Sometimes(0.5), Sometimes(0.1));
        (_straggle, _jitterSamples, _forwardShare) = (Sometimes(0.1), Sometimes(1.5), 1 - Sometimes(1));
    }

    /// <summary>One path or all of them, for anything from a fade of one sample to a long outage.</summary>
    public void BlackOut()
    {
        long until = loop.World.Now + ((1 + random.Next(random.Chance(0.7) ? 3 : 40)) * TestLoop.Period);
        int only = random.Chance(0.5) ? random.Next(_darkUntil.Length) : -1;
        for (int path = 0; path < _darkUntil.Length; path++)
        {
            _darkUntil[path] = only < 0 || only == path ? until : _darkUntil[path];
        }
    }

    public void Carry(int path, bool forward, byte[] datagram, Action<long, byte[]> deliver)
    {
        _inBurst[path] = random.Chance(_inBurst[path] ? _lossAfterLoss : _loss);
        if (_inBurst[path] || loop.World.Now < _darkUntil[path])
        {
            return;
        }

        do
        {
            double samples = (_jitterSamples * (random.NextDouble() - 0.5)) + (random.Chance(_straggle) ? 80 * random.NextDouble() : 0);
            double delay = (loop.NominalDelay(path) * (forward ? _forwardShare : 1)) + (samples * TestLoop.Period);
            deliver(Math.Max(1, (long)delay), random.Chance(_corrupt) ? Mutation.Of(datagram, random) : datagram);
        }
        while (random.Chance(_duplicate));
    }
}
