using System.Security.Cryptography;
using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Steering;

/// <summary>Gives orders, and repeats each until its node has answered. Not thread-safe.</summary>
internal sealed class OrderClient(IBenchLine line, byte[] key)
{
    public const long UsualPatienceMicros = 3_000_000;

    private const long RepeatMicros = 150_000;

    private readonly Dictionary<Role, (Answer Answer, long At)> _latest = [];

    public IBenchLine Line => line;

    public static long NewId() => BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long))) | 1;

    /// <returns>Null if no answer came. The order may have been carried out all the same.</returns>
    public Answer? Give(Role node, Order order, long patienceMicros = UsualPatienceMicros) =>
        Give([node], order, patienceMicros).GetValueOrDefault(node);

    /// <summary>Orders several nodes at once, so that one that is down does not hold up the others.</summary>
    /// <returns>The answers that came.</returns>
    public Dictionary<Role, Answer> Give(IReadOnlyList<Role> nodes, Order order, long patienceMicros = UsualPatienceMicros)
    {
        Dictionary<Role, Answer> answers = [];
        long id = NewId(), deadline = line.NowMicros() + patienceMicros;
        while (answers.Count < nodes.Count && line.NowMicros() < deadline)
        {
            foreach (Role node in nodes.Where(node => !answers.ContainsKey(node)))
            {
                Send(node, order, id);
            }

            // A stale answer brings a ticket, which is tried at once; but only one each round, so that copies cannot make a
            // storm.
            HashSet<Role> retried = [];
            long roundEnd = Math.Min(deadline, line.NowMicros() + RepeatMicros);
            while (answers.Count < nodes.Count && line.Receive(roundEnd) is { } datagram)
            {
                if (Answer.Read(datagram, key) is not { } answer || answer.OrderId != id || !nodes.Contains(answer.Role))
                {
                    continue;
                }

                _latest[answer.Role] = (answer, line.NowMicros());
                if (answer.Verdict != Verdict.Stale)
                {
                    answers[answer.Role] = answer;
                }
                else if (!answers.ContainsKey(answer.Role) && retried.Add(answer.Role))
                {
                    Send(answer.Role, order, id);
                }
            }
        }

        return answers;
    }

    /// <summary>Lets time pass on the line's clock.</summary>
    public void WaitUntil(long micros)
    {
        while (line.Receive(micros) is not null)
        {
        }
    }

    // A ticket that is known to be old is left out, or the node would count the order as a replay.
    private void Send(Role node, Order order, long id) => line.Send(node, order.Seal(
        id,
        _latest.TryGetValue(node, out (Answer Answer, long At) last)
            && line.NowMicros() - last.At < OrderLayout.TicketMicros * 3 / 4
            ? last.Answer
            : null,
        line.Port,
        key));
}
