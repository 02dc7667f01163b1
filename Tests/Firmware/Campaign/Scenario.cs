using Gainc.Design.Support;
using Gainc.Firmware.Controlling;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Status;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Tests.Nodes;

namespace Gainc.Firmware.Tests.Campaign;

/// <summary>One seeded loop of random shape, with something going wrong every few samples.</summary>
internal sealed class Scenario : IDisposable
{
    public const int Samples = 2000;
    public const string AnyOrderIsFresh = "any authentic order is obeyed";

    private readonly SeededRandom _random;
    private readonly TestLoop _loop;
    private readonly ImpairedLinks _links;
    private readonly Recorder _recorder;
    private readonly Station _rival;

    public Scenario(long seed, string? defect = null)
    {
        _random = new SeededRandom(seed, stream: 1);
        TableHeader table = RandomTable();
        _loop =
            new TestLoop(table, seed, controllerDriftPpm: 400 * (_random.NextDouble() - 0.5), pollMicros: _random.Next(3) * 400);
        float[] safe = Floats(table.Inputs, 50);
        int timeout = NodeSettings.ShortestTimeout(table.Delays, NodeSettings.DefaultSyncEvery) + _random.Next(10);
        _loop.Settings = new NodeSettings
        {
            SafeOutput = safe,
            TimeoutSamples = timeout,
            Latch = _random.Chance(0.1),
            HasMonitor = true,
            MaxSaturationMicros = _random.Chance(0.3) ? 8 * TestLoop.Period : 0,
            RestartAfterMicros = _random.Chance(0.7) ? 3 * TestLoop.Period : 0,
        };
        _loop.LivingSets = table.HasFailover
            ? [table.AllPaths, .. Enumerable.Range(0, table.Paths).Select(path => 1 << path).Where(_ => _random.Chance(0.8))]
            : null;
        _loop.Law = RandomLaw;
        _links = new ImpairedLinks(_loop, _random);
        _loop.Link = _links.Carry;
        if (!table.HasBias && !table.HasFailover && _random.Chance(0.3))
        {
            _loop.PassOnlyFirstKinds();
        }

        _recorder = new Recorder(_loop);
        _rival = _loop.AddControllerBoard();
        Judge = new OutputJudge(_loop, safe, timeout);
        Operators = new[] { _loop.ControllerBoard, _loop.ActuatorBoard }.ToDictionary(
            board => board, board => new BenchOperator(_loop, board, _random) { IgnoresFreshness = defect == AnyOrderIsFresh });
        if (defect is not (null or AnyOrderIsFresh))
        {
            Defects.Install(defect, _loop);
        }
    }

    public OutputJudge Judge { get; }

    public Dictionary<Station, BenchOperator> Operators { get; }

    /// <summary>Throws at the first violation.</summary>
    public void Run()
    {
        Station[] boards = [_loop.ActuatorBoard, _loop.RelayBoard, _loop.ControllerBoard];
        Array.ForEach(boards, board => Later(10, () => Boot(board)));
        while (Judge.Outputs < Samples)
        {
            _loop.Run(12 * _random.NextDouble());
            Mishap(boards[_random.Next(boards.Length)], _random.Chance(0.5) ? _loop.ActuatorBoard : _loop.ControllerBoard);
        }
    }

    public void Dispose() => _loop.Dispose();

    private void Mishap(Station anyBoard, Station endBoard)
    {
        switch (_random.Next(140))
        {
            case < 15:
                _links.Change();
                break;
            case < 25:
                _links.BlackOut();
                break;
            case < 33:
                anyBoard.Computer.Stop();
                Later(_random.Chance(0.7) ? 1 : 30, () => Boot(anyBoard));
                break;
            case < 41:
                anyBoard.Computer.Stall(_random.Next(4 * TestLoop.Period));
                break;
            case < 43:
                Boot(_rival);
                Later(100, _rival.Computer.Stop);
                break;
            case < 48:
                _loop.ControllerBoard.Reading = _random.Next(3) switch { 0 => null, 1 => float.NaN, _ => float.NegativeInfinity };
                Later(_random.Chance(0.8) ? 4 : 40, () => _loop.ControllerBoard.Reading = 0);
                break;
            case < 50:
                endBoard.SwitchedOn = false;
                Later(10, () => endBoard.SwitchedOn = true);
                break;
            case < 51:
                PressEmergencyStop(endBoard);
                break;
            case < 56:
                SendNonFiniteCommand();
                break;
            case < 85:
                Replay(anyBoard);
                break;
            case < 88:
                _links.Flap();
                break;
            case < 89:
                MisleadThenReplay();
                break;
            case < 91:
                _loop.ControllerBoard.Reading = _random.Chance(0.5) ? 0.7f : 2;
                Later(6, () => _loop.ControllerBoard.Reading = 0);
                break;
            case < 105:
                (_loop.ControllerBoard.Node as Controller)?.Regulator.SetReference(Floats(1, 3), _random.Next(30));
                break;
            case < 112:
                Order(Operators[endBoard]);
                break;
            case < 120:
                ReplayOrders(endBoard);
                break;
            default:
                ResetIfStopped();
                break;
        }
    }

    private void Later(double mostSamples, Action action) =>
        _loop.World.After((long)(mostSamples * _random.NextDouble() * TestLoop.Period), action);

    private void Boot(Station board)
    {
        // Mostly from near zero, as a board does, so that the sample numbers of recordings come round again.
        board.Computer.SetClock(
            _random.Chance(0.8) ? _random.Next(3_000_000) : ((1L << 32) - _random.Next(200)) * TestLoop.Period);
        if (board == _loop.ActuatorBoard)
        {
            Judge.ActuatorBoots();
            _loop.StartActuator();
        }
        else if (board == _loop.RelayBoard)
        {
            _loop.StartRelay();
        }
        else
        {
            _loop.StartController(board);
        }

        Operators.GetValueOrDefault(board)?.Attach();
    }

    private void PressEmergencyStop(Station board)
    {
        board.StopPressed = true;
        board.Computer.Nudge();
        if (board == _loop.ActuatorBoard)
        {
            Judge.EmergencyStopSeen();
        }

        // Released only once seen: no polled pin can catch a press that falls within a stall.
        void Release()
        {
            board.StopPressed = board.Node?.Fault != Fault.EmergencyStop;
            if (board.StopPressed)
            {
                Later(2, Release);
            }
        }

        Later(2, Release);
    }

    /// <summary>
    /// What an operator does about a latch, a stop or the end of a horizon, and what a board does about an upload.
    /// </summary>
    private void ResetIfStopped()
    {
        foreach (Station board in new[] { _loop.ControllerBoard, _loop.ActuatorBoard })
        {
            if (board.Node?.State is NodeState.Latched or NodeState.Finished || Operators[board].RestartDue)
            {
                Boot(board);
            }

            if (board.Node?.Fault == Fault.Stopped)
            {
                Operators[board].Give(BenchOperator.Start);
            }
        }
    }

    private void Order(BenchOperator bench)
    {
        int kind = _random.Next(BenchOperator.Store + 1);
        switch (kind)
        {
            case BenchOperator.Stop:
                bench.Give(kind, then: () => bench.Upload());
                Later(12, () => bench.Give(BenchOperator.Start));
                break;
            case BenchOperator.Store:
                bench.Upload();
                break;
            default:
                bench.Give(kind, _random.Next(30), BitConverter.GetBytes(Floats(1, 4)[0]));
                break;
        }
    }

    /// <summary>Orders old or recent, made for this board or the other.</summary>
    private void ReplayOrders(Station board)
    {
        List<byte[]> recording = Operators[_random.Chance(0.8) ? board : _loop.ControllerBoard].Recording;
        int start = _random.Chance(0.5) ? _random.Next(recording.Count) : recording.Count - _random.Next(20);
        foreach (byte[] order in recording.Skip(start).Take(_random.Next(20)))
        {
            Later(6, () => board.Computer.Deliver(order));
        }
    }

    /// <summary>From a sender that holds the key but not our controller's checks.</summary>
    private void SendNonFiniteCommand()
    {
        if (_recorder.Commands.LastOrDefault() is { } last && Judge.SenderOf(last) is { } sender)
        {
            float[] values = Floats(_loop.Table.Inputs, 1);
            values[^1] = _random.Chance(0.5) ? float.NaN : float.PositiveInfinity;
            byte[] command = last.With(last.Due() + 2, values);
            Judge.Authentic(command, sender);
            _loop.ActuatorBoard.Computer.Deliver(command);
        }
    }

    /// <summary>A stretch of the recording, old or recent: as it was, damaged, or changed and signed with another key.</summary>
    private void Replay(Station board)
    {
        List<byte[]> recording = board == _loop.ControllerBoard ? _recorder.FromActuator : _recorder.FromController;
        int start = _random.Chance(0.5) ? _random.Next(recording.Count) : Math.Max(0, recording.Count - _random.Next(40));
        int treatment = _random.Next(4);
        foreach (byte[] datagram in recording.GetRange(start, Math.Min(_random.Next(30), recording.Count - start)))
        {
            byte[] played = treatment switch
            {
                0 => Mutation.Of(datagram, _random),
                1 => Mutation.Of(datagram.Body(), _random).Signed(new byte[32]),
                _ => datagram,
            };
            Later(3, () => board.Computer.Deliver(played));
        }
    }

    /// <summary>
    /// A new controller's first request is held back, so that its clock is far ahead. It is then stopped, and its last requests
    /// are replayed in turn with older ones.
    /// </summary>
    private void MisleadThenReplay()
    {
        int held = 20 + _random.Next(_random.Chance(0.8) ? 30 : 300), first = _recorder.FromController.Count;
        _links.HoldBack(held);
        Boot(_loop.ControllerBoard);
        _loop.Run(held + 2 + (15 * _random.NextDouble()));
        _loop.ControllerBoard.Computer.Stop();
        List<byte[]> recording = _recorder.FromController;
        byte[][] last = [.. recording.TakeLast(4)];
        for (int sample = 0; sample < 20 + (held / 2) && first > 0; sample++)
        {
            _recorder.Play(_loop.ActuatorBoard, last.SelectMany(request => new[] { request, recording[_random.Next(first)] }));
            _loop.Run(1);
        }

        Boot(_loop.ControllerBoard);
    }

    private TableHeader RandomTable()
    {
        int inputs = 1 + _random.Next(3);
        int[] delays = [.. Enumerable.Range(0, _random.Chance(0.05) ? 8 : 1 + _random.Next(3)).Select(_ => 1 + _random.Next(6))];
        bool limited = _random.Chance(0.7);
        float[] Limits(int sign) => [.. Floats(inputs, 4).Select(value => sign * (limited ? 6 + value : float.PositiveInfinity))];
        int horizon = _random.Chance(0.2) ? 20 + _random.Next(200) : 0;
        (bool tracks, bool failsOver, bool hasStateLimits) = (_random.Chance(0.5), _random.Chance(0.5), _random.Chance(0.3));
        int[] Thresholds() => failsOver ? [.. delays.Select(_ => 1 + _random.Next(6))] : [];
        return new TableHeader(
            (uint)_random.NextBits(), TestLoop.Period, horizon, delays, [0], Floats(inputs, 1), Limits(-1), Limits(1))
        {
            HasEstimator = _random.Chance(0.5),
            ReferenceDefault = tracks ? [0] : [],
            ReferenceMin = tracks ? [-3] : [],
            ReferenceMax = tracks ? [3] : [],
            RampSamples = 10,
            StateMin = hasStateLimits ? [-1] : [],
            StateMax = hasStateLimits ? [1] : [],
            Beat = failsOver ? 1 + _random.Next(3) : 0,
            SilentLimit = Thresholds(),
            MissingLimit = Thresholds(),
        };
    }

    private int RandomLaw(int step, float[] state, float[] commands)
    {
        int paths = _random.Next(1 << _loop.Table.Paths);

        // Now and then so large that a sum overflows.
        float scale = _random.Chance(0.005) ? float.MaxValue : 5;
        for (int i = 0; i < commands.Length; i++)
        {
            commands[i] = ((paths >> (i / _loop.Table.Inputs)) & 1) * scale * (float)((2 * _random.NextDouble()) - 1);
        }

        return paths;
    }

    private float[] Floats(int count, double size) =>
        [.. Enumerable.Range(0, count).Select(_ => (float)(size * ((2 * _random.NextDouble()) - 1)))];
}
