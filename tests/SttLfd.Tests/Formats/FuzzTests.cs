using System.Globalization;
using System.Text.Json.Nodes;
using SttLfd.Formats;
using SttLfd.Numerics;

namespace SttLfd.Tests.Formats;

/// <summary>
/// Damages good files at random. STT_FUZZ sets the rounds for each file, and STT_FUZZ_SEED the seed, for a longer run.
/// </summary>
public class FuzzTests
{
    /// <summary>
    /// The seeds are a few kilobytes each, so this much allocation on one can only come from believing a damaged length.
    /// </summary>
    private const long MostAllocation = 400_000_000;

    internal static readonly int Rounds = Setting("STT_FUZZ", 25);

    private static readonly int Seed = Setting("STT_FUZZ_SEED", 1);
    private static readonly byte[][] Nasty =
    [
        [0, 0, 0, 0], [1, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [0, 0, 0, 128], [0, 0, 0, 2],
            [255, 255, 255, 255, 255, 255, 255, 127],
        [0, 0, 0, 0, 0, 0, 0xF0, 0x7F], [0, 0, 0, 0, 0, 0, 0xF8, 0x7F],
            .. "\" , ; \n [ ] { } ( - 1e999 99999999 nan # ' : / 0".Split(' ').Select(System.Text.Encoding.UTF8.GetBytes),
    ];

    [Theory]
    [InlineData("arrays", ".npy .npz .mat .json .jsonl .txt .gz")]
    [InlineData("capture", ".c3d")]
    [InlineData("stores", ".zip")]
    [InlineData("ros1", ".bag")]
    [InlineData("ros2", ".mcap .db3")]
    public async Task A_damaged_recording_is_read_or_refused(string writer, string endings)
    {
        foreach (JsonNode? each in Written.Cases(writer))
        {
            string path = (string)each!["input"]!;
            string[] options = [.. each["options"]!.AsArray().Select(word => (string)word!)];
            if (endings.Split(' ').Contains(Path.GetExtension(path)) && new FileInfo(path).Length < 40_000
                && !path.Contains("v73", StringComparison.Ordinal))
            {
                var asked = new ReadOptions
                {
                    Rate = 50,
                    Signals = [.. options.Where((_, at) => at > 0 && options[at - 1] == "--signal")]
                };
                await Fuzz(Path.GetFileName(path), File.ReadAllBytes(path), Rounds, damaged => Recordings.Read([damaged], asked));
            }
        }
    }

    /// <summary>A zip's checksums stop nearly all damage before our decoders meet it, so folders are damaged too.</summary>
    [Fact]
    public async Task A_store_with_a_damaged_description_or_chunk_is_read_or_refused()
    {
        using var scratch = new Scratch();
        string written = Written.Folder("stores")["fuzz"];
        foreach (string file in Directory.GetFiles(written, "*", SearchOption.AllDirectories))
        {
            File.Copy(file, scratch.Write(Path.GetRelativePath(written, file), ""), overwrite: true);
        }

        foreach (string store in Directory.GetDirectories(scratch.Folder))
        {
            foreach (string file in Directory.GetFiles(store, "*", SearchOption.AllDirectories))
            {
                byte[] good = File.ReadAllBytes(file);
                await Fuzz(Path.GetRelativePath(scratch.Folder, file), good, Rounds, damaged =>
                {
                    File.Copy(damaged, file, overwrite: true);
                    Recordings.Read([store], new ReadOptions { Rate = 50 });
                });
                File.WriteAllBytes(file, good);
            }
        }
    }

    [Theory]
    [InlineData("Title\n# note\nid;t [ms];x;q;when\n;ms;mm;;\n1;0;1,5;\"[1, 2]\";2024-05-17T09:30:00.5Z\n"
        + "1;10;1.234,5;\"[3, 4]\";2024-05-17T09:30:01Z\n")]
    [InlineData("sec nsec x [mm] \"a b\"\n1 5 1.5 [1 2]\n2 5 2.5 [3 4]\n3 5 3.5 [5 6]\n")]
    [InlineData("%time,field.header.stamp,field.name0,field.position0\n1,5,a,0.5\n2,9000000000,b,c,1,2\n3,7,a,0.25\n")]
    [InlineData("7,0,,a,b,1,2,9,9\n3,1000000,,finger,0.5,,\n7,10000000,,a,b,3,4,9,9\n3,9000000,,finger,0,,\n")]
    [InlineData(
        "%time,field.header.stamp,field.name0,field.position0\n1,1700000000123456789,a,0.5\n2,1700000000133456789,a,0.25\n")]
    [InlineData("Trajectories\n100\n,,A,,,B,,,\nFrame,Sub Frame,X,Y,Z,X,Y,Z\n,,m,m,m,m,m,m\n1,0,1,2,3,4,5,6\n3,0,2,3,4,,,\n")]
    [InlineData("# fs=50, units: mm\nTime,x,Time,gripper\n17-Mar-25 9:30:00.5,1,0,no\n17-Mar-25 9:30:00.6,2,0.2,yes\n")]
    [InlineData("DataRate,Units\n50,mm\nFrame#,Time,A,,\n,,X1,Y1,Z1\n1,7.9,1,2,3\n2,8.5,2,3,4\n3,8.2,3,4,5\n4,8.35,3,4,5\n")]
    public Task A_damaged_table_is_inspected_or_refused(string text) =>
        Fuzz("table", System.Text.Encoding.UTF8.GetBytes(text), 20 * Rounds, damaged =>
            Inspection.Of([damaged], new(), [], null, default));

    [Fact]
    public Task A_damaged_robot_is_read_or_refused() =>
        Fuzz("urdf", System.Text.Encoding.UTF8.GetBytes(UrdfTests.Arm), 40 * Rounds, damaged =>
    {
        using FileStream stream = File.OpenRead(damaged);
        Urdf.Read(stream);
    });

    private static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is string text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;

    internal static async Task Fuzz(string name, byte[] good, int rounds, Action<string> read)
    {
        using var scratch = new Scratch();
        for (int round = 0; round < rounds; round++)
        {
            File.WriteAllBytes(scratch["damaged"], Damage(good, new SeededRandom(Seed, round + 1000L * good.Length)));
            Task<long> reading = Task.Run(() =>
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                Exception? error = Record.Exception(() => read(scratch["damaged"]));
                Assert.True(error is null or InputException, $"{name}, round {round}: {error}");
                return GC.GetAllocatedBytesForCurrentThread() - before;
            });

            long allocated = await reading.WaitAsync(TimeSpan.FromMinutes(2));
            Assert.True(allocated < MostAllocation, $"{name}, round {round}: allocated {allocated} bytes.");
        }
    }

    private static byte[] Damage(byte[] good, SeededRandom random)
    {
        List<byte> bytes = [.. good];
        for (int change = random.Index(4); change >= 0 && bytes.Count > 0; change--)
        {
            // Headers and indices lie at the ends.
            int near = random.Index(Math.Min(bytes.Count, 400));
            int at = random.Index(3) switch { 0 => near, 1 => bytes.Count - 1 - near, _ => random.Index(bytes.Count) };
            int length = random.Index(Math.Min(bytes.Count - at, 32)) + 1;
            byte[] nasty = Nasty[random.Index(Nasty.Length)];
            switch (random.Index(8))
            {
                case 0:
                    bytes.RemoveRange(at, random.Index(2) == 0 ? length : bytes.Count - at);
                    break;
                case 1:
                    bytes.InsertRange(at, random.Index(2) == 0 ? nasty : bytes.GetRange(at, length));
                    break;
                case 2 or 3 or 4:
                    bytes[at] ^= (byte)(1 << random.Index(8));
                    break;
                default:
                    bytes.RemoveRange(at, Math.Min(nasty.Length, bytes.Count - at));
                    bytes.InsertRange(at, nasty);
                    break;
            }
        }

        return [.. bytes];
    }
}
