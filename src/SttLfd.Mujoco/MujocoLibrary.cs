using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace SttLfd.Mujoco;

/// <summary>The few functions of libmujoco that a plant needs, loaded at run time. No struct of MuJoCo's is read.</summary>
internal sealed unsafe class MujocoLibrary
{
    /// <summary>The environment variable that names the library, its folder, or the conda environment that holds it.</summary>
    public const string Variable = "STT_MUJOCO";

    private static string Fix =>
        $"Install it (micromamba create -p ENV -c conda-forge libmujoco) and set {Variable}=ENV, or use {Param.Plant:builtin}.";

    private static readonly ConcurrentDictionary<string, Lazy<MujocoLibrary>> Loaded = new();
    private static readonly Lock Compiling = new();
    private readonly nint _handle;
    private readonly bool _isolated;
    private readonly delegate* unmanaged<nint, nint, void> _step;
    private readonly delegate* unmanaged<nint, nint, double*, int, void> _getState, _setState;

    private MujocoLibrary(string path)
    {
        _isolated = !NativeLibrary.TryLoad(path, out _handle);
        _handle = _isolated ? LoadIsolated(path) : _handle;
        string? version = Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export("mj_versionString"))());

        // The bits that select parts of the state were renumbered up to 3.5.
        if (!Version.TryParse(version, out Version? number) || number < new Version(3, 5))
        {
            throw new InputException($"{path} is MuJoCo {version}, but 3.5 or later is needed. {Fix}");
        }

        _step = (delegate* unmanaged<nint, nint, void>)Export("mj_step");
        _getState = (delegate* unmanaged<nint, nint, double*, int, void>)Export("mj_getState");
        _setState = (delegate* unmanaged<nint, nint, double*, int, void>)Export("mj_setState");

        // Left alone, a warning goes to standard output and to a log file in the user's folder.
        *(nint*)Export("mju_user_warning") = (nint)(delegate* unmanaged<nint, void>)&IgnoreWarning;
    }

    /// <summary>Parts of the state, as in mjtState.</summary>
    public enum Part
    {
        Position = 1 << 1,
        Velocity = 1 << 2,
        JointEffort = 1 << 7,
        BodyWrench = 1 << 8,
    }

    /// <param name="place">What <see cref="Variable"/> would hold; null or empty to search the loader's path.</param>
    public static MujocoLibrary Load(string? place)
    {
        string name = "libmujoco.so";
        if (OperatingSystem.IsWindows())
        {
            name = "mujoco.dll";
        }
        else if (OperatingSystem.IsMacOS())
        {
            name = "libmujoco.dylib";
        }

        string path = string.IsNullOrEmpty(place) ? name : Path.GetFullPath(
            new[] { place, Path.Combine(place, name), Path.Combine(place, "lib", name), Path.Combine(place, "bin", name) }
                .FirstOrDefault(File.Exists) ?? throw new InputException(
                    $"{Variable} is '{place}', but there is no {name} there. {Fix}"));
        return Loaded.GetOrAdd(path, _ => new Lazy<MujocoLibrary>(() => new MujocoLibrary(path))).Value;
    }

    /// <summary>Null if <see cref="Variable"/> is not set and the loader's path has no MuJoCo that will do.</summary>
    public static MujocoLibrary? LoadIfPresent()
    {
        string? place = Environment.GetEnvironmentVariable(Variable);
        try
        {
            return Load(place);
        }
        catch (InputException) when (string.IsNullOrEmpty(place))
        {
            return null;
        }
    }

    /// <summary>Builds an mjModel and its mjData, which <see cref="Free"/> releases.</summary>
    public (nint Model, nint Data) Compile(string mjcf, string robot)
    {
        const int Room = 1000;
        using Lock.Scope scope = Compiling.EnterScope();
        if (_isolated)
        {
            // The second copy of the C library did not start this thread, and has no character tables on it until told a locale.
            ((delegate* unmanaged<nint, nint>)Export("uselocale"))(-1);
        }

        byte* message = stackalloc byte[Room];
        nint spec;
        fixed (byte* text = Encoding.UTF8.GetBytes(mjcf + "\0"))
        {
            spec = ((delegate* unmanaged<byte*, nint, byte*, int, nint>)Export("mj_parseXMLString"))(text, 0, message, Room);
        }

        nint model = spec == 0 ? 0 : ((delegate* unmanaged<nint, nint, nint>)Export("mj_compile"))(spec, 0);
        string? fault = model != 0 ? null
            : Marshal.PtrToStringUTF8(
                spec == 0 ? (nint)message : ((delegate* unmanaged<nint, nint>)Export("mjs_getError"))(spec));
        Release("mj_deleteSpec", spec);
        return model != 0
            ? (model, ((delegate* unmanaged<nint, nint>)Export("mj_makeData"))(model))
            : throw new InputException(
                $"MuJoCo refuses the description of '{robot}': {fault?.ReplaceLineEndings(" ").Trim()}. " +
                    $"Repair it, or use {Param.Plant:builtin}.");
    }

    public void Step(nint model, nint data) => _step(model, data);

    public void Get(nint model, nint data, Part part, double[] values)
    {
        fixed (double* first = values)
        {
            _getState(model, data, first, (int)part);
        }
    }

    public void Set(nint model, nint data, Part part, double[] values)
    {
        fixed (double* first = values)
        {
            _setState(model, data, first, (int)part);
        }
    }

    public int Size(nint model, Part part) => ((delegate* unmanaged<nint, int, int>)Export("mj_stateSize"))(model, (int)part);

    public void Free(nint model, nint data)
    {
        Release("mj_deleteData", data);
        Release("mj_deleteModel", model);
    }

    [UnmanagedCallersOnly]
    private static void IgnoreWarning(nint message)
    {
    }

    /// <summary>
    /// .NET has already loaded the system's libstdc++, which may be older than the one that MuJoCo was built with.
    /// In a link namespace of its own, MuJoCo gets the copy that lies beside it.
    /// </summary>
    private static nint LoadIsolated(string path)
    {
        const int NewNamespace = -1, BindNow = 2;
        string reason = "";
        if (OperatingSystem.IsLinux() && NativeLibrary.TryLoad("libdl.so.2", out nint loader)
            && NativeLibrary.TryGetExport(loader, "dlmopen", out nint open))
        {
            var lastError = (delegate* unmanaged<nint>)NativeLibrary.GetExport(loader, "dlerror");
            fixed (byte* name = Encoding.UTF8.GetBytes(path + "\0"))
            {
                if (((delegate* unmanaged<nint, byte*, int, nint>)open)(NewNamespace, name, BindNow) is not 0 and nint handle)
                {
                    return handle;
                }
            }

            reason = $" ({Marshal.PtrToStringUTF8(lastError())})";
        }

        throw new InputException($"{Param.Plant:mujoco} needs MuJoCo, and {path} could not be loaded{reason}. {Fix}");
    }

    private void Release(string function, nint pointer)
    {
        if (pointer != 0)
        {
            ((delegate* unmanaged<nint, void>)Export(function))(pointer);
        }
    }

    private nint Export(string name) => NativeLibrary.TryGetExport(_handle, name, out nint address)
        ? address
        : throw new InputException($"The library that was loaded as MuJoCo has no {name}: it is too old, or not MuJoCo. {Fix}");
}
