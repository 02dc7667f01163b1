using System.Net;
using System.Security.Cryptography;
using System.Text;
using Gainc.Design;
using Gainc.FieldTools.Live;
using Gainc.FieldTools.Steering;
using Gainc.Firmware.Configuration;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Gainc.Cli.Web;

/// <summary>
/// Serves the live page to this computer alone. The page can move a plant, so each request must carry the token of its address
/// and name this server as its host, and each order must come from the page itself. The key never leaves this process.
/// </summary>
internal sealed class LiveServer : IDisposable
{
    private const int MostBodyBytes = 16 * 1024;

    private static readonly (string Route, string File, string Type)[] Files =
    [
        ("/", "live.html", "text/html"),
        ("/live.css", "live.css", "text/css"),
        ("/live.js", "live.js", "text/javascript"),
        ("/plot.js", "plot.js", "text/javascript"),
    ];

    private readonly string _token = RandomNumberGenerator.GetHexString(32, lowercase: true);
    private readonly WebApplication _server;
    private readonly LiveBoard _board;
    private readonly UdpAddress _monitor;

    /// <param name="board">What the page shows.</param>
    /// <param name="monitor">Where the monitor listens. Orders leave from that address.</param>
    /// <param name="port">0 takes any free port.</param>
    public LiveServer(LiveBoard board, UdpAddress monitor, int port)
    {
        (_board, _monitor) = (board, monitor);

        // The empty builder reads no settings file or environment variable, any of which could open the server to the network.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, port);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MostBodyBytes;
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CommandLifetime>();
        _server = builder.Build();
        _server.Use(Guard);
        Map(_server.MapGroup(_token));
        try
        {
            _server.Start();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            ((IDisposable)_server).Dispose();
            throw new CheckFailedException(
                $"The page cannot be served on port {port}: another program has it, or it needs more rights. Choose "
                    + "another --port.", error);
        }

        Url = $"{_server.Urls.Single()}/{_token}/";
    }

    /// <summary>The page's address, token included.</summary>
    public string Url { get; }

    public void Dispose()
    {
        // An order that is under way, which may be a stop, is given the time to finish.
        using var patience = new CancellationTokenSource(TimeSpan.FromMicroseconds(OrderClient.UsualPatienceMicros));
        _server.StopAsync(patience.Token).GetAwaiter().GetResult();
        ((IDisposable)_server).Dispose();
    }

    private static string Text(string file)
    {
        using var reader = new StreamReader(typeof(LiveServer).Assembly.GetManifestResourceStream(file)!);
        return reader.ReadToEnd();
    }

    private void Map(RouteGroupBuilder routes)
    {
        foreach ((string route, string file, string type) in Files)
        {
            routes.MapGet(route, () => Results.Text(Text(file), type, Encoding.UTF8));
        }

        routes.MapGet("/news", (string? edition, long? after) => Results.Json(_board.News(edition, after ?? -1)));
        routes.MapPost("/stop", () => Order(
            remote => remote.Stop(), "Both nodes have stopped. The output is safe until a start."));
        routes.MapPost("/start", () => Order(remote => remote.Start(), "Both nodes have taken the start."));
        routes.MapPost("/reference", (ReferenceOrder order) => Order(
            remote => remote.SetReference(
                order.Values ?? [],
                order.RampSeconds is >= 0 and <= LoopRemote.LongestRampSeconds ? order.RampSeconds : throw new BadInputException(
                    $"The ramp must be from 0 to {LoopRemote.LongestRampSeconds:N0} seconds.")),
            "The controller has taken the reference."));
    }

    // Each order has its own socket and thread, so a stop never waits behind another.
    private Task<IResult> Order(Action<LoopRemote> give, string done) => Task.Factory.StartNew(
        () =>
        {
            try
            {
                using UdpBenchLine line = _board.Bundle.OpenLine(_monitor);
                give(new LoopRemote(_board.Bundle, line));
                return Results.Json(new { message = done });
            }
            catch (Exception error) when (error is BadInputException or CheckFailedException)
            {
                int status = error is BadInputException ? StatusCodes.Status400BadRequest : StatusCodes.Status409Conflict;
                return Results.Json(new { message = error.Message }, statusCode: status);
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private Task Guard(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
            + "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";

        // Another site's name can be pointed at 127.0.0.1, but its pages then send that name as the host.
        bool ownHost = request.Host.Host is "127.0.0.1" or "localhost"
            && (request.Host.Port ?? 80) == context.Connection.LocalPort;
        bool ownOrigin = request.Headers.Origin == $"http://{request.Host}"
            || (request.Headers.Origin.Count == 0 && HttpMethods.IsGet(request.Method));
        string[] segments = (request.Path.Value ?? "").Split('/');
        bool hasToken = segments.Length > 1
            && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(segments[1]), Encoding.UTF8.GetBytes(_token));
        return !(ownHost && ownOrigin && hasToken)
            ? Results.Text("Open the whole address that the monitor printed.", statusCode: StatusCodes.Status403Forbidden)
                .ExecuteAsync(context)
            : segments.Length == 2 ? Results.LocalRedirect($"/{_token}/").ExecuteAsync(context)
            : next(context);
    }

    private sealed record ReferenceOrder(double[]? Values, double RampSeconds);

    /// <summary>Leaves Ctrl+C to the command, which has files to finish.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
