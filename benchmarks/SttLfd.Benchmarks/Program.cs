using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using SttLfd.Benchmarks;

// `benchmarks/run` asks for the table, and Python's benchmark for a peer; any other arguments are BenchmarkDotNet's.
if (args is ["table", string built, string python, string peer])
{
    return new Table(built, python, peer).Print() ? 0 : 1;
}

if (args is ["learn", string folder])
{
    LearnPeer.Serve(folder);
    return 0;
}

if (args is ["clearance", string job, string files])
{
    ClearancePeer.Serve(job, files);
    return 0;
}

IConfig config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
    .AddDiagnoser(MemoryDiagnoser.Default);
return BenchmarkSwitcher.FromAssembly(typeof(Table).Assembly).Run(args, config).Any(summary =>
    summary.HasCriticalValidationErrors) ? 1 : 0;
