using System;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Drivers;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Signals;

/// <summary>An actuator's outputs, with their dead bands and stiction offsets, and the power stage's enable.</summary>
internal sealed class OutputBank : IOutput
{
    private readonly OutputConfig[] _configs;
    private readonly float[] _safe;
    private readonly IOutputDriver[] _outputs;
    private readonly IDigitalPin? _enable;

    /// <summary>Each output starts at its safe value, even if a later one cannot be opened.</summary>
    /// <exception cref="ConfigException">The image lacks a driver that an output names.</exception>
    public OutputBank(Wiring wiring, float[] safe, IPins pins)
    {
        _configs = wiring.Outputs;
        _safe = safe;
        _enable = wiring.DriverPin == Wiring.NoPin ? null : pins.OpenDigital(wiring.DriverPin);
        _outputs = new IOutputDriver[_configs.Length];
        OpenPwm(wiring.PwmHertz, pins);
        for (int i = 0; i < _configs.Length; i++)
        {
            if (_configs[i].Driver is { } named)
            {
                _outputs[i] = pins.Drivers?.OpenOutput(named.Name, named.Settings) ?? throw named.NotInImage();
                Write(i, safe[i], live: false);
            }
        }
    }

    public void Write(float[] values, bool live)
    {
        // The power stage goes off before anything else can fail, and comes on only once every output is right.
        if (!live)
        {
            _enable?.Write(false);
        }

        for (int i = 0; i < _outputs.Length; i++)
        {
            Write(i, values[i], live);
        }

        if (live)
        {
            _enable?.Write(true);
        }
    }

    public void WriteSafe() => Write(_safe, false);

    /// <summary>For after a crash: one output that fails does not keep the others from going safe.</summary>
    public void ForceSafe()
    {
        for (int i = -1; i < _outputs.Length; i++)
        {
            try
            {
                if (i < 0)
                {
                    _enable?.Write(false);
                }
                else
                {
                    Write(i, _safe[i], live: false);
                }
            }
            catch (Exception)
            {
                // Nothing more can be done for this output, and the board is about to restart.
            }
        }
    }

    private void OpenPwm(int hertz, IPins pins)
    {
        try
        {
            for (int i = 0; i < _configs.Length; i++)
            {
                if (_configs[i].Driver == null)
                {
                    _outputs[i] = new PwmOutput(_configs[i], hertz, _safe[i], pins);
                }
            }
        }
        finally
        {
            foreach (IOutputDriver output in _outputs)
            {
                (output as PwmOutput)?.Pin.Start();
            }
        }
    }

    private void Write(int index, float value, bool live)
    {
        OutputConfig config = _configs[index];
        if (live)
        {
            value = value > config.DeadBand ? value + config.Stiction : value < -config.DeadBand ? value - config.Stiction : 0;
        }

        if (config.Driver != null)
        {
            value = value < config.Low ? config.Low : value > config.High ? config.High : value;
        }

        _outputs[index].Write(value, live);
    }
}
