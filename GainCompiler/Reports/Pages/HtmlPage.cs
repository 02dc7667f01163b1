using System.Net;
using System.Text;
using Gainc.Design.Support;

namespace Gainc.Reports.Pages;

internal enum Tone
{
    Good,
    Caution,
    Bad,
}

/// <summary>A headline figure.</summary>
internal sealed record Tile(string Label, string Value, string Note = "");

/// <summary>One HTML file that needs no network and runs no script. Every string given to it is plain text.</summary>
internal sealed class HtmlPage(string title, string subtitle = "")
{
    private const int PageWidth = 1080;
    private const int ChartGutter = 36;
    private readonly StringBuilder _body = new();
    private int _charts;

    public HtmlPage Verdict(Tone tone, string headline, params IEnumerable<string> details)
    {
        (string style, string word) = tone switch
        {
            Tone.Good => ("good", "OK"),
            Tone.Caution => ("caution", "Check"),
            _ => ("bad", "Failed"),
        };
        Append($"<div class=\"verdict {style}\"><p><b>{word}</b> {Element("strong", headline)}</p>");
        return Bullets(details).Append("</div>");
    }

    public HtmlPage Tiles(params IEnumerable<Tile> tiles) => Append("<div class=\"tiles\">" + string.Concat(tiles.Select(tile =>
        $"<div>{Element("span", tile.Label)}{Element("strong", tile.Value)}{Element("small", tile.Note)}</div>")) + "</div>");

    public HtmlPage Section(string heading) => Append(Element("h2", heading));

    public HtmlPage Paragraph(string text) => Append(Element("p", text));

    /// <summary>Small print under a chart or a table.</summary>
    public HtmlPage Note(string text) => Append($"<p class=\"note\">{Escape(text)}</p>");

    public HtmlPage Bullets(IEnumerable<string> items) =>
        Elements("li", items) is { Length: > 0 } list ? Append($"<ul>{list}</ul>") : this;

    public HtmlPage Table(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) => Append(
        $"<div class=\"table\"><table><thead><tr>{Elements("th", headings)}</tr></thead><tbody>\n"
        + string.Concat(rows.Select(row => $"<tr>{Elements("td", row)}</tr>\n")) + "</tbody></table></div>");

    /// <summary>One chart fills the width; more share it in two or three columns.</summary>
    public HtmlPage Charts(params IReadOnlyList<Chart> charts)
    {
        int columns = charts.Count switch { <= 1 => 1, 2 or 4 => 2, _ => 3 };
        Append($"<div class=\"charts of{columns}\">");
        foreach (Chart chart in charts)
        {
            string legend = string.Concat(chart.Legend.Select(entry =>
                $"<span><i class=\"{entry.Mark}\" style=\"color:{Palette.Css(entry.Colour)}\"></i>{Escape(entry.Name)}</span>"));
            Append($"<figure><figcaption>{Element("b", chart.Title)}{legend}</figcaption>");
            Append($"<div class=\"y\">{Escape(chart.YLabel)}</div>");
            Append(ChartSvg.Draw(chart, (PageWidth / columns) - ChartGutter, _charts++));
            Append($"<div class=\"x\">{Escape(chart.XLabel)}</div></figure>");
        }

        return Append("</div>");
    }

    public string ToHtml()
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("page.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            {Element("title", title)}
            <style>{style.ReadToEnd()}</style></head>
            <body><header>{Element("h1", title)}{Element("p", subtitle)}</header>
            {_body}</body></html>

            """.ReplaceLineEndings("\n");
    }

    public void Save(string path) => AtomicFile.WriteText(path, ToHtml());

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Element(string tag, string text) => $"<{tag}>{Escape(text)}</{tag}>";

    private static string Elements(string tag, IEnumerable<string> texts) =>
        string.Concat(texts.Select(text => Element(tag, text)));

    private HtmlPage Append(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}
