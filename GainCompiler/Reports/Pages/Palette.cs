using OxyPlot;

namespace Gainc.Reports.Pages;

internal static class Palette
{
    // The first six are Okabe and Ito's, which colour-blind readers can tell apart.
    private static readonly uint[] SeriesColours =
        [0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9, 0xD55E00, 0x6B4FA0, 0x8A7A1E];

    public static OxyColor Ink { get; } = Opaque(0x27323F);

    public static OxyColor Muted { get; } = Opaque(0x687585);

    public static OxyColor Rule { get; } = Opaque(0xE4E8ED);

    public static OxyColor Alarm { get; } = Opaque(0xC62828);

    /// <summary>Path i has colour i on every chart.</summary>
    public static OxyColor Series(int index) => Opaque(SeriesColours[index % SeriesColours.Length]);

    /// <summary>The colour mixed with white: 1 keeps it and 0 gives white.</summary>
    public static OxyColor Tint(OxyColor colour, double strength) => OxyColor.Interpolate(OxyColors.White, colour, strength);

    public static string Css(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    private static OxyColor Opaque(uint rgb) => OxyColor.FromUInt32(0xFF000000 | rgb);
}
