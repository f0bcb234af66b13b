namespace SttLfd.Workflows;

/// <summary>
/// Files that are written all or none. Each is written whole beside its target, and only <see cref="Commit"/> renames them. So a
/// full disk, an error or Ctrl-C leaves every old file as it was. Any thread may add one.
/// </summary>
/// <param name="added">Receives each file.</param>
internal sealed class Drafts(Action? added = null) : IDisposable
{
    private readonly List<Draft> _drafts = [];
    private readonly Stack<string> _madeFolders = [];
    private readonly Lock _lock = new();

    public void Add(string path, Action<Stream> write) => Workspace.Guard(path, () =>
    {
        var draft = new Draft(path, Workspace.Target(path));
        lock (_lock)
        {
            MakeFolder(Path.GetDirectoryName(draft.Target)!);
            _drafts.Add(draft);
        }

        using (var stream = new FileStream(draft.Part, FileMode.CreateNew, FileAccess.Write))
        {
            write(stream);
            stream.Flush(flushToDisk: true);
        }

        if (!OperatingSystem.IsWindows() && File.Exists(draft.Target))
        {
            File.SetUnixFileMode(draft.Part, File.GetUnixFileMode(draft.Target));
        }

        draft.IsWhole = true;
        added?.Invoke();
    });

    /// <summary>Puts every file in place. If one cannot be, those before it are put back.</summary>
    public void Commit()
    {
        var placed = new Stack<Draft>();
        try
        {
            foreach (Draft draft in _drafts.Where(draft => draft.IsWhole))
            {
                Workspace.Guard(draft.Name, () => draft.Place(keepOld: placed.Count < _drafts.Count - 1));
                placed.Push(draft);
            }
        }
        catch (InputException)
        {
            while (placed.TryPop(out Draft? draft))
            {
                draft.TakeBack();
            }

            throw;
        }

        _drafts.ForEach(draft => File.Delete(draft.Old));
        _madeFolders.Clear();
    }

    /// <summary>Removes whatever was not put in place, and the folders that were made for it.</summary>
    public void Dispose()
    {
        foreach (Draft draft in _drafts.Where(draft => File.Exists(draft.Part)))
        {
            File.Delete(draft.Part);
            File.Delete(draft.Old);
        }

        while (_madeFolders.TryPop(out string? folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }

    private void MakeFolder(string folder)
    {
        if (!Directory.Exists(folder))
        {
            MakeFolder(Path.GetDirectoryName(folder) ?? throw new DirectoryNotFoundException($"There is no drive {folder}."));
            _madeFolders.Push(Directory.CreateDirectory(folder).FullName);
        }
    }

    /// <param name="Name">As the user gave it.</param>
    /// <param name="Target">The full path, with links followed.</param>
    private sealed record Draft(string Name, string Target)
    {
        public string Part { get; } = Path.Combine(Path.GetDirectoryName(Target)!, $".stt-{Path.GetRandomFileName()}.part");

        /// <summary>Holds the file that this one replaced, until all are in place.</summary>
        public string Old => Path.ChangeExtension(Part, ".old");

        public bool IsWhole { get; set; }

        public void Place(bool keepOld)
        {
            if (keepOld && File.Exists(Target))
            {
                File.Replace(Part, Target, Old);
            }
            else
            {
                File.Move(Part, Target, overwrite: true);
            }
        }

        public void TakeBack()
        {
            if (File.Exists(Old))
            {
                File.Move(Old, Target, overwrite: true);
            }
            else
            {
                File.Delete(Target);
            }
        }
    }
}
