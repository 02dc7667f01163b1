using Gainc.Design.Model;
using Gainc.Design.Support;
using Gainc.Firmware.Nodes;
using Gainc.Firmware.Sync;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Design.Sampling;

/// <summary>The packets that a running loop puts on its paths in a sample, on average, at the default syncEvery.</summary>
/// <param name="Commands">Those that the law sends.</param>
/// <param name="Others">The controller's requests and beats, and the actuator's receipts.</param>
internal readonly record struct Airtime(double Commands, double Others)
{
    private const int Samples = 20_000, RunLength = 2500;
    private const int Period = 1000;

    public double Total => Commands + Others;

    /// <summary>Simulates the loop, with the firmware's own <see cref="SyncSchedule"/> deciding what else is sent.</summary>
    public static Airtime Of(DesignResult design, Job job)
    {
        var program = new SampleProgram(new Loop(design.Problem), design.Law);
        int length = design.Problem.Horizon ?? RunLength, runs = Math.Max(1, Samples / length);
        (double commands, double others) = (0, 0);
        for (int run = 0; run < runs; run++)
        {
            (int sent, int besides) = Count(program, run, length, job);
            (commands, others) = (commands + sent, others + besides);
        }

        return new Airtime(commands / runs / length, others / runs / length);
    }

    private static (int Commands, int Others) Count(SampleProgram program, int index, int length, Job job)
    {
        (int[] delays, int beat) = (program.Delays, program.Law!.Detection?.Beat ?? 0);
        var table = new TableHeader(0, Period, 0, delays, [], [], [], []) { Beat = beat };
        var schedule = new SyncSchedule(table, NodeSettings.DefaultSyncEvery, offersReceipts: true);
        byte[] receipt = new byte[ReceiptLayout.Length(delays.Length)];
        Array.ForEach([.. Enumerable.Range(0, delays.Length)], path => schedule.HearReceipt(path, 0, receipt));

        // Packets on their way, by the sample at which they arrive. Each names the sample of a packet of the controller's.
        PriorityQueue<(int Path, int SentAt, bool Asks), int> ahead = new(), back = new();
        (var run, SampledLaw[] laws) = (new SampledRun(program, seed: 1, index), PolicyEvaluator.Of(program.Law));
        (int commands, int others, int newest) = (0, 0, 0);
        for (int k = 0; k < length; k++)
        {
            job.Step();
            run.Advance(laws);
            while (back.TryPeek(out var answer, out int due) && due <= k)
            {
                back.Dequeue();
                if (LossLaw.Has(run.ArrivedBack, answer.Path))
                {
                    schedule.HearReceipt(answer.Path, (long)answer.SentAt * Period, receipt);
                    schedule.Acknowledged = Math.Max(schedule.Acknowledged, (long)answer.SentAt * Period);
                }
            }

            int answered = beat > 0 && k % beat == 0 ? table.AllPaths : 0;
            while (ahead.TryPeek(out var packet, out int due) && due <= k)
            {
                ahead.Dequeue();
                if (LossLaw.Has(run.Stepper.Arrived!.Value, packet.Path))
                {
                    (newest, answered) = (Math.Max(newest, packet.SentAt), answered | (packet.Asks ? 1 << packet.Path : 0));
                }
            }

            int commanded = run.Stepper.Sent, requested = schedule.Tick((long)k * Period, commanded);
            int asking = schedule.Send(commanded | requested, (long)k * Period);
            for (int path = 0; path < delays.Length; path++)
            {
                if (LossLaw.Has(commanded | requested, path))
                {
                    ahead.Enqueue((path, k, LossLaw.Has(asking, path)), k + delays[path]);
                }

                // A packet is answered as it arrives, which is during the sample before it is due.
                if (LossLaw.Has(answered, path))
                {
                    back.Enqueue((path, newest, false), k + Math.Max(1, delays[path] - 1));
                }
            }

            (commands, others) = (commands + int.PopCount(commanded), others + int.PopCount(requested) + int.PopCount(answered));
        }

        return (commands, others);
    }
}
