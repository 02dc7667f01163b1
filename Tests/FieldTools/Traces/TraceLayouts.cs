using System.Globalization;

namespace Gainc.FieldTools.Tests.Traces;

/// <summary>How one tool, in one language, prints a run. A delay of NaN is a loss.</summary>
/// <param name="CodePages">Legacy encodings in which such a file is met.</param>
/// <param name="Body">The first line, if there is one, and the packets.</param>
/// <param name="Summary">Null for a file that is no console's output.</param>
/// <param name="ShowsLosses">Each loss has a line, so the count is whole without the summary.</param>
internal sealed record TraceLayout(
    string Name, int[] CodePages, Func<float[], IEnumerable<string>> Body, Func<float[], string>? Summary, bool ShowsLosses);

/// <summary>The layouts follow the tools' own format strings and message catalogues.</summary>
internal static class TraceLayouts
{
    public const string Host = "192.0.2.7";

    public static IReadOnlyList<TraceLayout> All { get; } =
    [
        Linux("en", [], "56(84) bytes of data.", "64 bytes from {0}: icmp_seq={1} ttl=64 time={2} ms",
            "{0} packets transmitted, {1} received, {2}% packet loss, time {3}ms"),
        Linux("fr", [1252], "56(84) octets de données.", "64 octets de {0}\u00A0: icmp_seq={1} ttl=64 temps={2} ms",
            "{0} paquets transmis, {1} reçus, +2 erreurs, {2}\u00A0% paquets perdus, temps {3} ms"),
        Linux("cs", [28592, 1250], "56 (84) datových bajtů.", "64 bajtů od {0}: pořadí={1} TTL=64 čas={2} ms",
            "{0} paketů odesláno, {1} přijato, {2}% ztráta paketů, čas {3} ms"),
        Linux("tr", [28599], "56(84) bayt veri.", "64 bayt, {0}'den: icmp_seq={1} ttl=64 zaman={2} ms",
            "{0} paket iletildi, {1} alındı, %{2} paket kaybı, zaman {3}ms"),
        Linux("uk", [21866, 1251], "56(84) байтів даних.", "64 байтів від {0}: icmp_seq={1} ttl=64 час={2} мс",
            "Надіслано {0} пакетів, отримано {1}, втрачено {2}% пакетів, час {3} мс", "ПІНГ"),
        Linux("ja", [51932, 932], "56(84) バイトのデータ", "64 バイト応答 送信元 {0}: icmp_seq={1} ttl=64 時間={2}ミリ秒",
            "送信パケット数 {0}, 受信パケット数 {1}, パケット損失 {2}%, 時間 {3}ミリ秒"),
        Linux("zh", [936], "56(84) 字节的数据。", "64 字节，来自 {0}: icmp_seq={1} ttl=64 时间={2} 毫秒",
            "已发送 {0} 个包， 已接收 {1} 个包, {2}% 包丢失, 耗时 {3} 毫秒"),
        Linux("ko", [949], "자료의 56(84) 바이트.", "64 바이트 ({0}에서): icmp_seq={1} ttl=64 시간={2} ms",
            "{0} 패킷이 전송됨, {1} 수신됨, {2}% 패킷 손실, 시간 {3}ms"),
        Linux("ka", [], "56 (84) ბაიტი მონაცემები.", "64 ბაიტი {0}-დან: icmp_seq ={1} ttl =64 დრო={2} მწმ",
            "გადაცემულია {0} პაკეტი, მიღებულია {1}, {2}% პაკეტი დაიკარგა, დრო {3}მწმ"),
        Numbered("BusyBox", [], $"PING {Host} ({Host}): 56 data bytes", 0, "64 bytes from {0}: seq={1} ttl=64 time={2:0.000} ms",
            null,
            "{0} packets transmitted, {1} packets received, {2:0}% packet loss\nround-trip min/avg/max = 1.2/3.4/5.6 ms"),
        Numbered("macOS", [], $"PING {Host} ({Host}): 56 data bytes", 0,
            "64 bytes from {0}: icmp_seq={1} ttl=64 time={2:0.000} ms",
            "Request timeout for icmp_seq {1}", "{0} packets transmitted, {1} packets received, {2:0.0}% packet loss"),
        Numbered("ESP-IDF", [], "I (5120) wifi:pm start, type: 1", 1, "64 bytes from {0} icmp_seq={1} ttl=64 time={2} ms",
            "From {0} icmp_seq={1} timeout", "{0} packets transmitted, {1} received, {2:0}% packet loss, time 176ms"),
        Numbered("fping", [], "", 0, "[1700000010.81410] {0} : [{1}], 64 bytes, {2:0.00} ms (9.10 avg, 25% loss)",
            "[1700000010.81410] {0} : [{1}], timed out (NaN avg, 100% loss)", $"{Host} : xmt/rcv/%loss = {{0}}/{{1}}/{{2:0}}%"),
        Numbered("irtt", [1252, 437], $"[Connecting] connecting to {Host}\n[{Host}:2112] [Connected] connection established", 0,
            "seq={1} rtt={2}ms rd=600µs sd=1.1ms ipdv=n/a", null,
            "   RTT  11.93ms  20.88ms\n   duration: 1m0s (wait 241.5ms)\n   packets sent/received: {0}/{1} ({2:0.00}% loss)\n"
                + " server packets received: {1}/{0} (0.53%/0.03% loss up/down)\n  bytes sent/received: 515312/512388"),
        Windows("en", [], "Pinging {0} with 32 bytes of data:", "Reply from {0}: bytes=32 time={2}ms TTL=64",
            "Request timed out.|Reply from 192.0.2.1: Destination host unreachable.", "Ping statistics for {2}:\n"
                + "    Packets: Sent = {0}, Received = {1}, Lost = {3} (25% loss),\nApproximate round trip times in "
                + "milli-seconds:\n"
                + "    Minimum = 0ms, Maximum = 38ms, Average = 9ms"),
        Windows("de, IPv6", [850, 1252], "Ping wird ausgeführt für rig [2001:db8::7] mit 32 Bytes Daten:",
            "Antwort von 2001:db8::7: Zeit={2}ms", "Zeitüberschreitung der Anforderung.|Allgemeiner Fehler.",
            "Ping-Statistik für 2001:db8::7:\n    Pakete: Gesendet = {0}, Empfangen = {1}, Verloren = {3}\n    (25% Verlust),\n"
                + "Ca. Zeitangaben in Millisek.:\n    Minimum = 4ms, Maximum = 18ms, Mittelwert = 12ms"),
        Windows("fr", [850], "Envoi d'une requête 'Ping'  {0} avec 32 octets de données\u00A0:",
            "Réponse de {0}\u00A0: octets=32 temps={2} ms TTL=58", "Délai d'attente de la demande dépassé.",
            "Statistiques Ping pour {2}:\n    Paquets\u00A0: envoyés = {0}, reçus = {1}, perdus = {3} (perte 25%),"),
        Windows("ru", [866, 1251], "Обмен пакетами с {0} по с 32 байтами данных:",
            "Ответ от {0}: число байт=32 время={2}мс TTL=55",
            "Превышен интервал ожидания для запроса.|Ответ от 192.0.2.1: Заданный узел недоступен.",
            "Статистика Ping для {2}:\n    Пакетов: отправлено = {0}, получено = {1}, потеряно = {3}\n    (25% потерь)"),
        Windows("zh-CN", [936], "正在 Ping {0} 具有 32 字节的数据:", "来自 {0} 的回复: 字节=32 时间={2}ms TTL=255",
            "请求超时。|来自 192.0.2.1 的回复: 无法访问目标主机。", "{2} 的 Ping 统计信息:\n    数据包: 已发送 = {0}，已接收 = {1}，丢失 = {3} (25% 丢失)，"),
        Windows("zh-TW", [950], "Ping {0} (使用 32 位元組的資料):", "回覆自 {0}: 位元組=32 時間={2}ms TTL=54", "要求等候逾時。|一般失敗。",
            "{2} 的 Ping 統計資料:\n    封包: 已傳送 = {0}，已收到 = {1}, 已遺失 = {3} (25% 遺失)，"),
        Windows("ja", [932], "rig [{0}]に ping を送信しています 32 バイトのデータ:", "{0} からの応答: バイト数 =32 時間 ={2}ms TTL=58",
            "要求がタイムアウトしました。|192.0.2.1 からの応答: 宛先ホストに到達できません。",
            "{2} の ping 統計:\n    パケット数: 送信 = {0}、受信 = {1}、損失 = {3} (25% の損失)、\nラウンド トリップの概算時間 (ミリ秒):"),
        Windows("ko", [949], "Ping {0} 32바이트 데이터 사용:", "{0}의 응답: 바이트=32 시간={2}ms TTL=58", "요청 시간이 만료되었습니다.",
            "{2}에 대한 Ping 통계:\n    패킷: 보냄 = {0}, 받음 = {1}, 손실 = {3} (25% 손실),"),
        File("fping -q -C", "", (_, _) => "", delays =>
            $"{Host} : {string.Join(' ', delays.Select(ms => float.IsNaN(ms) ? "-" : $"{ms:0.00}"))}"),
        File("irtt JSON", """{ "version": { "irtt": "0.9.1", "json_format": 1 }, "config": { "remote_address": "rig:2112" }, "round_trips": [""",
            (k, ms) => $$"""{{(k > 0 ? "," : "")}} { "seqno": {{k}}, "lost": "{{(float.IsNaN(ms) ? "true_up" : "false")}}", "timestamps": """
                + $$"""{ "client": { "receive": {}, "send": { "wall": {{1700000000_000000000 + (k * 50_000_000L)}} } } }, "delay": """
                + (float.IsNaN(ms) ? "{} }" : $$"""{ "receive": 600000, "rtt": {{(long)ms * 1_000_000}}, "send": 1100000 } }"""),
            _ => "] }"),
        File("gainc", "path,seq,sent_ms,delay_ms,clock_uncertainty_ms,gainc_trace", (k, ms) =>
            $"a,{k},{50 * k},{Cell(ms)},0.4,1"),
        File("PowerShell", "#TYPE PingStatus\n\"Ping\",\"Source\",\"Destination\",\"Latency\",\"Status\"", (k, ms) =>
            $"\"{k + 1}\",\"pc\",\"{Host}\"," + (float.IsNaN(ms) ? $"\"0\",\"{(k % 2 == 0 ? "TimedOut" : "TtlExpired")}\""
                : $"\"{ms}\",\"Success\"")),
        File("Excel", "Messung für Pumpe 2\n\nTime;Latency (ms)", (k, ms) =>
            $"{45321.5 + (k / 86_400.0):0.00000000};{Cell(ms)}".Replace('.', ',')),
        File("address", Host, (_, ms) => float.IsNaN(ms) ? "timeout" : $"{ms}"),
    ];

    private static string Cell(float millis) => float.IsNaN(millis) ? "" : $"{millis}";

    private static string Fill(string format, params object[] values) =>
        string.Format(CultureInfo.InvariantCulture, format, values);

    private static TraceLayout Linux(string language, int[] codePages, string size, string reply, string summary,
        string ping = "PING") =>
        Numbered($"Linux {language}", codePages, $"{ping} {Host} ({Host}) {size}", 1, reply, null,
            $"--- {Host} ping ---\n{summary}\nrtt min/avg/max/mdev = 1.000/2.000/3.000/0.500 ms");

    private static TraceLayout Numbered(string name, int[] codePages, string start, int first, string reply, string? failure,
        string summary) => new(
        name,
        codePages,
        delays => delays.Select((ms, k) => (float.IsNaN(ms) ? failure : reply) is { } line ? Fill(line, Host, first + k, ms)
            : null)
            .OfType<string>().Prepend(start),
        delays => Fill($"\n{summary}", delays.Length, delays.Count(float.IsFinite),
            Math.Round(100.0 * delays.Count(float.IsNaN) / delays.Length, 4), 1000 * (delays.Length - 1)),
        failure is not null);

    private static TraceLayout Windows(string language, int[] codePages, string start, string reply, string failures,
        string summary)
    {
        string[] sentences = failures.Split('|');
        IEnumerable<string> Packets(float[] delays) =>
            delays.Select((ms, k) => float.IsNaN(ms) ? sentences[k % sentences.Length] : Fill(reply, Host, k, ms));

        // A router's error counts as received.
        string Summary(int sent, int received) => Fill($"\n{summary}", sent, received, Host, sent - received);
        return new(
            $"Windows {language}",
            codePages,
            delays => Packets(delays).Prepend(Fill($"\n{start}", Host)),
            delays => Summary(delays.Length, Packets(delays).Count(line => line.Any(char.IsAsciiDigit))),
            ShowsLosses: true);
    }

    private static TraceLayout File(string name, string head, Func<int, float, string> row, Func<float[], string>? tail = null) =>
        new(name, [1252], delays =>
            [head, .. delays.Select((ms, k) => row(k, ms)), tail?.Invoke(delays) ?? ""], null, ShowsLosses: true);
}
