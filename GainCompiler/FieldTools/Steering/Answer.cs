using Gainc.Firmware.Status;
using Gainc.Firmware.Wire;

namespace Gainc.FieldTools.Steering;

/// <summary>A node's word on one order, and how it stood afterwards.</summary>
/// <param name="Stopped">A stop order is in force at this node.</param>
/// <param name="NeedsReset">It is latched, and no order can change that.</param>
/// <param name="Reason">Why the last upload was refused or did not start; otherwise empty.</param>
internal sealed record Answer(
    long OrderId, long Boot, long Ticket, Role Role, Verdict Verdict, NodeState State, Fault Fault, uint TableId,
    uint ConfigChecksum, bool Stopped, bool NeedsReset, string Reason)
{
    /// <returns>Null unless the datagram is an answer, signed with the key.</returns>
    public static Answer? Read(ReadOnlySpan<byte> datagram, byte[] key) =>
        SignedDatagram.Open(datagram, PacketKind.Answer, key) is not { Length: AnswerLayout.Length } body ? null : new Answer(
            BitConverter.ToInt64(body, Frame.RunAt),
            BitConverter.ToInt64(body, AnswerLayout.Boot),
            BitConverter.ToInt64(body, AnswerLayout.Ticket),
            (Role)body[AnswerLayout.Role],
            (Verdict)body[AnswerLayout.Verdict],
            (NodeState)body[AnswerLayout.State],
            (Fault)body[AnswerLayout.Fault],
            BitConverter.ToUInt32(body, AnswerLayout.Table),
            BitConverter.ToUInt32(body, AnswerLayout.ConfigChecksum),
            (body[AnswerLayout.Flags] & AnswerLayout.StoppedFlag) != 0,
            (body[AnswerLayout.Flags] & AnswerLayout.NeedsResetFlag) != 0,
            string.Concat(body.Skip(AnswerLayout.Reason).Take(body[AnswerLayout.ReasonLength])
                .Select(letter => letter is >= 0x20 and < 0x7F ? (char)letter : '?')));
}
