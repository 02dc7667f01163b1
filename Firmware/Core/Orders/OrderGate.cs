using System;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Orders;

/// <summary>
/// Lets an authentic order through only while it is fresh. Each answer carries a ticket, which is the node's time. An order must
/// show a recent ticket of this boot, issued after the last order that changed anything, so it can neither repeat nor undo that
/// one.
/// </summary>
internal sealed class OrderGate
{
    private readonly long _boot;
    private long _spent = -1, _spentByStart = -1;

    public OrderGate(long boot) => _boot = boot;

    public long Ticket(long now) => now > _spent ? now : _spent + 1;

    /// <param name="order">The bytes of an authentic order.</param>
    /// <param name="now">The node's clock.</param>
    public bool Admit(byte[] order, long now)
    {
        // Asking and watching are harmless to repeat. A stop yields only to a later start, so no stream of references can shut it
        // out.
        var kind = (OrderKind)order[OrderLayout.Kind];
        bool harmless = kind is OrderKind.Ask or OrderKind.Watch;
        long ticket = BitConverter.ToInt64(order, OrderLayout.Ticket);
        long spent = harmless ? -1 : kind == OrderKind.Stop ? _spentByStart : _spent;
        if (BitConverter.ToInt64(order, OrderLayout.Boot) != _boot
            || ticket <= spent || ticket > Ticket(now) || ticket < now - OrderLayout.TicketMicros)
        {
            return false;
        }

        _spent = harmless ? _spent : Ticket(now);
        _spentByStart = kind == OrderKind.Start ? _spent : _spentByStart;
        return true;
    }
}
