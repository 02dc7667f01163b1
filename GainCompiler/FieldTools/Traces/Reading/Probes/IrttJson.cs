using System.Text;
using System.Text.Json;
using Gainc.Design;

namespace Gainc.FieldTools.Traces.Reading.Probes;

/// <summary>The file of `irtt client -o`. It lists every packet that was sent, with times in nanoseconds.</summary>
internal static class IrttJson
{
    private static readonly JsonSerializerOptions Names = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static bool Recognises(string head) => head.Contains("\"json_format\"", StringComparison.Ordinal)
        || (head.Contains("\"round_trips\"", StringComparison.Ordinal) && head.Contains("\"seqno\"", StringComparison.Ordinal));

    public static List<TraceDraft> Read(StreamReader text, TraceRequest request)
    {
        Result result;
        try
        {
            using Stream utf8 = Encoding.CreateTranscodingStream(text.BaseStream, text.CurrentEncoding, Encoding.UTF8);
            result = JsonSerializer.Deserialize<Result>(utf8, Names);
        }
        catch (JsonException error)
        {
            throw new BadInputException($"'{request.File}', line {error.LineNumber + 1}: irtt's JSON is cut short or damaged. "
                + "Give the file as irtt wrote it.", error);
        }

        var draft = new TraceDraft(result.Config.RemoteAddress ?? "") { IsOneWayOfIrtt = request.OneWay is not null };
        (draft.IsRoundTrip, draft.TimesAreSeconds) = (!draft.IsOneWayOfIrtt, true);
        draft.Note("Read as the JSON of irtt.");
        foreach ((long number, Delays delay, Stamps stamps) in result.RoundTrips ?? [])
        {
            double? nanos = request.OneWay switch { null => delay.Rtt, Leg.Send => delay.Send, _ => delay.Receive };
            float millis = delay.Rtt is null ? Trace.Lost : (float?)(nanos / 1e6) ?? Trace.Untimed;
            draft.Rows.Add(new PacketRow(number, stamps.Client.Send.Wall / 1e9 ?? double.NaN, millis));
        }

        return request.Pick([draft], "host");
    }

    private readonly record struct Result(Settings Config, List<RoundTrip>? RoundTrips);

    private readonly record struct Settings(string? RemoteAddress);

    private readonly record struct RoundTrip(long Seqno, Delays Delay, Stamps Timestamps);

    private readonly record struct Delays(double? Rtt, double? Send, double? Receive);

    private readonly record struct Stamps(Party Client);

    private readonly record struct Party(Stamp Send);

    private readonly record struct Stamp(double? Wall);
}
