using System;
using Gainc.Firmware.Hosting;

namespace Gainc.Firmware.Starting;

/// <summary>
/// Files that are compiled into the image, for a firmware that takes none from nanoff. Each hides the flash's file of the same
/// name until the node deletes it, as an upload does; so starting needs no write. A bundle's BuiltInFiles.cs derives from it.
/// </summary>
internal abstract class BuiltInStore : IFileStore
{
    /// <summary>Only one piece at a time is copied into the heap.</summary>
    public const int PieceBytes = 512;

    private readonly IFileStore _flash;
    private readonly string _deletedMark;

    /// <param name="flash">Holds every other file.</param>
    /// <param name="id">Differs when the contents do, so that a new image's files are not taken for deleted.</param>
    protected BuiltInStore(IFileStore flash, string id)
    {
        _flash = flash;
        _deletedMark = "." + id;
    }

    public bool Exists(string name) => IsBuiltIn(name) || _flash.Exists(name);

    public IStoredFile? Open(string name) => IsBuiltIn(name) ? new PieceReader(this, name) : _flash.Open(name);

    public void Append(string name, byte[] bytes, int offset, int count) => _flash.Append(OnFlash(name), bytes, offset, count);

    public void Move(string name, string newName) => _flash.Move(OnFlash(name), OnFlash(newName));

    public void Delete(string name)
    {
        // In this order, a power cut cannot uncover a stale file.
        _flash.Delete(name);
        if (IsBuiltIn(name))
        {
            _flash.Append(name + _deletedMark, new byte[1], 0, 1);
        }
    }

    /// <returns>-1 if the image has no such file.</returns>
    protected abstract int LengthOf(string name);

    protected abstract byte[] Piece(string name, int index);

    private bool IsBuiltIn(string name) => LengthOf(name) >= 0 && !_flash.Exists(name + _deletedMark);

    private string OnFlash(string name) =>
        IsBuiltIn(name) ? throw new InvalidOperationException(name + " is built into the image.") : name;

    private sealed class PieceReader : IStoredFile
    {
        private readonly BuiltInStore _store;
        private readonly string _name;
        private int _at;

        public PieceReader(BuiltInStore store, string name)
        {
            _store = store;
            _name = name;
        }

        public long Length => _store.LengthOf(_name);

        public int Read(byte[] buffer, int offset, int count)
        {
            if (_at == Length)
            {
                return 0;
            }

            byte[] piece = _store.Piece(_name, _at / PieceBytes);
            int start = _at % PieceBytes;
            count = count < piece.Length - start ? count : piece.Length - start;
            Array.Copy(piece, start, buffer, offset, count);
            _at += count;
            return count;
        }

        public void Close()
        {
        }
    }
}
