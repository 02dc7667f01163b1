using Gainc.Design;

namespace Gainc.FieldTools.Traces.Reading.Tables;

/// <summary>Which column of a table plays which role: the user's choice, or else what the headings say.</summary>
internal sealed class CsvColumns
{
    public const int None = -1;

    private readonly CsvHead _head;
    private readonly TraceRequest _request;
    private readonly int[] _columns = [.. Enum.GetValues<ColumnRole>().Select(_ => None)];

    public CsvColumns(CsvHead head, TraceRequest request)
    {
        _head = head;
        _request = request;
        Version = Array.FindIndex(head.Names, name => name.Key == new ColumnName(TraceFormat.VersionColumn).Key);
        foreach ((ColumnRole role, string name) in request.Columns.Where(choice => choice.Value != TraceRequest.NoColumn))
        {
            _columns[(int)role] = Named(name);
        }

        Filters = [.. request.Filters.Select(filter => (Named(filter.Column), filter))];
        Recognise(ColumnRole.Seq);
        RefuseTotals();
        RecogniseRoundTrip("latency", head.HasColumn("ping") && head.HasColumn("status"));
        Recognise(ColumnRole.Delay, ColumnRole.Rtt, ColumnRole.Arrived);
        RecogniseRoundTrip("time", head.HasColumn("ttl") || head.HasColumn("icmpseq"));
        Recognise(ColumnRole.Received, ColumnRole.Lost);
        Recognise(ColumnRole.Sent);
        Recognise(ColumnRole.Uncertainty);
        Sources = request.Columns.ContainsKey(ColumnRole.Source)
            ? Has(ColumnRole.Source) ? [this[ColumnRole.Source]] : []
            : [.. Unused.Where(column => head.Names[column].Rank(ColumnRole.Source) > 0)];
        if (Has(ColumnRole.Arrived) && !Has(ColumnRole.Sent))
        {
            throw Refusal($"{head.Label(this[ColumnRole.Arrived])} holds times of arrival, but no column has the times of "
                + "sending. Name it with --column sent=NAME, or give --column arrived=none.");
        }

        if (!Has(ColumnRole.Seq) && !ShowsLosses)
        {
            throw Refusal($"no column tells of loss or delay. {Listing} Name one with --column ROLE=NAME, where ROLE is seq, "
                + "received, lost, delay or rtt. Traces are CSV files, or the output of ping, fping or irtt.");
        }
    }

    /// <summary>The column of <see cref="TraceFormat.VersionColumn"/>.</summary>
    public int Version { get; }

    public bool IsOwnFormat => Version != None;

    /// <summary>The columns that together tell one sender or path from another.</summary>
    public int[] Sources { get; } = [];

    public (int Column, RowFilter Filter)[] Filters { get; }

    /// <summary>The column of one-way delays, round trips or times of arrival.</summary>
    public int Timing =>
        Has(ColumnRole.Delay) ? this[ColumnRole.Delay] : Has(ColumnRole.Rtt) ? this[ColumnRole.Rtt] : this[ColumnRole.Arrived];

    /// <summary>A row can say that its packet was lost.</summary>
    public bool ShowsLosses => Timing != None || Has(ColumnRole.Received) || Has(ColumnRole.Lost);

    public IEnumerable<int> Unused => Enumerable.Range(0, _head.Names.Length)
        .Where(column => !_columns.Contains(column) && !Sources.Contains(column) && column != Version);

    private string Listing =>
        $"The columns are {string.Join(", ", _head.Names.Take(20).Select((_, column) => _head.Label(column)))}.";

    public int this[ColumnRole role] => _columns[(int)role];

    public bool Has(ColumnRole role) => this[role] != None;

    private static string FlagName(ColumnRole role) => role.ToString().ToLowerInvariant();

    private int Named(string name)
    {
        string key = new ColumnName(name).Key;
        int column = Array.FindIndex(_head.Names, known => known.Text == name);
        column = column == None && key.Length > 0 ? Array.FindIndex(_head.Names, known => known.Key == key) : column;
        return column != None ? column
            : int.TryParse(name, out int position) && position >= 1 && position <= _head.Names.Length ? position - 1
            : throw Refusal($"there is no column '{name}'. {Listing} Put PATH: before a flag that is meant for one trace only.");
    }

    // The roles are rivals, the preferred one first: a table needs only one of them.
    private void Recognise(params ColumnRole[] roles)
    {
        foreach (int rank in (int[])[ColumnName.Certain, ColumnName.Hinted])
        {
            foreach (ColumnRole role in roles.Where(role => !_request.Columns.ContainsKey(role) && !roles.Any(Has)))
            {
                int[] found = [.. Unused.Where(column =>
                    _head.Names[column].Rank(role) == rank && CellsSuit(column, role, rank))];
                if (found.Length > 1 && role != ColumnRole.Sent)
                {
                    throw Refusal($"{string.Join(" and ", found.Select(_head.Label))} could each be the {FlagName(role)} column. "
                        + $"Choose with --column {FlagName(role)}=NAME, or for each path with --column "
                        + $"PATH:{FlagName(role)}=NAME.");
                }

                _columns[(int)role] = found.Length > 0 ? found[0] : None;
            }
        }
    }

    // A status of 0 means success as often as failure, so only words count; and "sent" may be a flag, not a time.
    private bool CellsSuit(int column, ColumnRole role, int rank) => role switch
    {
        ColumnRole.Received when rank == ColumnName.Hinted => HoldsStatusWords(column),
        ColumnRole.Lost => !_head.Names[column].IsTotal,
        ColumnRole.Sent => _head.Rows.Length < 3 || _head.CellsOf(column).Any(cell => new Cells(false).Flag(cell) is null),
        _ => true,
    };

    // Words that are not known still count if nothing else marks the losses, so that their rows are refused and not taken
    // for arrivals.
    private bool HoldsStatusWords(int column)
    {
        string[] words = [.. _head.CellsOf(column).Where(cell => char.IsLetter(cell[0])).Distinct()];
        var cells = new Cells(decimalComma: false);
        return words.Any(word => Cells.SaysLost(word) || cells.Flag(word) is not null)
            || (words.Length > 1 && (Timing == None || _head.CellsOf(Timing).Any(cell => cells.Number(cell) == 0)));
    }

    // PowerShell calls the round trip "Latency", and a table made from ping's output keeps the word "time".
    private void RecogniseRoundTrip(string stem, bool applies)
    {
        if (applies && Timing == None && !_request.Columns.ContainsKey(ColumnRole.Rtt))
        {
            _columns[(int)ColumnRole.Rtt] = Unused.FirstOrDefault(column => _head.Names[column].Stem == stem, None);
        }
    }

    // Beside a sequence number such a column is a running figure, and each row is still one packet.
    private void RefuseTotals()
    {
        bool numbered = _request.Columns.ContainsKey(ColumnRole.Seq)
            || (Has(ColumnRole.Seq) && _head.Names[this[ColumnRole.Seq]].Rank(ColumnRole.Seq) == ColumnName.Certain);
        bool IsACount(int column) => _request.Columns.Count == 0
            && _head.Names[column].Rank(ColumnRole.Received) + _head.Names[column].Rank(ColumnRole.Lost) == ColumnName.Certain
            && _head.CellsOf(column).Any(cell => new Cells(false).Number(cell) is > 0 and not 1);
        int total = Enumerable.Range(0, _head.Names.Length)
            .FirstOrDefault(column => _head.Names[column].IsTotal || IsACount(column), None);
        if (total != None && !numbered)
        {
            throw Refusal($"{_head.Label(total)} holds totals of many packets, which hide bursts and single delays. "
                + $"{OtherFormats.Remedy} If each row is one packet after all, say so with --column seq=NAME or --column "
                + "seq=none.");
        }
    }

    private BadInputException Refusal(string cause) => new($"'{_request.File}': {cause}");
}
