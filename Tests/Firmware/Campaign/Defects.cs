using Gainc.Firmware.Tests.Nodes;

namespace Gainc.Firmware.Tests.Campaign;

/// <summary>
/// Makes the real actuator behave as a broken one would, by changing what it reads after the judge has seen it. They know only
/// the wire protocol, so no change to the firmware's source can disarm them.
/// </summary>
internal sealed class Defects
{
    private readonly TestLoop _loop;
    private readonly Station _board;
    private readonly List<byte[]> _commands = [];
    private byte[]? _lastRequest;
    private long _run;

    private Defects(TestLoop loop) => (_loop, _board) = (loop, loop.ActuatorBoard);

    private long Next => _loop.Actuator.Sample + 1;

    public static void Install(string defect, TestLoop loop) => new Defects(loop).Install(defect);

    private void Install(string defect)
    {
        switch (defect)
        {
            case "a duplicate is added again":
                OnCommand(command => _commands.TakeLast(20).Any(seen => seen.SequenceEqual(command))
                    ? Quiet(command, body => body[3] = (byte)((body[3] + 1) % _loop.Table.Paths))
                    : null);
                break;
            case "a late command is applied next":
                OnCommand(command => command.Due() < Next ? Quiet(command.With(Next)) : null);
                break;
            case "a command is applied as it comes":
                OnCommand(command => command.Due() > Next ? Quiet(command.With(Next)) : null);
                break;
            case "any run is accepted":
                OnCommand(command => command.Run() != _loop.Actuator.Run ? InPresentRun(command) : null);
                break;
            case "a new run keeps what is held":
                OnNewRun(() => _commands.TakeLast(20).Where(command => command.Due() >= Next).Select(InPresentRun));
                break;
            case "a late bias is taken":
                OnCommand(command => _loop.Table.HasBias && command.Due() < Next ? Quiet(BiasAlone(command)) : null);
                break;
            case "a bias outlasts its run":
                OnNewRun(() => _commands.TakeLast(_loop.Table.HasBias ? 1 : 0).Select(last => InPresentRun(BiasAlone(last))));
                break;
            case "the lease never ends":
                _board.Taken += datagram =>
                    _lastRequest = IsAuthentic(datagram) && datagram.IsRequest() ? datagram : _lastRequest;
                _board.Written += (_, live) => Renew(live);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(defect), defect, "No such defect.");
        }
    }

    private static bool IsAuthentic(byte[] datagram) => datagram.Length >= 52 && datagram.Body().Signed().SequenceEqual(datagram);

    /// <summary>A copy whose part as a sync request asks for nothing.</summary>
    private static byte[] Quiet(byte[] command, Action<byte[]>? change = null)
    {
        byte[] body = command.Body();
        if (command.Kind() == Datagram.TimedCommand)
        {
            body[56] = 0;
        }

        change?.Invoke(body);
        return body.Signed();
    }

    private byte[] InPresentRun(byte[] command) =>
        Quiet(command, body => BitConverter.GetBytes(_loop.Actuator.Run).CopyTo(body, 8));

    private byte[] BiasAlone(byte[] command) => command.With(Next, new float[_loop.Table.Inputs]);

    private void OnCommand(Func<byte[], byte[]?> extra) => _board.Taken += datagram =>
    {
        if (IsAuthentic(datagram) && datagram.IsCommand())
        {
            if (extra(datagram) is { } forged)
            {
                _board.Slip(forged);
            }

            _commands.Add(datagram);
        }
    };

    private void OnNewRun(Func<IEnumerable<byte[]>> extras)
    {
        OnCommand(_ => null);
        _loop.ActuatorSent += (_, datagram) =>
        {
            if (datagram.IsAnswer() && datagram.Run() != 0 && datagram.Run() != _run)
            {
                _run = datagram.Run();
                extras().ToList().ForEach(_board.Slip);
            }
        };
    }

    private void Renew(bool live)
    {
        if (live && _lastRequest is { } last && last.Run() == _loop.Actuator.Run)
        {
            long sentAt = last.Long(24) + 1;
            _lastRequest = Datagram.Drive(_loop, last.Run(), last.Long(16), sentAt, claimedTime: _board.Computer.NowMicros());
            _board.Slip(_lastRequest);
        }
    }
}
