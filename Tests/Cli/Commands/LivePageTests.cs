using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using PuppeteerSharp;

namespace Gainc.Cli.Tests.Commands;

[TestClass]
public sealed class LivePageTests
{
    // Where the first chart's measured trace is at its oldest and its newest end, as shares of the height from the top.
    private const string TraceEnds = """
        () => {
          const canvas = document.querySelector("canvas"), { width, height } = canvas;
          const pixels = canvas.getContext("2d").getImageData(0, 0, width, height).data, found = [];
          for (let x = 0; x < width; x++) {
            for (let y = 0; y < height; y++) {
              const [red, green, blue, alpha] = pixels.subarray(4 * (y * width + x));
              if (alpha > 100 && red < 30 && Math.abs(green - 114) < 25 && blue > 150) { found.push(y / height); }
            }
          }
          return [found[0], found.at(-1)];
        }
        """;

    public TestContext TestContext { get; set; } = null!;

    [TestMethod]
    public async Task Page_InABrowser_MovesTheReferenceShowsThePlantFollowAndStopsTheLoop()
    {
        var launch = new LaunchOptions { ExecutablePath = Chromium.Find(), Args = Chromium.Flags, Timeout = 120_000 };
        using var motor = new LiveMotor();
        await using IBrowser browser = await Puppeteer.LaunchAsync(launch);
        IPage page = await browser.NewPageAsync();
        List<string> requests = [], errors = [];
        page.DefaultTimeout = page.DefaultNavigationTimeout = 120_000;
        page.Request += (_, sent) => requests.Add(sent.Request.Url);
        page.PageError += (_, error) => errors.Add(error.Message);
        await page.SetViewportAsync(new ViewPortOptions { Width = 1200, Height = 800 });
        await page.GoToAsync(motor.Url);
        await Shows("#loop", "Running");
        await Shows("#paths", "delivering");
        Assert.AreEqual(LiveMotor.Name, await page.EvaluateExpressionAsync<string>("document.querySelector('h1').textContent"));

        await page.ClickAsync("#targets input", new PuppeteerSharp.Input.ClickOptions { Count = 3 });
        await page.TypeAsync("#targets input", "2");
        await page.ClickAsync("#send");
        await Shows("#outcome", "has taken the reference");
        await page.WaitForExpressionAsync("Math.abs(document.querySelector('figure output').textContent - 2) < 0.03");
        double[] ends = await page.EvaluateFunctionAsync<double[]>(TraceEnds);
        Assert.IsTrue(ends[0] > 0.7 && ends[1] < 0.3, $"The trace runs from {ends[0]} to {ends[1]}.");

        // On a phone, scrolled to the end: nothing sticks out, and the stop is still under the thumb.
        await page.SetViewportAsync(new ViewPortOptions { Width = 360, Height = 640 });
        Assert.IsTrue(await page.EvaluateExpressionAsync<bool>(
            "scrollTo(0, 1e5), document.documentElement.scrollWidth <= innerWidth && "
                + "document.querySelector('#stop').getBoundingClientRect().top >= 0"));
        await page.ClickAsync("#stop");
        await Shows("#loop", "Stopped");
        await Shows("#notices", "fault 22 Stopped");
        Assert.IsTrue(Tool.Answer("set", motor.Site.Bundle).GetProperty("nodes").EnumerateArray().All(
            node => node.GetProperty("stopped").GetBoolean()));

        motor.Monitor.Kill();
        await Shows("#loop", "No monitor");
        await page.CloseAsync();
        Assert.IsEmpty(errors, string.Join('\n', errors));
        Assert.IsTrue(requests.All(
            url => url.StartsWith(motor.Url, StringComparison.Ordinal) || url.StartsWith("data:", StringComparison.Ordinal)));

        Task Shows(string selector, string text) =>
            page.WaitForFunctionAsync(
                "(selector, text) => document.querySelector(selector).textContent.includes(text)", selector, text);
    }

    [TestMethod]
    public async Task Server_ObeysOnlyItsOwnPageAndNeverShowsTheKey()
    {
        using var motor = new LiveMotor();
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        var page = new Uri(motor.Url);
        string origin = page.GetLeftPart(UriPartial.Authority);
        string key = File.ReadAllText(Path.Combine(motor.Site.Bundle, "key.txt")).Trim();
        Assert.MatchesRegex(@"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/$", motor.Url);
        foreach (string file in new[] { "", "live.js", "plot.js", "live.css", "news" })
        {
            Assert.DoesNotContain(key, await client.GetStringAsync(
                motor.Url + file, TestContext.CancellationToken), StringComparison.OrdinalIgnoreCase);
            Assert.AreEqual(HttpStatusCode.Forbidden, (await Send(HttpMethod.Get, $"{origin}/{file}", from: null)).StatusCode);
        }

        (string Url, string? From, string? Host)[] strangers =
        [
            ($"{origin}/stop", origin, null),
            ($"{origin}/{new string('0', 32)}/stop", origin, null),
            ($"{motor.Url}stop", null, null),
            ($"{motor.Url}stop", "null", null),
            ($"{motor.Url}stop", "http://127.0.0.1:1", null),
            ($"{motor.Url}stop", "http://other.example", null),
            ($"{motor.Url}stop", $"http://other.example:{page.Port}", $"other.example:{page.Port}"),
        ];
        foreach ((string url, string? from, string? host) in strangers)
        {
            Assert.AreEqual(
                HttpStatusCode.Forbidden, (await Send(HttpMethod.Post, url, from, host)).StatusCode, $"{url} from {from}");
        }

        Assert.AreEqual(HttpStatusCode.MethodNotAllowed, (await Send(HttpMethod.Get, $"{motor.Url}stop", origin)).StatusCode);
        string[] refused =
            ["{}", "[", """{"values": [3.5]}""", """{"values": [1, 1]}""", """{"values": [1], "rampSeconds": -1}"""];
        foreach (string body in refused)
        {
            HttpResponseMessage response = await Send(HttpMethod.Post, $"{motor.Url}reference", origin, body: body);
            Assert.AreEqual(HttpStatusCode.BadRequest, response.StatusCode, body);
        }

        JsonElement news = await client.GetFromJsonAsync<JsonElement>($"{motor.Url}news", TestContext.CancellationToken);
        Assert.AreEqual("Running", news.GetProperty("loop").GetProperty("text").GetString());
        Assert.AreEqual(HttpStatusCode.OK, (await Send(HttpMethod.Post, $"{motor.Url}stop", origin)).StatusCode);

        async Task<HttpResponseMessage> Send(HttpMethod method, string url, string? from, string? host = null, string body = "{}")
        {
            using var request =
                new HttpRequestMessage(method, url) { Content = new StringContent(body, Encoding.UTF8, "application/json") };
            request.Headers.Host = host;
            if (from is not null)
            {
                request.Headers.Add("Origin", from);
            }

            return await client.SendAsync(request, TestContext.CancellationToken);
        }
    }
}
