using System;
using Gainc.Firmware.Configuration;
using Gainc.Firmware.Hosting;
using Gainc.Firmware.Tables;
using Gainc.Firmware.Wire;

namespace Gainc.Firmware.Uploading;

/// <summary>
/// Takes a new table piece by piece, and checks it against the node. The heap has no room for two tables, so the new one is read
/// only for its checksum and its header; whether it starts is found by restarting.
/// </summary>
internal sealed class TableIntake
{
    public readonly TableShelf Shelf;
    public readonly NodeConfig Config;

    /// <summary>Why the last upload was refused or did not start; otherwise empty.</summary>
    public string Reason;

    private readonly TableHeader _running;

    // The bytes stored so far, or -1 with no upload under way.
    private int _stored = -1;
    private TableHeader? _verified;

    public TableIntake(TableShelf shelf, NodeConfig config, TableHeader running)
    {
        Shelf = shelf;
        Config = config;
        Reason = shelf.ReadFailure();
        _running = running;
    }

    public Verdict Store(int offset, byte[] bytes, int at, int count)
    {
        if (offset < 0 || offset > TableFormat.MaxBytes - count)
        {
            return Verdict.OutOfRange;
        }

        if (offset != 0 && offset != _stored)
        {
            return Verdict.OutOfTurn;
        }

        _stored = -1;
        _verified = null;
        if (offset == 0)
        {
            Reason = "";
            Shelf.BeginUpload();
        }

        try
        {
            Shelf.Files.Append(TableShelf.Arriving, bytes, at, count);
        }
        catch (Exception)
        {
            // A flash that was left full could not record the next stop.
            Shelf.Files.Delete(TableShelf.Arriving);
            return Verdict.StorageFailed;
        }

        _stored = offset + count;
        return Verdict.Done;
    }

    /// <param name="id">Of the table that the bench has sent.</param>
    /// <param name="newLimits">The user has said that its limits or its trim may differ.</param>
    public Verdict Verify(uint id, bool newLimits)
    {
        _verified = null;
        IStoredFile? file = _stored < 0 ? null : Shelf.Files.Open(TableShelf.Arriving);
        if (file == null)
        {
            return Verdict.OutOfTurn;
        }

        try
        {
            TableHeader table = TableReader.ReadHeader(file);
            Config.RequireFits(table);
            Verdict verdict = table.Id != id ? Verdict.OutOfTurn
                : Config.UsesGeneratedLaw && id != _running.Id ? Verdict.GeneratedLaw
                : newLimits || HasSameLimits(table) ? Verdict.Done
                : Verdict.NewLimits;
            _verified = verdict == Verdict.Done ? table : null;
            return verdict;
        }
        catch (Exception error) when (error is TableException or ConfigException)
        {
            Reason = error.Message;
            return error is TableException ? Verdict.Damaged : Verdict.Unsuited;
        }
        finally
        {
            file.Close();
        }
    }

    public Verdict Switch(uint id)
    {
        if (_verified == null || _verified.Id != id)
        {
            return Verdict.OutOfTurn;
        }

        _verified = null;
        _stored = -1;
        Shelf.TryAtNextStart();
        return Verdict.Done;
    }

    private static bool Same(float[] first, float[] second)
    {
        bool same = first.Length == second.Length;
        for (int i = 0; same && i < first.Length; i++)
        {
            same = first[i] == second[i];
        }

        return same;
    }

    private bool HasSameLimits(TableHeader table) => Same(table.Trim, _running.Trim)
        && Same(table.InputMin, _running.InputMin) && Same(table.InputMax, _running.InputMax)
        && Same(table.StateMin, _running.StateMin) && Same(table.StateMax, _running.StateMax)
        && Same(table.ReferenceMin, _running.ReferenceMin) && Same(table.ReferenceMax, _running.ReferenceMax);
}
