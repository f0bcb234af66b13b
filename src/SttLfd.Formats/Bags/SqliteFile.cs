using System.Buffers.Binary;
using Microsoft.Data.Sqlite;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Bags;

/// <summary>rosbag2's SQLite files, of every ROS 2 release.</summary>
internal sealed class SqliteFile : BagFile
{
    private const int DamagedCode = 11;
    private readonly SqliteConnection _database;

    public SqliteFile(string path, ReadOnlySpan<byte> head, ReadContext reading)
        : base(reading)
    {
        // A log beside the file holds what a crashed recorder wrote last. Without one, "immutable" keeps SQLite from leaving any.
        bool logged = new FileInfo(path + "-wal") is { Exists: true, Length: > 0 };
        string address = "file:"
            + string.Join('/', Path.GetFullPath(path).Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
        CutShort = head.Length < 32
            || new FileInfo(path).Length < (long)BinaryPrimitives.ReadUInt32BigEndian(head[28..]) * PageSize(head);
        _database = new SqliteConnection(new SqliteConnectionStringBuilder
        {
            DataSource = address + (logged ? "" : "?immutable=1"),
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        }.ToString());
        try
        {
            ReadErrors.Guard(Format, () =>
            {
                _database.Open();
                Count();
                return this;
            });
        }
        catch
        {
            _database.Dispose();
            throw;
        }
    }

    public override string Format => "rosbag2 (SQLite)";

    /// <summary>The size of a database's pages; 0 if these bytes do not start one.</summary>
    public static int PageSize(ReadOnlySpan<byte> head)
    {
        if (!head.StartsWith("SQLite format 3\0"u8))
        {
            return 0;
        }

        return head.Length >= 18 && BinaryPrimitives.ReadUInt16BigEndian(head[16..]) is > 1 and ushort size ? size : 1 << 16;
    }

    public override void Dispose() => _database.Dispose();

    protected override void Scan()
    {
        if (Counting)
        {
            ReadTopics();
        }

        long total = Topics.Where(topic => Wants(topic.Key)).Sum(topic => topic.Value.Count), done = 0;
        string query = Counting ? "SELECT topic_id, timestamp FROM messages NOT INDEXED"
            : "SELECT topic_id, timestamp, data FROM messages NOT INDEXED "
                + $"WHERE topic_id IN ({string.Join(',', Topics.Keys.Where(Wants))})";
        try
        {
            foreach (SqliteDataReader row in Rows(query))
            {
                Meet(row.GetInt64(0), row.GetInt64(1), Counting ? [] : row.GetValue(2) as byte[] ?? []);
                if (++done % 4096 == 0 && total > 0)
                {
                    Reading.Report((double)done / total);
                }
            }
        }
        catch (SqliteException error) when (CutShort && error.SqliteErrorCode == DamagedCode)
        {
            // The rows so far are all that is left.
        }
        catch (Exception error) when (error is SqliteException or InvalidOperationException)
        {
            throw ReadErrors.Corrupt($"its messages could not be read ({error.Message})", error);
        }
    }

    private void ReadTopics()
    {
        // Without this, SQLite refuses a file that is shorter than its header says. The file stays read-only.
        _ = Rows("PRAGMA writable_schema = ON").Count();
        HashSet<string> tables = [.. Rows("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0")
            .Select(row => row.GetString(0))];
        if (!tables.IsSupersetOf(["topics", "messages"]))
        {
            throw CutShort ? ReadErrors.Corrupt("the database ends before its tables")
                : new InputException("it is an SQLite database, but not a rosbag2 file. Export its table as CSV.");
        }

        ILookup<string, string> definitions = (tables.Contains("message_definitions")
            ? Rows("SELECT topic_type, encoded_message_definition, encoding FROM message_definitions "
                + "WHERE encoding IN ('ros2msg', 'ros2idl')") : [])
            .ToLookup(
                row => row.GetString(0),
                row => row.GetString(2) == "ros2idl" ? Ros.Idl.ToMessages(row.GetString(1)) : row.GetString(1));
        foreach (SqliteDataReader row in Rows("SELECT id, name, type, serialization_format FROM topics"))
        {
            Add(row.GetInt64(0), new Topic(
                row.GetString(1), row.GetString(2), row.GetString(3), definitions[row.GetString(2)].FirstOrDefault("")));
        }
    }

    private IEnumerable<SqliteDataReader> Rows(string query)
    {
        using SqliteCommand command = _database.CreateCommand();
        command.CommandText = query;
        using SqliteDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return reader;
        }
    }
}
