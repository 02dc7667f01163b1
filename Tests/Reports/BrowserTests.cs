using System.Text.Json;
using System.Text.RegularExpressions;
using Gainc.Design.Model;
using Gainc.Design.Support;
using Gainc.Reports.Runs;

namespace Gainc.Reports.Tests;

[TestClass]
public sealed partial class BrowserTests
{
    private const string Markup = "<mark>\"'&amp;</title></svg><mark id=x>";

    // It goes in front of the page, since the page's own policy forbids scripts.
    private const string Probe = """
        <!DOCTYPE html><script>
        addEventListener("load", () => {
          const all = selector => [...document.querySelectorAll(selector)];
          const drawn = all("svg image").map(picture => new Promise(done => {
            const image = new Image();
            image.onload = image.onerror = () => done(image.naturalWidth);
            image.src = picture.getAttribute("xlink:href");
          }));
          const facts = {
            title: document.title,
            injected: all("mark").length,
            first: document.querySelector("header + *").className,
            captions: all("figcaption b").map(caption => caption.textContent),
            narrowest: Math.min(...all("svg").map(chart => chart.getBoundingClientRect().width)),
            overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
            links: all("[src], [href], link, iframe").length,
          };
          Promise.all(drawn).then(pictureWidths => {
            document.body.textContent = "FACTS" + encodeURIComponent(JSON.stringify({ ...facts, pictureWidths })) + " ";
          });
        });
        </script>
        """;

    [TestMethod]
    public void Report_TwelveStatesAndEightPathsNamedInMarkup_ShowsThemAsText()
    {
        using var folder = new ScratchFolder();
        DesignResult design = SampleRuns.Design(states: 12, inputs: 1, paths: 8, Markup);
        RunReport.Write(folder.PathOf("report.html"), design, SampleRuns.Noise(design.Problem, 300, Markup), Job.Silent);

        string document =
            Browser.Load(folder.Write("probed.html", Probe + File.ReadAllText(folder.PathOf("report.html"))), folder);

        JsonElement facts =
            JsonSerializer.Deserialize<JsonElement>(Uri.UnescapeDataString(Facts().Match(document).Groups[1].Value));
        string?[] captions = [.. facts.GetProperty("captions").EnumerateArray().Select(caption => caption.GetString())];
        Assert.AreEqual(Markup, facts.GetProperty("title").GetString());
        Assert.AreEqual(0, facts.GetProperty("injected").GetInt32());
        Assert.StartsWith("verdict", facts.GetProperty("first").GetString());
        Assert.Contains($"{Markup} state 11", captions);
        Assert.Contains($"Sent on {Markup} path 7", captions);
        Assert.IsGreaterThan(300, facts.GetProperty("narrowest").GetDouble());
        Assert.AreEqual(0, facts.GetProperty("overflow").GetInt32());
        Assert.AreEqual(0, facts.GetProperty("links").GetInt32());

        // Two timelines with a column for each sample, and two slices of the regions.
        CollectionAssert.AreEqual(new[] { 300, 300, 440, 440 }, facts.GetProperty("pictureWidths").Deserialize<int[]>());
    }

    [GeneratedRegex(@"FACTS(%7B\S+) ")]
    private static partial Regex Facts();
}
