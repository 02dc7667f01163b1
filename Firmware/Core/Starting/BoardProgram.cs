using System;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Signals;
using Gainc.Firmware.Status;

namespace Gainc.Firmware.Starting;

/// <summary>A board from reset to restart: it starts its node and polls it, or stays safe and says why it cannot.</summary>
internal sealed class BoardProgram
{
    /// <summary>The firmware loses a little of its own memory at each try to join, and with none left it could never succeed.</summary>
    public const int JoinsBeforeRestart = 40;

    // The light and the console wait for a moment that is at least this far from the next sample.
    private const long QuietMicros = 2000;

    private const string HeapIsFull =
        "The heap is full. Write the table again with a smaller --max-bytes, or use a module with PSRAM.";

    private readonly IBoard _board;
    private BoardStart? _start;
    private Node? _node;
    private StatusLight? _light;
    private Stage _stage;
    private Fault _fault;
    private string _reason = "";
    private int _refusals;

    public BoardProgram(IBoard board) => _board = board;

    private enum Stage
    {
        Reset,
        Joining,
        Polling,
        Halted,
        Crashed,
        Restart,
    }

    /// <summary>Null until it has started, and after a crash.</summary>
    public Node? Node => _node;

    /// <summary>
    /// Call it without a pause: a sleep ends only on a 10 ms tick, too late for a deadline or a six-datagram queue.
    /// </summary>
    /// <param name="keepPolling">A running node is polled until the light is due, instead of once.</param>
    /// <returns>False when the board must restart. It never throws.</returns>
    public bool Turn(bool keepPolling = false)
    {
        try
        {
            if (_stage == Stage.Polling)
            {
                return Poll(_node!, _light!, keepPolling);
            }

            Advance();
        }
        catch (Exception error)
        {
            Fail(error);
        }

        return _stage != Stage.Restart;
    }

    /// <returns>The failure as one that a restart would only repeat, or null if a restart may cure it.</returns>
    private static StartException? AsRefusal(Exception error, Stage stage) => error switch
    {
        ConfigException => new StartException(Fault.Hardware, NodeConfig.FileName + ": " + error.Message),
        OutOfMemoryException when stage != Stage.Polling => new StartException(Fault.OutOfMemory, HeapIsFull),
        _ => error as StartException,
    };

    /// <returns>False if the board must restart.</returns>
    private bool Poll(Node node, StatusLight light, bool keepPolling)
    {
        // Most polls need no second look at the clock: the light is not due before the node is.
        long lightAt = light.NextAt;
        do
        {
            long next = node.Poll();
            if (next >= lightAt)
            {
                long now = _board.NowMicros();
                if (now >= lightAt && (next - now >= QuietMicros || now >= lightAt + StatusLight.SlotMicros))
                {
                    return Show(node, light, now);
                }
            }
        }
        while (keepPolling);

        return true;
    }

    /// <summary>Moves the light on, and tells the console of a new fault.</summary>
    /// <returns>False if the board must restart to try an uploaded table.</returns>
    private bool Show(Node node, StatusLight light, long now)
    {
        Fault fault = _board.NetworkDown && node.State is not (NodeState.Latched or NodeState.Finished)
            ? Fault.NoNetwork
            : node.Fault;
        if (light.BetweenCodes && fault != _fault)
        {
            // Only a node that is out of the loop can afford to build a line.
            _fault = fault;
            if (fault == Fault.None || node.State != NodeState.Running)
            {
                _board.Log(fault == Fault.None ? "No fault." : "Fault " + (int)fault + ": see docs/faults.md.");
            }
        }

        light.Advance(now, fault);
        return _start!.Shelf is not { RestartDue: true } || node.NeedsReset;
    }

    private void Advance()
    {
        if (_stage == Stage.Reset)
        {
            Start();
        }
        else if (_board.NowMicros() < _light!.NextAt)
        {
            _board.Rest();
        }
        else if (_stage == Stage.Joining && _light.BetweenCodes && Join(_start!))
        {
            _stage = Stage.Polling;
        }
        else
        {
            // A console that is opened later must still see the reason, so it is repeated with each code.
            if (_light.BetweenCodes)
            {
                _board.Log("Fault " + (int)_fault + ": " + _reason);
            }

            _light.Advance(_board.NowMicros(), _fault);
            _stage = _stage == Stage.Crashed && _light.BetweenCodes ? Stage.Restart : _stage;
        }
    }

    private void Start()
    {
        _start = new BoardStart(_board);
        _start.OpenOutput();
        OpenLight();
        _board.Log("Node " + _start.Config.Settings.Name + " at " + _start.Config.Listen + " on " + _board.Target + ".");
        _start.ReadTableAndOpenInputs();
        _stage = _start.PrepareWifi() ? Stage.Restart : Stage.Joining;
        _board.Log(_stage == Stage.Restart ? "Restarting with the new Wi-Fi settings." : "Joining Wi-Fi.");
    }

    private bool Join(BoardStart start)
    {
        string? refusal = start.JoinWifi();
        _fault = Fault.NoNetwork;
        if (refusal != null)
        {
            _stage = ++_refusals < JoinsBeforeRestart ? Stage.Joining : Stage.Crashed;
            _reason = refusal + (_stage == Stage.Joining ? " Trying again." : " Restarting.");
            return false;
        }

        _node = start.CreateNode();
        start.MeasureMemory();
        start.Shelf?.Keep();
        return true;
    }

    private void OpenLight()
    {
        if (_light == null)
        {
            int pin = _start == null ? Wiring.NoPin : _start.Config.Wiring.LedPin;
            pin = pin != Wiring.NoPin ? pin : Chips.StatusPin(Chips.OfTarget(_board.Target));

            // If the pin cannot be opened, the console must still get the message.
            _light = new StatusLight(null);
            _light = pin == Wiring.NoPin ? _light : new StatusLight(_board.OpenDigital(pin));
        }
    }

    private void Fail(Exception error)
    {
        Stage failed = _stage;
        _stage = Stage.Restart;
        _node = null;
        try
        {
            _start?.Abandon();
            if (failed is Stage.Halted or Stage.Crashed)
            {
                return;
            }

            StartException? refusal = AsRefusal(error, failed);
            if (refusal != null)
            {
                _fault = refusal.Fault;
                _reason = refusal.Message;
            }
            else if (error is OutOfMemoryException)
            {
                _fault = Fault.OutOfMemory;
                _reason = HeapIsFull + " Restarting.";
            }
            else
            {
                bool inLoop = failed == Stage.Polling;
                _fault = inLoop ? Fault.Crash : Fault.Hardware;
                _reason = error.GetType().FullName + (inLoop ? " in the loop: " : " while starting: ") + error.Message
                    + " Restarting.";
            }

            if (_start?.Shelf is { OnTrial: true } shelf)
            {
                // The next start goes back to the old table, and can tell the bench why.
                shelf.Reject("Fault " + (int)_fault + ": " + _reason);
                return;
            }

            OpenLight();
            _light!.Interrupt();
            _stage = refusal != null ? Stage.Halted : Stage.Crashed;
        }
        catch (Exception)
        {
            // Even reporting has failed, as it can with no memory left: the restart is all there is.
        }
    }
}
