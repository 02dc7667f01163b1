using System;
using System.Collections;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Tables;

namespace Gainc.OnInterpreter.Tests;

/// <summary>A flash in memory. Like a board's, it refuses to delete or move while a file is open.</summary>
internal sealed class TestFiles : IFileStore
{
    public int OpenFiles, Changes;

    /// <summary>Stands for any file whose bytes are not given.</summary>
    public IByteSource? Other;

    private readonly ArrayList _names = new(), _contents = new();

    public byte[]? Get(string name) => _names.IndexOf(name) is >= 0 and var at ? (byte[]?)_contents[at] : null;

    /// <summary>Null removes the file.</summary>
    public void Put(string name, byte[]? bytes)
    {
        if (!_names.Contains(name))
        {
            _names.Add(name);
            _contents.Add(null);
        }

        _contents[_names.IndexOf(name)] = bytes;
    }

    public bool Exists(string name) => Get(name) != null;

    public IStoredFile? Open(string name) =>
        (Get(name) is { } bytes ? new ArraySource(bytes) : Other) is { } source ? new OpenFile(this, source) : null;

    public void Append(string name, byte[] bytes, int offset, int count)
    {
        byte[] old = Get(name) ?? new byte[0], whole = new byte[old.Length + count];
        Array.Copy(old, whole, old.Length);
        Array.Copy(bytes, offset, whole, old.Length, count);
        Change(name, whole);
    }

    public void Delete(string name) => Change(name, null);

    public void Move(string name, string newName)
    {
        Change(newName, Exists(name) && !Exists(newName) ? Get(name) : throw new InvalidOperationException("It cannot be moved."));
        Change(name, null);
    }

    private void Change(string name, byte[]? bytes)
    {
        Put(name, bytes != null || OpenFiles == 0 ? bytes : throw new InvalidOperationException("A file is open."));
        Changes++;
    }

    private sealed class OpenFile : IStoredFile
    {
        private readonly TestFiles _files;
        private readonly IByteSource _source;

        public OpenFile(TestFiles files, IByteSource source)
        {
            _files = files;
            _source = source;
            files.OpenFiles++;
        }

        public long Length => _source.Length;

        public int Read(byte[] buffer, int offset, int count) => _source.Read(buffer, offset, count);

        public void Close() => _files.OpenFiles--;
    }
}
