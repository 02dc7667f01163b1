using Gainc.Firmware.Hosting;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Uploading;

/// <summary>
/// Which file is a node's table. An upload moves through four names, each a step further, and the old table is deleted only once
/// the new one has started. So wherever the power is cut, even half way through a copy, the next start finds a whole table.
/// </summary>
internal sealed class TableShelf
{
    public const string Arriving = "upload.part";

    // Verified, and to be tried at the next start.
    private const string Ready = "upload.new";

    // Being tried. If a start finds it, the try before did not succeed.
    private const string Trial = "upload.try";

    // It has started, and is about to take the table's name.
    private const string Proved = "upload.ok";

    private const string FailureNote = "upload.why";

    public readonly IFileStore Files;

    /// <summary>A new table is waiting, and the host should restart the node unless that would clear a latch.</summary>
    public bool RestartDue;

    /// <summary>This start is the new table's one try. If it fails, call <see cref="Reject"/> and restart.</summary>
    public bool OnTrial;

    private readonly string _table;

    /// <summary>Finishes or undoes whatever the last run left half done.</summary>
    public TableShelf(IFileStore files, string tableFile)
    {
        Files = files;
        _table = tableFile;
        if (files.Exists(Arriving))
        {
            files.Delete(Arriving);
        }

        if (files.Exists(Trial))
        {
            // A move can be a copy and a delete, so its neighbours may be there too, and need not be whole.
            files.Delete(Proved);
            files.Delete(Ready);
            files.Delete(Trial);
        }
        else if (files.Exists(Proved))
        {
            Install();
        }
        else if (files.Exists(Ready))
        {
            files.Move(Ready, Trial);
            OnTrial = true;
        }
    }

    /// <summary>The file to start from.</summary>
    public string TableFile => OnTrial ? Trial : _table;

    /// <summary>Call once the node has started, with its table's file closed.</summary>
    public void Keep()
    {
        if (OnTrial)
        {
            Files.Move(Trial, Proved);
            OnTrial = false;
            Install();
        }
    }

    /// <summary>Leaves the next start a note of why the table on trial did not start.</summary>
    public void Reject(string reason)
    {
        byte[] note = new byte[AnswerLayout.MaxReason];
        Files.Append(FailureNote, note, 0, AnswerLayout.PutReason(note, 0, reason));
    }

    /// <returns>The note that <see cref="Reject"/> left, or nothing.</returns>
    public string ReadFailure()
    {
        IStoredFile? file = Files.Open(FailureNote);
        if (file == null)
        {
            return "";
        }

        byte[] note = new byte[AnswerLayout.MaxReason];
        char[] letters = new char[file.Read(note, 0, note.Length)];
        file.Close();
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = (char)note[i];
        }

        return new string(letters);
    }

    /// <summary>Clears away what an earlier upload left.</summary>
    public void BeginUpload()
    {
        Files.Delete(Arriving);
        Files.Delete(FailureNote);
    }

    public void TryAtNextStart()
    {
        Files.Move(Arriving, Ready);
        RestartDue = true;
    }

    private void Install()
    {
        Files.Delete(_table);
        Files.Move(Proved, _table);
    }
}
