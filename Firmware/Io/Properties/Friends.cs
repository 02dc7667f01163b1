using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Gainc.Firmware.Esp32")]
[assembly: InternalsVisibleTo("Gainc.Simulation")]
[assembly: InternalsVisibleTo("Gainc.Deployment")]
[assembly: InternalsVisibleTo("Gainc.FieldTools")]
[assembly: InternalsVisibleTo("Gainc.Reports")]
[assembly: InternalsVisibleTo("gainc")]
[assembly: InternalsVisibleTo("Gainc.Cli.Tests")]
[assembly: InternalsVisibleTo("Gainc.Firmware.Tests")]
[assembly: InternalsVisibleTo("Gainc.Simulation.Tests")]
[assembly: InternalsVisibleTo("Gainc.Deployment.Tests")]
[assembly: InternalsVisibleTo("Gainc.FieldTools.Tests")]
[assembly: InternalsVisibleTo("Gainc.Reports.Tests")]
