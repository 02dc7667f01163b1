namespace Gainc.FieldTools.Traces.Reading.Probes;

/// <summary>
/// Sorts into hosts and runs the lines of the probes that number their packets: fping, irtt, and all pings but Windows's.
/// </summary>
internal sealed class NumberedProbeReader(TraceRequest request) : ProbeLogReader(request)
{
    // fping interleaves its hosts, so each has a run open. The other tools have one, under no name.
    private readonly Dictionary<string, ProbeRun> _runs = [];
    private ProbeLine? _line;
    private bool _isIrtt;

    protected override bool TakeReply(string text)
    {
        _line = ProbeLine.Parse(text, Request.OneWay switch { null => "rtt", Leg.Send => "sd", _ => "rd" });
        return _line is ProbeLine.Packet { Millis: < Trace.Untimed } && TakeOther(text);
    }

    protected override bool TakeOther(string text)
    {
        ProbeRun? open = _line is not null && _runs.GetValueOrDefault(KeyOf(_line)) is { IsSummed: false } run ? run : null;
        switch (_line)
        {
            case ProbeLine.Start start:
                Begin(start, start.FirstNumber);
                break;
            case ProbeLine.Packet packet:
                (open is not null && open.Continues(packet) ? open : Begin(packet)).Add(packet);
                break;
            case ProbeLine.Summary summary:
                ProbeRun summed = open ?? Begin(summary);
                foreach ((int number, float millis) in (open is null ? summary.Millis : []).Index())
                {
                    summed.Add(new ProbeLine.Packet(number, millis, double.NaN));
                }

                summed.Confirm(summary);
                break;
        }

        // irtt follows its packets with a page of statistics.
        return _line is not null || (_isIrtt && !text.Contains("seq=", StringComparison.Ordinal));
    }

    protected override void Doubt(UnreadLine line) =>
        _runs.Values.Where(_ => ProbeText.HasFigures(line.Text)).ToList().ForEach(run => run.Unread ??= line);

    protected override void End() => _runs.Values.ToList().ForEach(run => run.End());

    private static string KeyOf(ProbeLine line) => line.Tool == ProbeLine.Fping ? line.Host! : "";

    private ProbeRun Begin(ProbeLine line, long? firstNumber = null)
    {
        ProbeRun? earlier = _runs.GetValueOrDefault(KeyOf(line));
        earlier?.End();
        _isIrtt = line.Tool == ProbeLine.Irtt;
        TraceDraft draft = DraftFor(line.Host ?? earlier?.Draft.Source ?? "", line.Tool);
        return _runs[KeyOf(line)] = new ProbeRun(draft, Request.File, firstNumber);
    }
}
