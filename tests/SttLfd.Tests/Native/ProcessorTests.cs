using System.Globalization;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Native;

/// <summary>What is compiled ahead of time, for either processor, does what the managed code does.</summary>
public sealed class ProcessorTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(ControlLaw.Adaptive)]
    [InlineData(ControlLaw.Published)]
    public void On_Arm_the_C_library_gives_the_efforts_of_x86_64(ControlLaw law)
    {
        string arm = Outside.Setting("STT_NATIVE_ARM64", "the folder into which src/SttLfd.Native was published for Arm");
        Files.WriteController(_scratch["c.json"], Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Law = law, Payload = 1 }));
        double[][] ours = Rows(Build("cc", CLibrary.Folder));
        double[][] theirs =
            Rows(Outside.Program("qemu-aarch64"), "-L", "/usr/aarch64-linux-gnu", Build("aarch64-linux-gnu-gcc", arm));
        Assert.Equal(ours.Select(row => row.Length), theirs.Select(row => row.Length));
        Assert.InRange(ours.Zip(theirs).Max(rows => rows.First.Zip(rows.Second, (a, b) => Math.Abs(a - b)).Max()), 0, 1e-9);
        Assert.Superset(new HashSet<double> { 0, 2, 4 }, ours.Select(row => row[1]).ToHashSet());
    }

    [Fact]
    public void Its_monitor_reads_what_the_managed_one_does()
    {
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Omni());
        Files.WriteController(_scratch["c.json"], spec);
        var monitor = new TubeMonitor(spec.Tube);
        double[][] rows = Rows(Build("cc", CLibrary.Folder));
        foreach (double[] row in rows)
        {
            MonitorReading reading = monitor.Check(row[0], [row[4], row[7]]);
            Assert.Equal(reading.Error, row[3], 1e-9);
            Assert.Equal(reading.Inside ? StepStatus.Ok : StepStatus.OutsideTube, (StepStatus)row[2]);
        }

        Assert.Equal(2, rows.DistinctBy(row => row[2]).Count());
    }

    /// <summary>
    /// A collection expression that makes a JsonArray calls its generic Add. No analyser sees that, and the native compiler
    /// refuses it minutes later. Write <c>new JsonArray([.. items])</c>.
    /// </summary>
    [Fact]
    public void The_command_adds_to_no_JSON_array_by_reflection()
    {
        using var assembly = new PEReader(File.OpenRead(typeof(Files).Assembly.Location));
        MetadataReader metadata = assembly.GetMetadataReader();
        string[] generic = [.. metadata.MemberReferences.Select(metadata.GetMemberReference)
            .Where(member => member.Parent.Kind == HandleKind.TypeReference)
            .Where(member => metadata.GetBlobReader(member.Signature).ReadSignatureHeader().IsGeneric)
            .Select(member => metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)member.Parent).Name)
                + "." + metadata.GetString(member.Name))];
        Assert.Contains("Enumerable.Select", generic);
        Assert.DoesNotContain("JsonArray.Add", generic);
    }

    private string Build(string compiler, string library)
    {
        string source = Path.Combine(Outside.Checkout, "tests", "peers", "efforts.c");
        Stt.Spawn(
            Outside.Program(compiler), "-std=c11", source, $"-I{library}", $"-L{library}", $"-Wl,-rpath,{library}", "-lsttlfd",
            "-o", _scratch[compiler]).Expect();
        return _scratch[compiler];
    }

    private double[][] Rows(string program, params string[] arguments) =>
    [
        .. Stt.Spawn(program, [.. arguments, _scratch["c.json"]]).Expect().Output.TrimEnd().Split('\n')
            .Select(line => Array.ConvertAll(line.Split(' '), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
    ];
}
