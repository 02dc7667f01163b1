using Gainc.Design.Text;
using Gainc.Firmware.Configuration;

namespace Gainc.Deployment.Sites;

/// <summary>
/// Reads one node's pin numbers. It refuses a pin that the board cannot use for the job, or that another job has.
/// </summary>
internal sealed class PinBook(BoardProfile? board)
{
    private readonly Dictionary<int, JsonItem> _taken = [];

    /// <summary>Null if there is none to check against.</summary>
    public BoardProfile? Board => board;

    public int Take(JsonItem item, PinUse use = PinUse.Digital)
    {
        int pin = item.Integer(0, PinLedger.MaxPin);
        if (board?.Objection(pin, use) is { } objection)
        {
            throw item.Error(objection);
        }

        return _taken.TryAdd(pin, item)
            ? pin
            : throw item.Error($"GPIO {pin} is also {_taken[pin].Key}, on line {_taken[pin].Line}. Give each job its own pin.");
    }
}
