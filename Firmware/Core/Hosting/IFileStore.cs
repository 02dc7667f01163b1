using Gainc.Firmware.Tables;

namespace Gainc.Firmware.Hosting;

/// <summary>
/// A node's own files, by plain names. A change is stored when its call returns, and throws if it cannot be. On a board a
/// change halts everything while the flash is written, so make none while the output is live.
/// </summary>
internal interface IFileStore
{
    bool Exists(string name);

    /// <returns>Null if there is no such file.</returns>
    IStoredFile? Open(string name);

    /// <summary>Creates the file if it is absent.</summary>
    void Append(string name, byte[] bytes, int offset, int count);

    /// <summary>Does nothing if the file is absent.</summary>
    void Delete(string name);

    /// <summary>Renames a file in one step. No file may have the new name.</summary>
    void Move(string name, string newName);
}

/// <summary>A file that is being read. A board can neither delete nor replace it until it is closed.</summary>
internal interface IStoredFile : IByteSource
{
    void Close();
}
