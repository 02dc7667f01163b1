using System.Security.AccessControl;
using System.Security.Principal;
using System.Text;
using Gainc.Design.Support;

namespace Gainc.Deployment.Writing;

/// <summary>Files that only their owner may read, where the file system allows it.</summary>
internal static class SecretFile
{
    /// <summary>The file is closed to others before the secret goes in.</summary>
    /// <returns>False if the file system has no such permission.</returns>
    public static bool Write(string path, byte[] bytes)
    {
        bool restricted = false;
        AtomicFile.Write(path, stream =>
        {
            restricted = Restrict(((FileStream)stream).Name);
            stream.Write(bytes);
        });
        return restricted;
    }

    public static bool Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static bool Restrict(string path)
    {
        const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        try
        {
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(path, OwnerOnly);
                return File.GetUnixFileMode(path) == OwnerOnly;
            }

            using var user = WindowsIdentity.GetCurrent();
            var security = new FileSecurity();
            security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
            security.AddAccessRule(new FileSystemAccessRule(user.User!, FileSystemRights.FullControl, AccessControlType.Allow));
            new FileInfo(path).SetAccessControl(security);
            return true;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or NotSupportedException or InvalidOperationException)
        {
            return false;
        }
    }
}
