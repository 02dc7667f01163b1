using Gainc.Design;
using Gainc.Design.Support;
using Gainc.Design.Text;
using Gainc.FieldTools.Traces.Reading;

namespace Gainc.FieldTools.Traces;

/// <summary>Reads a file of any known kind into traces. Addresses in it are only ever text.</summary>
internal static class TraceFile
{
    /// <returns>
    /// The requested path's trace, or with no path named, one for each source. A file of one nameless source gives its own name.
    /// </returns>
    public static IReadOnlyList<Trace> Read(TraceRequest request, Job job)
    {
        (List<TraceDraft> drafts, bool ownFormat) = ReadDrafts(request, job);
        if (drafts.Count == 0)
        {
            throw new BadInputException(request.Filters.Count > 0
                ? $"No packet in '{request.File}' has {string.Join(" and ", request.Filters)}. Check the value; "
                    + "without --where and PATH=, gainc fit lists the file's sources."
                : $"'{request.File}' holds no packets. Check that the recording ran and that this is the right file.");
        }

        WarnOfLookAlikes(drafts);
        if (request.PathName is { } name)
        {
            return [Pick(name, drafts, ownFormat, request).Finish(name, request)];
        }

        string fileName = Path.GetFileNameWithoutExtension(request.File);
        return [.. drafts.OrderBy(draft => long.TryParse(draft.Source, out long number) ? number : long.MaxValue)
            .ThenBy(draft => draft.Source, StringComparer.Ordinal)
            .Select(draft => draft.Finish(draft.Source.Length > 0 ? draft.Source : fileName, request))];
    }

    private static (List<TraceDraft> Drafts, bool OwnFormat) ReadDrafts(TraceRequest request, Job job)
    {
        try
        {
            using TextReader file = TextFile.Open(request.File, "trace");
            using var text = new PeekedText(file);
            if (PingReader.Recognises(text.FirstLines))
            {
                return (PingReader.Read(text, request, job), false);
            }

            if (CsvHead.Find(text.FirstLines, request) is not { } head)
            {
                return ([], false);
            }

            var layout = new CsvLayout(head, request);
            return (new CsvReader(layout, request).Read(text, job), layout.Columns.IsOwnFormat);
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
            alike.ToList().ForEach(draft => draft.Warnings.Add(warning));
        }
    }

    private static TraceDraft Pick(string name, List<TraceDraft> drafts, bool ownFormat, TraceRequest request)
    {
        if (drafts.Find(draft => draft.Source == name) is { } named)
        {
            return named;
        }

        // Our own files carry the problem's names, so there another name is a mistake unless the user picked the rows.
        if (drafts.Count == 1 && (!ownFormat || request.Filters.Count > 0))
        {
            return drafts[0];
        }

        string sources = string.Join(", ", drafts.Take(12).Select(draft => Spelling.Quote(draft.Source)))
            + (drafts.Count > 12 ? ", ..." : "");
        throw new BadInputException($"'{request.File}' holds {(drafts.Count == 1 ? "the source" : $"{drafts.Count} sources,")} "
            + $"{sources}, "
            + $"and none called '{name}'. Pick one with --where \"{name}:{drafts[0].SourceColumn}={drafts[0].Source.Split('/')[0]}\", "
            + "or leave out PATH= to take each as a path.");
    }
}
