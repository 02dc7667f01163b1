using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Design.Text;
using Gainc.FieldTools.Traces.Reading;
using Gainc.FieldTools.Traces.Reading.Probes;
using Gainc.FieldTools.Traces.Reading.Tables;

namespace Gainc.FieldTools.Traces;

/// <summary>Reads a file of any known kind into traces. Addresses in it are only ever text.</summary>
internal static class TraceFile
{
    private const int HeadLength = 1 << 16;

    /// <returns>
    /// The requested path's trace, or with no path named, one for each source. A file of one nameless source gives its own name.
    /// </returns>
    public static IReadOnlyList<Trace> Read(TraceRequest request, Job job)
    {
        List<TraceDraft> drafts = ReadDrafts(request, job);
        if (drafts.Count == 0)
        {
            throw new BadInputException(request.Filters.Count > 0
                ? $"No packet in '{request.File}' has {string.Join(" and ", request.Filters)}. Check the value; without --where "
                    + "and PATH=, gainc fit lists the file's sources."
                : $"'{request.File}' holds no packets. Check that the recording ran and that this is the right file.");
        }

        WarnOfLookAlikes(drafts);
        if (request.PathName is { } name)
        {
            return [Pick(name, drafts, request).Finish(name, request)];
        }

        string fileName = Path.GetFileNameWithoutExtension(request.File);
        return [.. drafts.OrderBy(draft => long.TryParse(draft.Source, out long number) ? number : long.MaxValue)
            .ThenBy(draft => draft.Source, StringComparer.Ordinal)
            .Select(draft => draft.Finish(draft.Source.Length > 0 ? draft.Source : fileName, request))];
    }

    private static List<TraceDraft> ReadDrafts(TraceRequest request, Job job)
    {
        try
        {
            using StreamReader file = TextFile.Open(request.File, "trace");
            char[] buffer = new char[HeadLength];
            string head = new(buffer, 0, file.ReadBlock(buffer));
            string[] lines = head.Split(["\r\n", "\r", "\n"], StringSplitOptions.None);
            lines = head.Length == HeadLength && lines.Length > 1 ? lines[..^1] : lines;
            StreamReader text = TextFile.Rewound(file);
            if (IrttJson.Recognises(head))
            {
                return IrttJson.Read(text, request);
            }

            if (OtherFormats.Name(head, request.Columns.ContainsKey(ColumnRole.Seq)) is { } other)
            {
                throw new BadInputException($"'{request.File}' is {other}. {OtherFormats.Remedy}");
            }

            return ProbeLogReader.For(lines, request) is { } probe ? probe.Read(text, job)
                : CsvHead.Find(lines, request) is not { } table ? []
                : LoopLogReader.Recognises(table) && request.Columns.Count == 0
                    ? new LoopLogReader(table, request).Read(text, job)
                : new CsvReader(new CsvLayout(table, request), request).Read(text, job);
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"The compressed trace '{request.File}' is damaged. Copy it again.", error);
        }
        catch (IOException error)
        {
            throw new BadInputException($"Cannot read the trace '{request.File}': {error.Message} Copy it to a local disk and "
                + "try again.", error);
        }
    }

    private static void WarnOfLookAlikes(List<TraceDraft> drafts)
    {
        foreach (var alike in drafts.GroupBy(draft => PlainText.Likeness(draft.Source)).Where(group => group.Count() > 1))
        {
            string names = string.Join(" and ", alike.Select(draft => Spelling.Quote(draft.Source)));
            string warning = $"{names} were read as different sources. If they are one, spell them alike.";
            alike.ToList().ForEach(draft => draft.WarnIf(true, warning));
        }
    }

    private static TraceDraft Pick(string name, List<TraceDraft> drafts, TraceRequest request)
    {
        if (drafts.Find(draft => draft.Source == name) is { } named)
        {
            return named;
        }

        // Our own files carry the problem's names, so there another name is a mistake unless the user picked the rows.
        if (drafts.Count == 1 && (!drafts[0].NamesAPath || request.Filters.Count > 0))
        {
            return drafts[0];
        }

        string sources = string.Join(", ", drafts.Take(12).Select(draft => Spelling.Quote(draft.Source)))
            + (drafts.Count > 12 ? ", ..." : "");
        throw new BadInputException($"'{request.File}' holds {(drafts.Count == 1 ? "the source" : $"{drafts.Count} sources,")} "
            + $"{sources}, and none called '{name}'. Pick one with --where "
            + $"\"{name}:{drafts[0].SourceColumn}={drafts[0].Source.Split('/')[0]}\", or leave out PATH= to take each as a "
            + "path.");
    }
}
