using System.CommandLine;
using Gainc.Cli.Terminal;
using Gainc.Deployment.Bundles;
using Gainc.Deployment.Checking;
using Gainc.Deployment.Sites;
using Gainc.Design;
using Gainc.Design.Problems;
using Gainc.Design.Text;
using Gainc.Simulation.Hosting;
using Gainc.Simulation.Links;
using Gainc.Simulation.Rig;

namespace Gainc.Cli.Commands;

/// <summary>The flags that say what a rig runs, and what goes wrong in it.</summary>
internal sealed class RigOptions
{
    private const string DefaultKeyFile = "plant.key";

    // The clock estimate's error bound is proved up to this drift.
    private const double TrackedDriftPpm = 500;

    private readonly Option<int?> _samples = NumberOption.Whole(
        "--samples", 1, RigPlan.MaxSamples, $"Samples to run. Default: the horizon, or {RigPlan.DefaultSamples}.");

    private readonly Option<long?> _seed = NumberOption.Seed("Chooses the losses, link faults and noise.");
    private readonly Option<bool> _virtualTime =
        new("--virtual-time") { Description = "Run the same nodes with no sockets, as fast as they go." };
    private readonly Option<double?> _jitter =
        NumberOption.Between("--jitter", "MS", 0, 1e6, "Move each delay by up to this much either way.");
    private readonly Option<double?> _duplicate =
        NumberOption.Probability("--duplicate", "Deliver this share of datagrams twice.");
    private readonly Option<double?> _corrupt = NumberOption.Probability("--corrupt", "Flip a bit in this share of datagrams.");
    private readonly Option<double?> _reorder =
        NumberOption.Probability("--reorder", "Hold this share of datagrams back behind the next sample's.");
    private readonly Option<double?> _burst =
        NumberOption.Between("--burst", "SAMPLES", 1, 10_000, "Lose packets in runs of this mean length.");
    private readonly Option<double?> _fade = NumberOption.Probability("--fade", "Lose everything sent in this share of samples.");
    private readonly Option<double?> _drift =
        NumberOption.Between("--drift", "PPM", -100_000, 100_000, "Run the controller's clock this much fast.");
    private readonly Option<int?> _queue =
        NumberOption.Whole("--queue", 1, 4096, "Datagrams that can wait at a node. An ESP32 holds 6.");

    private readonly Option<string[]> _faults = new("--fault")
    {
        HelpName = "KIND@SAMPLE",
        Description = "stop-NODE, restart-NODE, stall-NODE, emergency-stop, blackout or blackout:PATH, at SAMPLE or FIRST-LAST. "
            + "NODE is controller, actuator or relay. blackout-forward and blackout-back cut one direction. Repeatable.",
    };

    private readonly Option<bool> _latch =
        new("--latch") { Description = "Stay safe after the loop is broken, instead of starting again." };

    private readonly Option<string> _safeOutput = new("--safe-output")
    {
        HelpName = "V",
        Description = "The output while the loop is open: one value, or one for each input with commas between. Default: 0.",
    };

    private readonly Option<string> _bundle = PathOption.Folder(
        "--bundle",
        "Use this bundle's table and key, and leave to boards or other processes the nodes that its site file puts there. "
            + "A real plant is rehearsed on simulated pins.");

    private readonly Option<string> _plant =
        new("--plant") { HelpName = "ADDRESS", Description = "Use the external plant that listens at this IP:PORT." };

    private readonly Option<string> _plantKey = PathOption.File(
        "--plant-key",
        $"The key shared with the external plant; made if absent. Default: the bundle's key, or {DefaultKeyFile}.");

    private readonly Option<double?> _wait = NumberOption.Between(
        "--wait", "SECONDS", 0.001, 1e6, "How long the nodes may take to get in sync. Default: 30, or 600 with external ones.");

    private readonly Option<string> _truePlant = PathOption.File(
        "--true-plant", "Simulate the plant of this problem file in place of the one that the loop is designed for.");

    private readonly ScenarioOptions _scenario;
    private readonly TraceOptions _traces;

    public RigOptions(Command command)
    {
        Option[] options =
        [
            _samples, _seed, _virtualTime, _jitter, _duplicate, _corrupt, _reorder, _burst, _fade, _drift, _queue, _faults,
            _latch, _safeOutput, _bundle, _plant, _plantKey, _wait, _truePlant,
        ];
        Array.ForEach(options, command.Add);
        _scenario = new ScenarioOptions(command);
        _traces = new TraceOptions(command);
    }

    public Bundle? OpenBundle(ParseResult arguments, Problem problem) =>
        arguments.GetValue(_bundle) is { } folder ? Bundle.Open(folder, problem) : null;

    public RigPlan Read(ParseResult arguments, Problem problem, Bundle? bundle, Reply reply)
    {
        int samples = arguments.GetValue(_samples) ?? problem.Horizon ?? RigPlan.DefaultSamples;
        RigLayout layout = ReadLayout(arguments, problem, bundle);
        var plan = new RigPlan(problem, layout, samples)
        {
            Seed = arguments.GetValue(_seed) ?? 1,
            VirtualTime = arguments.GetValue(_virtualTime),
            Links = new LinkFaults
            {
                JitterMillis = arguments.GetValue(_jitter) ?? 0,
                Duplicate = arguments.GetValue(_duplicate) ?? 0,
                Corrupt = arguments.GetValue(_corrupt) ?? 0,
                Reorder = arguments.GetValue(_reorder) ?? 0,
                BurstLength = arguments.GetValue(_burst) ?? 1,
                Fade = arguments.GetValue(_fade) ?? 0,
            },
            Replay = _traces.ReadReplay(arguments, problem, reply),
            Faults = [.. (arguments.GetValue(_faults) ?? []).Select(fault => RigFault.Parse(fault, problem, layout, samples))],
            Scenario = _scenario.Read(arguments, problem, samples),
            TruePlant = arguments.GetValue(_truePlant) is { } file ? ProblemFile.Load(file) : null,
            DriftPpm = arguments.GetValue(_drift) ?? 0,
            QueueLength = arguments.GetValue(_queue),
            WaitSeconds = arguments.GetValue(_wait),
        };
        plan.Check();
        if (bundle?.Site.Plant == PlantKind.Io)
        {
            plan = plan.OnPins(bundle.SiteOnBoards(problem));
            reply.Status("This site's plant is real, so the rig rehearses it on simulated pins. "
                + "To watch the real one, run 'gainc monitor'.");
        }

        if (Math.Abs(plan.DriftPpm) > TrackedDriftPpm)
        {
            reply.Warn(
                $"The controller tracks a drift of up to {TrackedDriftPpm} ppm. Past that, its clock error bound does not hold.");
        }

        return plan;
    }

    private static float[] ParseSafeOutput(string text, int inputs)
    {
        float[] values = [.. text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
            .Select(part => Numeral.TryParse(part, out double value) ? (float)value : float.NaN)];
        return values.All(float.IsFinite) && (values.Length == 1 || values.Length == inputs)
            ? values
            : throw new BadInputException(
                $"--safe-output takes one finite number{(inputs > 1 ? $", or {inputs} with commas between" : "")}, "
                + $"not '{text}'.");
    }

    private RigLayout ReadLayout(ParseResult arguments, Problem problem, Bundle? bundle)
    {
        string? safeOutput = arguments.GetValue(_safeOutput), keyFile = arguments.GetValue(_plantKey);
        bool latch = arguments.GetValue(_latch);
        if (bundle is not null && (latch || safeOutput is not null))
        {
            throw new BadInputException(
                "With --bundle, \"latch\" and \"safeOutput\" come from the site file's \"loop\". Set them there.");
        }

        RigLayout layout = bundle is null
            ? RigLayout.Inside(problem, latch, safeOutput is null ? null : ParseSafeOutput(safeOutput, problem.Plant.Inputs))
            : bundle.Site.Plant == PlantKind.Io ? Rehearsal.LayoutOf(bundle.Site, problem)
            : BundleRig.LayoutOf(bundle);
        string? named = arguments.GetValue(_plant);
        if ((named is null ? layout.ExternalPlant?.Address : Addresses.Parse(named, _plant.Name)) is not { } plant)
        {
            return keyFile is null
                ? layout
                : throw new BadInputException("--plant-key is for an external plant. Give --plant too, or leave it out.");
        }

        if (bundle?.Site.Plant == PlantKind.Io)
        {
            throw new BadInputException("This bundle's plant is real, so the rig rehearses it on its own model. "
                + "Leave out --plant, or set the plant's kind to \"rig\".");
        }

        // Refused here as well as by the plan, before a key file is made for nothing.
        if (arguments.GetValue(_virtualTime))
        {
            throw new BadInputException(RigPlan.NeedsRealTime);
        }

        byte[] key = keyFile is null && bundle is not null ? bundle.Key : KeyFile.ReadOrCreate(keyFile ?? DefaultKeyFile);
        return layout with { ExternalPlant = new ExternalPlantAddress(plant, key) };
    }
}
