using Gainc.Firmware.Hosting;
using Gainc.Firmware.Tables;

namespace Gainc.Simulation.Virtual;

/// <summary>A node's flash in memory, which outlasts the node's restarts.</summary>
internal sealed class MemoryFiles : IFileStore
{
    public Dictionary<string, byte[]> Contents { get; } = [];

    public bool Exists(string name) => Contents.ContainsKey(name);

    public IStoredFile? Open(string name) =>
        Contents.TryGetValue(name, out byte[]? bytes) ? new OpenFile(new ArraySource(bytes)) : null;

    public void Append(string name, byte[] bytes, int offset, int count) =>
        Contents[name] = [.. Contents.GetValueOrDefault(name, []), .. bytes.AsSpan(offset, count)];

    public void Delete(string name) => Contents.Remove(name);

    public void Move(string name, string newName)
    {
        Contents.Add(newName, Contents[name]);
        Contents.Remove(name);
    }

    private sealed class OpenFile(IByteSource source) : IStoredFile
    {
        public long Length => source.Length;

        public int Read(byte[] buffer, int offset, int count) => source.Read(buffer, offset, count);

        public void Close()
        {
        }
    }
}
