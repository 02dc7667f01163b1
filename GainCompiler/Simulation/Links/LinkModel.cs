using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Firmware.Wire;

namespace Gainc.Simulation.Links;

internal enum Direction
{
    ToActuator,
    ToController,
}

internal readonly record struct Delivery(long AtMicros, byte[] Datagram);

/// <summary>What the paths do to each datagram. A path of delay d takes d - 1/2 periods, either way.</summary>
internal sealed class LinkModel(Problem problem, long periodMicros, LinkFaults faults, long seed, Replay? replay = null)
{
    // Keeps these streams of the seed apart from those of the losses.
    private const long CommandStream = 0x80;

    private readonly LinkLosses _losses = new(problem, faults, seed, replay);
    private readonly SeededRandom _others = new(seed, CommandStream | Problem.MaxPaths);

    /// <param name="datagram">Never changed, and perhaps delivered itself.</param>
    /// <param name="path">The path's index.</param>
    /// <param name="direction">Which way it goes.</param>
    /// <param name="nowMicros">When it was sent.</param>
    /// <param name="sample">k at sending. It is negative before the run, when each path just has its designed loss.</param>
    /// <returns>None, one, or two for a duplicate. A command's fate depends only on the seed, the path and k.</returns>
    public Delivery[] Carry(byte[] datagram, int path, Direction direction, long nowMicros, long sample)
    {
        if (sample < 0 ? _others.Chance(problem.Paths[path].Loss) : _losses.Loses(path, direction, sample))
        {
            return [];
        }

        bool isCommand = datagram.Length > Frame.KindAt && Frame.DueAt((PacketKind)datagram[Frame.KindAt]) >= 0;
        SeededRandom random = isCommand ? new SeededRandom(seed, (sample << 8) | CommandStream | (long)path) : _others;
        double jitter = ((2 * random.NextDouble()) - 1) * faults.JitterMillis * 1000;
        double delay = ((problem.Paths[path].Delay - 0.5) * periodMicros) + jitter;
        if (random.Chance(faults.Reorder))
        {
            delay += (1 + random.NextDouble()) * periodMicros;
        }

        long at = nowMicros + (long)Math.Max(0, delay);
        var first = new Delivery(at, PerhapsCorrupted(datagram, random));
        return random.Chance(faults.Duplicate)
            ? [first, new Delivery(at + (long)(random.NextDouble() * periodMicros), PerhapsCorrupted(datagram, random))]
            : [first];
    }

    private byte[] PerhapsCorrupted(byte[] datagram, SeededRandom random)
    {
        if (!random.Chance(faults.Corrupt) || datagram.Length == 0)
        {
            return datagram;
        }

        byte[] damaged = [.. datagram];
        damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
        return damaged;
    }
}
