using Gainc.Design.Support;
using Gainc.Firmware.Tests.Nodes;

namespace Gainc.Firmware.Tests.Campaign;

/// <summary>Every link fault at once, at strengths that change as the run goes on.</summary>
internal sealed class ImpairedLinks(TestLoop loop, SeededRandom random)
{
    private readonly bool[] _inBurst = new bool[loop.Table.Paths];

    // For each path, backwards and then forwards.
    private readonly long[,] _darkUntil = new long[loop.Table.Paths, 2];
    private long _heldUntil;
    private bool _holdsNext;
    private double _loss, _lossAfterLoss, _duplicate, _corrupt, _straggle, _jitterSamples, _forwardShare = 1;

    public void Change()
    {
        double Sometimes(double most) => random.Chance(0.5) ? most * random.NextDouble() : 0;
        (_loss, _lossAfterLoss, _duplicate, _corrupt) = (Sometimes(0.5), Sometimes(0.9), Sometimes(0.5), Sometimes(0.1));
        (_straggle, _jitterSamples, _forwardShare) = (Sometimes(0.1), Sometimes(1.5), 1 - Sometimes(1));
    }

    /// <summary>One path or all of them, one way or both, for anything from a fade of one sample to a long outage.</summary>
    public void BlackOut()
    {
        int samples = 1 + random.Next(random.Chance(0.7) ? 3 : 40), ways = RandomWays();
        int only = random.Chance(0.5) ? random.Next(loop.Table.Paths) : -1;
        foreach (int path in Enumerable.Range(0, loop.Table.Paths).Where(path => only < 0 || only == path))
        {
            Darken(path, ways, samples);
        }
    }

    /// <summary>One path dies and returns again and again, about as fast as that can be noticed.</summary>
    public void Flap()
    {
        (int path, int ways, int dark) = (random.Next(loop.Table.Paths), RandomWays(), 1 + random.Next(8));
        int cycle = dark + 1 + random.Next(8);
        for (int turn = random.Next(10); turn >= 0; turn--)
        {
            loop.World.After(turn * cycle * (long)TestLoop.Period, () => Darken(path, ways, dark));
        }
    }

    /// <summary>The next request takes this long, and nothing overtakes it.</summary>
    public void HoldBack(int samples) => (_heldUntil, _holdsNext) = (loop.World.Now + (samples * (long)TestLoop.Period), true);

    public void Carry(int path, bool forward, byte[] datagram, Action<long, byte[]> deliver)
    {
        _inBurst[path] = random.Chance(_inBurst[path] ? _lossAfterLoss : _loss);
        if (forward && _holdsNext && datagram.Kind() == Datagram.SyncRequest && loop.World.Now < _heldUntil)
        {
            _holdsNext = false;
            deliver(_heldUntil - loop.World.Now, datagram);
        }

        if (_inBurst[path] || loop.World.Now < _darkUntil[path, forward ? 1 : 0] || (forward && loop.World.Now < _heldUntil))
        {
            return;
        }

        do
        {
            double samples =
                (_jitterSamples * (random.NextDouble() - 0.5)) + (random.Chance(_straggle) ? 80 * random.NextDouble() : 0);
            double delay = (loop.NominalDelay(path) * (forward ? _forwardShare : 1)) + (samples * TestLoop.Period);
            deliver(Math.Max(1, (long)delay), random.Chance(_corrupt) ? Mutation.Of(datagram, random) : datagram);
        }
        while (random.Chance(_duplicate));
    }

    /// <summary>Bit 0 is backwards, and bit 1 forwards.</summary>
    private int RandomWays() => random.Chance(0.5) ? 0b11 : 1 + random.Next(2);

    private void Darken(int path, int ways, int samples)
    {
        foreach (int way in Enumerable.Range(0, 2).Where(way => ((ways >> way) & 1) != 0))
        {
            _darkUntil[path, way] = loop.World.Now + (samples * (long)TestLoop.Period);
        }
    }
}
