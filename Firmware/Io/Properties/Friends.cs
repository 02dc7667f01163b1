using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Gainc.Firmware.Esp32")]
[assembly: InternalsVisibleTo("Gainc.Lab")]
[assembly: InternalsVisibleTo("gainc")]
[assembly: InternalsVisibleTo("Gainc.Cli.Tests")]
[assembly: InternalsVisibleTo("Gainc.Firmware.Tests")]
[assembly: InternalsVisibleTo("Gainc.Lab.Tests")]
