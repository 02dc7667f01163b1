using System.Text;
using Gainc.Design;
using Gainc.Simulation.Hosting;

namespace Gainc.Deployment.Bundles;

/// <summary>The key that a rig shares with an external plant, in the form of a bundle's key file.</summary>
internal static class KeyFile
{
    /// <summary>Makes a new key, which only its owner can read, if the file is not there.</summary>
    public static byte[] ReadOrCreate(string path)
    {
        if (!Path.Exists(path))
        {
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, Share = FileShare.Read };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            try
            {
                using var file = new FileStream(path, options);
                file.Write(Encoding.ASCII.GetBytes(Convert.ToHexStringLower(HmacSigner.NewKey()) + "\n"));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
            {
                throw new BadInputException(
                    $"Cannot write the key '{path}': {error.Message} Choose a file that you can write to.", error);
            }
        }

        return Bundle.ReadKey(path);
    }
}
