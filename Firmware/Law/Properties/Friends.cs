[assembly: System.Runtime.CompilerServices.InternalsVisibleTo("Gainc.Firmware.Esp32")]
