using System.Runtime.ExceptionServices;

namespace SttLfd.Numerics;

/// <summary>A parallel loop whose error does not depend on which thread came first.</summary>
/// <param name="Threads">The maximum number of threads to use; 0 for one on each core.</param>
/// <param name="Cancellation">Checked before each job.</param>
internal readonly record struct ParallelLoop(int Threads, CancellationToken Cancellation)
{
    /// <summary>Runs jobs 0 to <paramref name="count"/> − 1. If some fail, throws what the lowest of them threw.</summary>
    public void For(int count, Action<int> job)
    {
        var failures = new Exception?[count];
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Threads > 0 ? Threads : Environment.ProcessorCount,
            CancellationToken = Cancellation,
        };
        Parallel.For(0, count, options, index =>
        {
            try
            {
                job(index);
            }
            catch (Exception error)
            {
                failures[index] = error;
            }
        });

        if (Array.Find(failures, failure => failure is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }
}
