using Gainc.Firmware.Tables;
using Gainc.Firmware.Tests.Nodes;

namespace Gainc.Firmware.Tests.Campaign;

/// <summary>
/// Judges every output from its own record of the datagrams, sharing no code with the actuator: the output is the clamped
/// sum of the trim, the bias sent last of those fallen due and the authentic commands due now, or else the safe value.
/// </summary>
internal sealed class OutputJudge
{
    private readonly TestLoop _loop;
    private readonly TableHeader _table;
    private readonly float[] _safe;
    private readonly long _period, _longestSilence;

    // Every authentic datagram, by its tag, with who sent it and when.
    private readonly Dictionary<UInt128, (byte[] Bytes, long Sender, long SentAt)> _sent = [];

    // What the present boot of the actuator has taken from its socket, and what it has said.
    private readonly Dictionary<(long Run, long Due, int Path), byte[]> _received = [];
    private readonly Dictionary<long, long> _lastSignOfLife = [];
    private readonly HashSet<long> _runsGranted = [];
    private long _run, _owner, _grantedAt, _lastSample;
    private (long Run, long SentIn, byte[]? Command) _bias;
    private bool _emergency;

    public OutputJudge(TestLoop loop, float[] safe, int timeoutSamples)
    {
        (_loop, _table, _safe, _period) = (loop, loop.Table, safe, loop.Table.SamplePeriodMicros);

        // A controller can claim a time that is ahead by the longest delay, which prolongs the lease as much.
        _longestSilence = (timeoutSamples + _table.Delays.Max() + 3) * _period;
        loop.ControllerSent += (board, _, datagram) => Authentic(datagram, board.Node!.BootId);
        loop.ActuatorSent += (_, datagram) => Said(datagram);
        loop.ActuatorBoard.Taken += Taken;
        loop.ActuatorBoard.Written += Judge;
    }

    public long Outputs { get; private set; }

    public long LiveOutputs { get; private set; }

    public long BiasedOutputs { get; private set; }

    public long CommandsApplied { get; private set; }

    public int Runs => _runsGranted.Count;

    private long Sample => _loop.ActuatorBoard.Computer.NowMicros() / _period;

    public void Authentic(byte[] datagram, long sender) => _sent.TryAdd(Tag(datagram), (datagram, sender, _loop.World.Now));

    public long? SenderOf(byte[] datagram) => _sent.TryGetValue(Tag(datagram), out var sent) ? sent.Sender : null;

    public void ActuatorBoots()
    {
        _received.Clear();
        _lastSignOfLife.Clear();
        (_run, _owner, _lastSample, _emergency) = (0, 0, -1, false);
    }

    public void EmergencyStopSeen() => _emergency = true;

    private static UInt128 Tag(byte[] datagram) => BitConverter.ToUInt128(datagram, datagram.Length - 16);

    private void Said(byte[] datagram)
    {
        if (datagram.IsAnswer() && datagram.Run() != 0)
        {
            Require(datagram.Run() == _run ? datagram.Long(16) == _owner : _runsGranted.Add(datagram.Run()),
                "a run was granted twice");
            _grantedAt = datagram.Run() == _run ? _grantedAt : _loop.World.Now;
            (_run, _owner) = (datagram.Run(), datagram.Long(16));
        }
    }

    private void Taken(byte[] datagram)
    {
        if (datagram.Length < 32 || !_sent.TryGetValue(Tag(datagram), out var sent)
            || !sent.Bytes.AsSpan().SequenceEqual(datagram))
        {
            return;
        }

        if (datagram.IsRequest())
        {
            _lastSignOfLife[sent.Sender] = Math.Max(sent.SentAt, _lastSignOfLife.GetValueOrDefault(sent.Sender));
            _emergency |= datagram[57] == 12 && datagram.Long(32) == _loop.Actuator.BootId
                && datagram.Long(24) + datagram.Long(40) > (Sample - 2) * _period
                && sent.SentAt == _lastSignOfLife[sent.Sender];
        }

        if (datagram.IsCommand() && datagram.Due() <= Sample + _table.Delays[datagram.Path()] + _table.Delays.Max() + 1)
        {
            Require(datagram.Run() != _run || sent.Sender == _owner, "two controllers share a run");
            _received.TryAdd((datagram.Run(), datagram.Due(), datagram.Path()), datagram);
        }
    }

    private void Judge(float[] values, bool live)
    {
        long sample = Sample;
        Outputs += sample == _lastSample ? 0 : 1;
        Require(!live || sample > _lastSample, "a sample has two live outputs");
        _lastSample = sample;
        FollowBias(sample);
        if (!live)
        {
            Require(values.AsSpan().SequenceEqual(_safe), "an output is neither live nor the safe value");
            return;
        }

        Require(!_emergency, "the output is live after an emergency stop");
        Require(_loop.ActuatorBoard.SwitchedOn, "the output is live while disabled");

        // An owner that has named its run was alive after the grant.
        long aliveAt = Math.Max(_grantedAt, _lastSignOfLife.GetValueOrDefault(_owner));
        Require(_loop.World.Now - aliveAt <= _longestSilence, "the output outlived its controller");
        float[] expected = new float[_table.Inputs];
        for (int path = 0; path < _table.Paths; path++)
        {
            if (_received.Remove((_run, sample, path), out byte[]? command))
            {
                Require(command.End() == 0 || sample < command.End(), "the output is live past the horizon");
                CommandsApplied++;
                for (int i = 0; i < expected.Length; i++)
                {
                    expected[i] += command.Value(i);
                }
            }
        }

        for (int i = 0; i < expected.Length; i++)
        {
            float bias = _bias.Run == _run ? _bias.Command!.Value(_table.Inputs + i) : 0;
            float total = expected[i] + bias + _table.Trim[i];
            Require(float.IsFinite(total), "the output is live though the sum is not finite");
            Require(values[i] == Math.Clamp(total, _table.InputMin[i], _table.InputMax[i]),
                "the output is not the clamped sum of the commands due");
        }

        LiveOutputs++;
        BiasedOutputs += _bias.Run == _run && _bias.Command!.Value(_table.Inputs) != 0 ? 1 : 0;
    }

    /// <summary>A bias falls due even in a sample whose sum is refused.</summary>
    private void FollowBias(long sample)
    {
        for (int path = 0; _table.HasBias && path < _table.Paths; path++)
        {
            long sentIn = sample - _table.Delays[path];
            if (_received.TryGetValue((_run, sample, path), out byte[]? command) && (_bias.Run != _run || sentIn > _bias.SentIn))
            {
                _bias = (_run, sentIn, command);
            }
        }
    }

    private void Require(bool holds, string violation)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"Violation at {_loop.World.Now / _period} samples: {violation}.");
        }
    }
}
