using Gainc.Design.Text;

namespace Gainc.Design.Problems.Reading;

/// <summary>Reads `paths`, and the lists of path names that other keys hold.</summary>
internal sealed class PathReader
{
    private readonly List<NetworkPath> _paths = [];
    private readonly List<JsonItem> _delays = [];

    public PathReader(JsonItem list, double periodSeconds, List<string> warnings)
    {
        IReadOnlyList<JsonItem> items = list.AsList();
        if (items.Count > Problem.MaxPaths)
        {
            throw list.Error($"there are {items.Count} paths, and the limit is {Problem.MaxPaths}. Keep the best of them.");
        }

        foreach (JsonItem item in items)
        {
            JsonFields fields = Keys.Of(item, Keys.Path);
            string name = fields.Required("name", "a name for the path").Label();
            if (IndexOf(name) >= 0)
            {
                throw item.Error($"two paths are named {Spelling.Quote(name)}. Give each its own name.");
            }

            _delays.Add(fields.Required("delay", "the path's delay in samples, at least 1"));
            int delay = ReadDelay(_delays[^1], periodSeconds, warnings);
            double loss = fields.Required("loss", "the share of packets lost, from 0 to 1").Probability();
            _paths.Add(new NetworkPath(
                name, delay, loss, ReadPrice(fields.Optional("price")), ReadBurst(fields.Optional("burst"), loss)));
        }
    }

    public IReadOnlyList<NetworkPath> Paths => _paths;

    public int CountAugmentedStates(int plantStates, int inputs)
    {
        int delays = _paths.Sum(path => path.Delay);
        int states = plantStates + (inputs * delays);
        JsonItem longest = _delays[_paths.IndexOf(_paths.MaxBy(path => path.Delay)!)];
        return states <= Problem.MaxAugmentedStates
            ? states
            : throw longest.Error($"the augmented state would have {states} entries ({plantStates} of the plant, and {inputs} "
                + $"for each of {delays} samples of delay), and the limit is {Problem.MaxAugmentedStates}. "
                + "Use a longer sample period, fewer paths or a smaller plant.");
    }

    /// <summary>The mask of the paths that a list names.</summary>
    public int ReadMask(JsonItem names)
    {
        int mask = 0;
        foreach (JsonItem item in names.AsList())
        {
            string name = item.Label();
            int index = IndexOf(name);
            if (index < 0)
            {
                throw item.Error($"no path is named {Spelling.Quote(name)}. "
                    + $"{Spelling.Suggest(name, _paths.Select(path => path.Name))}");
            }

            mask = (mask & (1 << index)) == 0
                ? mask | (1 << index)
                : throw item.Error($"{Spelling.Quote(name)} is in this list twice. Keep one.");
        }

        return mask;
    }

    private int IndexOf(string name) => _paths.FindIndex(path => path.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static double ReadPrice(JsonItem? item) => item?.Number() switch
    {
        null => 0,
        >= 0 and var price => price,
        _ => throw item.Expected("a price of zero or more"),
    };

    private static double? ReadBurst(JsonItem? item, double loss)
    {
        if (item is null)
        {
            return null;
        }

        (double burst, double independent) = (item.Number(), 1 / (1 - loss));
        if (burst < independent * (1 - 1e-9))
        {
            throw item.Error(loss == 1
                ? "a path that loses everything has no bursts. Remove this key."
                : $"at this loss, independent losses already come in runs of {Numeral.Show(independent)} samples on average, "
                    + $"and {Numeral.Show(burst)} is below that. Give at least 1/(1 - loss), or remove this key for "
                    + "independent losses.");
        }

        return loss > 0 && burst > independent * (1 + 1e-9) ? burst : null;
    }

    private static int ReadDelay(JsonItem item, double periodSeconds, List<string> warnings)
    {
        double samples;
        if (Numeral.TryParseSeconds(item.Text, out double seconds) && seconds > 0)
        {
            // 150 ms / 50 ms must be 3 whichever way the division rounds.
            double ratio = seconds / periodSeconds;
            samples = Math.Max(1, Math.Ceiling(ratio * (1 - 1e-9)));
            if (samples > ratio * (1 + 1e-9))
            {
                warnings.Add(item.Locate($"{item.Text.Trim()} is {Numeral.Show(ratio)} samples. "
                    + $"A packet acts at the next whole sample, so the delay is {Numeral.Show(samples)}."));
            }
        }
        else if (!Numeral.TryParse(item.Text, out samples) || !double.IsInteger(samples) || samples < 1)
        {
            throw item.Expected("a whole number of samples, at least 1, or a time with its unit such as \"50 ms\"");
        }

        return samples < Problem.MaxAugmentedStates
            ? (int)samples
            : throw item.Error($"a delay of {Numeral.Show(samples)} samples is past the limit of {Problem.MaxAugmentedStates} "
                + "augmented states. Use a longer sample period, or give the unit if this is a time, as in \"50 ms\".");
    }
}
