using System.IO;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Io;

/// <summary>A node's files in one folder: a board's internal drive, or the folder of a node on a computer.</summary>
internal sealed class FolderStore : IFileStore
{
    private readonly string _folder;

    /// <param name="folder">Ends in a separator.</param>
    public FolderStore(string folder) => _folder = folder;

    public bool Exists(string name) => File.Exists(_folder + name);

    public IStoredFile? Open(string name) =>
        Exists(name) ? new OpenFile(new FileStream(_folder + name, FileMode.Open, FileAccess.Read)) : null;

    public void Append(string name, byte[] bytes, int offset, int count)
    {
        // On a board, closing commits the file.
        using var stream = new FileStream(_folder + name, FileMode.Append, FileAccess.Write);
        stream.Write(bytes, offset, count);
#if !NANOFRAMEWORK_1_0
        stream.Flush(flushToDisk: true);
#endif
    }

    public void Delete(string name) => File.Delete(_folder + name);

    public void Move(string name, string newName) => File.Move(_folder + name, _folder + newName);

    private sealed class OpenFile : IStoredFile
    {
        private readonly FileStream _stream;
        private long _left;

        public OpenFile(FileStream stream)
        {
            _stream = stream;
            Length = _left = stream.Length;
        }

        public long Length { get; }

        public int Read(byte[] buffer, int offset, int count)
        {
            int read = _left == 0 ? 0 : _stream.Read(buffer, offset, count < _left ? count : (int)_left);
            _left = read > 0 ? _left - read : 0;
            return read > 0 ? read : 0;
        }

        public void Close() => _stream.Close();
    }
}
