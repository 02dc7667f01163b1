namespace Gainc.Design.Text;

/// <summary>The members of an object whose keys are all known and none repeated. Keys match in any case.</summary>
internal sealed class JsonFields
{
    private readonly Dictionary<string, JsonItem> _members = [];

    /// <param name="advise">Better advice on an unknown key than its nearest spelling, or null where there is none.</param>
    public JsonFields(JsonItem owner, IReadOnlyList<string> keys, Func<string, string?>? advise = null)
    {
        Owner = owner.Kind == JsonKind.Object
            ? owner
            : throw owner.Expected($"an object in braces, with the keys {string.Join(", ", keys)}");
        foreach (JsonItem member in owner.Items.Where(member => !IsComment(member.Name)))
        {
            string key = keys.FirstOrDefault(key => Spelling.Same(key, member.Name))
                ?? throw member.Error(advise?.Invoke(member.Name) ?? $"unknown key. {Spelling.Suggest(member.Name, keys)}");
            if (!_members.TryAdd(key, member))
            {
                throw member.Error($"this key is also on line {_members[key].Line}. Keep one of the two.");
            }
        }
    }

    public JsonItem Owner { get; }

    /// <summary>The member as written, even if it is null or [].</summary>
    public JsonItem? Written(string key) => _members.GetValueOrDefault(key);

    public JsonItem? Optional(string key) => Written(key) is { IsUnset: false } member ? member : null;

    /// <param name="meaning">What to give, for the refusal.</param>
    public JsonItem Required(string key, string meaning) =>
        Optional(key) ?? throw Written(key)?.Expected(meaning) ?? Owner.Error($"the key '{key}' is missing. Give {meaning}.");

    /// <summary>Refuses a `version` that this release cannot read. An absent one means 1.</summary>
    public void CheckVersion(int newest) => CheckVersion(Owner, newest);

    /// <summary>The same, before any key is checked: a later version's new keys are no spelling mistakes.</summary>
    public static void CheckVersion(JsonItem root, int newest)
    {
        JsonItem? version = root.Items.FirstOrDefault(member => Spelling.Same(member.Name, "version") && !member.IsUnset);
        if (version is not null && version.Integer(1, int.MaxValue) > newest)
        {
            throw version.Error($"this file is in format {version.Text}, and this gainc reads formats up to {newest}. "
                + "Update gainc.");
        }
    }

    // JSON writers cannot write comments, so people use keys for them.
    private static bool IsComment(string key) => Spelling.Same(key, "comment") || key.StartsWith("//", StringComparison.Ordinal);
}
