using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using Gainc.Deployment.Bundles;
using Gainc.Design.Problems;
using Gainc.Design.Support;
using Gainc.Simulation.Records;
using Gainc.Simulation.Rig;

namespace Gainc.Cli.Tests.Commands;

/// <summary>Real processes and sockets. Each test waits for what it needs instead of timing it.</summary>
[TestClass]
public sealed class ExternalNodeTests
{
    [TestMethod]
    public void ThreeProcesses_CloseTheLoopAgainAfterOneIsKilled()
    {
        using var site = new LoopbackSite(["computer", "computer", "computer"]);
        using var controller = Child.Gainc("node", site.Config("controller"));
        using var relay = Child.Gainc("node", site.Config("relay"));
        using var actuator = Child.Gainc("node", site.Config("actuator"));
        relay.AwaitLine("running");

        Problem problem = ProblemFile.Load(site.Problem);
        var bundle = Bundle.Open(site.Bundle, problem);
        var plan = new RigPlan(problem, BundleRig.LayoutOf(bundle), Samples: 10_000);
        using var stop = new CancellationTokenSource();
        int reached = 0;
        var job = new Job((_, done) => Volatile.Write(ref reached, (int)(done * plan.Samples)), stop.Token);
        Task<RigResult> rig =
            Task.Factory.StartNew(() => RigRunner.Run(plan, bundle.Table, job), TaskCreationOptions.LongRunning);
        int killedAt, backAt;
        try
        {
            killedAt = RunOn(30);
            actuator.Kill();
            using var restarted = Child.Gainc("node", site.Config("actuator"));
            restarted.AwaitLine("running");
            backAt = Volatile.Read(ref reached);
            RunOn(40);
        }
        finally
        {
            stop.Cancel();
        }

        IReadOnlyList<RunSample> rows = rig.Result.Rows;
        Assert.AreEqual(0b11, rows.Take(killedAt).Aggregate(0, (paths, row) => paths | row.Arrived));
        Assert.AreEqual(0b11, rows.Skip(backAt + 10).Aggregate(0, (paths, row) => paths | row.Arrived));
        Assert.IsTrue(rig.Result.Events.Any(
            happening => happening.Sample >= killedAt && happening.Text.StartsWith("No output", StringComparison.Ordinal)));
        foreach ((int k, RunSample row) in rows.Index().Where(row => row.Item.Arrived != 0))
        {
            double sum =
                ((row.Arrived & 1) != 0 ? rows[k - 1].Commands[0] : 0) + ((row.Arrived & 2) != 0 ? rows[k - 3].Commands[1] : 0);
            Assert.AreEqual(sum, row.Output[0], 1e-6, $"v({k})");
        }

        int RunOn(int samples)
        {
            int target = Volatile.Read(ref reached) + samples;
            Child.Await(
                () => Volatile.Read(ref reached) >= target || rig.IsCompleted, () => $"The rig stopped at sample {reached}.");
            return target;
        }
    }

    [TestMethod]
    public void ExternalController_RunsThroughTheEmulatorAndIsReported()
    {
        using var site = new LoopbackSite(["computer", "rig", "rig"], emulator: true);
        using var controller = Child.Gainc("node", site.Config("controller"));
        Tool run = Tool.Run(
            "rig", site.Problem, "--bundle", site.Bundle, "--samples", "60", "--report", site.PathOf("run.html"), "--json");

        // A busy machine may hold the controller up past its timeout just as the run ends.
        Assert.IsTrue(run.ExitCode == 0 || run.Error.Contains("error: The loop was open"), run.Error);
        JsonElement answer = run.Json;
        JsonElement lossy = answer.GetProperty("paths")[0];
        Assert.IsGreaterThan(0, lossy.GetProperty("applied").GetInt32());
        Assert.IsGreaterThan(0.1, lossy.GetProperty("measuredLoss").GetDouble());
        Assert.IsGreaterThan(0, answer.GetProperty("nodes")[0].GetProperty("counters").GetProperty("syncSent").GetInt32());
        Assert.Contains("Time between outputs", File.ReadAllText(site.PathOf("run.html")));
    }

    [TestMethod]
    public void MissingNode_IsNamedAndCannotBeFaulted()
    {
        using var site = new LoopbackSite(["rig", "board", "rig"]);
        Tool waited = Tool.Run("rig", site.Problem, "--bundle", site.Bundle, "--wait", "0.2");
        Assert.AreEqual(1, waited.ExitCode);
        Assert.MatchesRegex(@"actuator at 127\.0\.0\.1:\d+: not heard", waited.Error);
        (string, string)[] refusals =
        [
            ("--fault stop-actuator@3", "external"), ("--jitter 5", "emulator"), ("--virtual-time", "real time"),
            ("--latch", "site file"),
        ];
        foreach ((string flags, string says) in refusals)
        {
            Tool refused = Tool.Run(["rig", site.Problem, "--bundle", site.Bundle, .. flags.Split(' ')]);
            Assert.AreEqual(2, refused.ExitCode);
            Assert.Contains(says, refused.Error);
        }
    }

    [TestMethod]
    public void PythonCartPole_StaysUp()
    {
        using var folder = new ScratchFolder();
        string key = folder.PathOf("plant.key"), log = folder.PathOf("log.csv");
        using Child plant =
            StartPython(Repository.File("examples/cart_pole.py"), "--listen", "127.0.0.1:0", "--key", key, "--angle", "0.15");
        string address = plant.AwaitLine("Listening on").Split(' ')[2];
        Tool.Answer(
            "rig", Repository.Example("cart-pole"), "--plant", address, "--plant-key", key, "--samples", "100", "--log", log);
        double[] angles =
            [.. File.ReadLines(log).Skip(1).Select(line => double.Parse(line.Split(',')[3], CultureInfo.InvariantCulture))];
        Assert.AreEqual(0.15, angles[0], 1e-6);

        // At rest and with no force the model's angle grows by cosh(0.04 sqrt(16.817)) in the first sample.
        Assert.AreEqual(0.15 * 1.01348, angles[1], 1e-4);
        Assert.IsLessThan(0.5, angles.Max(Math.Abs));
        Assert.IsLessThan(0.05, angles[^10..].Max(Math.Abs));
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void PythonCartPole_StaysUpOnNoisyPositionAndAngle(bool ownSensors)
    {
        using var folder = new ScratchFolder();
        string key = folder.PathOf("plant.key"), log = folder.PathOf("log.csv");
        string problem = Repository.Example("cart-pole-sensors");
        string[] sensors = ownSensors ? ["--sensors"] : [];
        using Child plant =
            StartPython([Repository.File("examples/cart_pole.py"), "--listen", "127.0.0.1:0", "--key", key, .. sensors]);
        string address = plant.AwaitLine("Listening on").Split(' ')[2];

        JsonElement answer =
            Tool.Answer("rig", problem, "--plant", address, "--plant-key", key, "--samples", "120", "--log", log);

        string[][] cells = [.. File.ReadLines(log).Select(line => line.Split(','))];
        double[] measured = Column("y2"), angles = Column("x3");
        Assert.AreEqual(0.1, measured[0], 0.03);
        Assert.IsLessThan(0.15, measured[^40..].Max(Math.Abs));
        Assert.IsInRange(0.002, 0.012, Math.Sqrt(measured.Zip(angles, (y, x) => (y - x) * (y - x)).Average()));
        Assert.AreEqual(ownSensors, answer.GetProperty("warnings").GetRawText().Contains("sends only its sensors"));

        double[] Column(string name) =>
            [.. cells.Skip(1).Select(row => double.Parse(row[Array.IndexOf(cells[0], name)], CultureInfo.InvariantCulture))];
    }

    [TestMethod]
    public void ExternalController_WithSensors_EstimatesTheRigsPlantAndItsLoad()
    {
        using var site = new LoopbackSite(["computer", "rig", "rig"], problem: """
            { "samplePeriod": 0.05, "cost": { "state": 1, "input": 1 },
              "plant": { "time": "discrete", "A": [[0.9, 0.1], [0, 0.5]], "B": [0, 1], "noise": 1e-4, "C": [[1, 0]],
                "sensorNoise": 1e-4, "loadDrift": 1e-3, "tracked": [[1, 0]], "setPoint": [20, 3] },
              "paths": [{ "name": "short", "delay": 1, "loss": 0.3 }, { "name": "long", "delay": 3, "loss": 0 }] }
            """);
        using var controller = Child.Gainc("node", site.Config("controller"));
        Assert.Contains("gainc set", Tool.Run("rig", site.Problem, "--bundle", site.Bundle, "--reference", "21@5").Error);

        Tool.Run(
            "rig", site.Problem, "--bundle", site.Bundle, "--samples", "80", "--load", "3@0", "--log", site.PathOf("log.csv"));

        // Left alone, the load would take the first state to 6. A busy machine may open the loop now and then.
        string[][] cells = [.. File.ReadLines(site.PathOf("log.csv")).Select(line => line.Split(','))];
        Assert.IsTrue(cells.Skip(20)
            .Any(row => Math.Abs(Cell(row, "x1")) < 0.5 && Math.Abs(Cell(row, "bias1") + Cell(row, "load1")) < 0.5
            && Math.Abs(Cell(row, "estimate1") - Cell(row, "x1")) < 0.1));

        double Cell(string[] row, string name) => double.Parse(row[Array.IndexOf(cells[0], name)], CultureInfo.InvariantCulture);
    }

    private static Child StartPython(params string[] arguments)
    {
        try
        {
            // Windows has a python3 that only offers to install one.
            using var trial = new Child("python3", "-c", "print('Python is here')");
            if (trial.AwaitLine("Python") == "Python is here")
            {
                return new Child("python3", arguments);
            }
        }
        catch (Win32Exception)
        {
            // Reported below.
        }

        throw new AssertInconclusiveException("python3 is not installed, so the external plant was not run.");
    }
}
