namespace Gainc.FieldTools.Traces;

/// <summary>The product's own trace: one CSV for all paths, with a row for each packet, in any order.</summary>
internal static class TraceFormat
{
    public const int Version = 1;

    /// <summary>
    /// The last column. A version in every row survives a spreadsheet's sorting and filtering, needs no comment line that
    /// other tools trip over, and shows that the row was written to its end.
    /// </summary>
    public const string VersionColumn = "gainc_trace";

    public const string Header = $"path,seq,sent_ms,delay_ms,clock_uncertainty_ms,{VersionColumn}";

    /// <summary>An apostrophe keeps a spreadsheet from taking a name for a formula, a number, a date or a truth value.</summary>
    public static string GuardName(string name)
    {
        bool plain = name.Length > 0 && char.IsLetter(name[0]) && !bool.TryParse(name, out _)
            && !DateTime.TryParse(name, System.Globalization.CultureInfo.InvariantCulture, out _);
        return plain ? name : $"'{name}";
    }

    public static string UnguardName(string cell) => cell.StartsWith('\'') ? cell[1..] : cell;
}
