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
        int threads = Threads > 0 ? Threads : Environment.ProcessorCount, taken = 0;
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = Cancellation };

        // Each thread takes one job at a time. Parallel.For would take ever more at once, and leave none to one that comes late.
        Parallel.For(0, Math.Min(threads, count), options, _ =>
        {
            for (int index; (index = Interlocked.Increment(ref taken) - 1) < count;)
            {
                options.CancellationToken.ThrowIfCancellationRequested();
                try
                {
                    job(index);
                }
                catch (Exception error)
                {
                    failures[index] = error;
                }
            }
        });

        if (Array.Find(failures, failure => failure is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }

    /// <summary>Does some work, and beside it a job whose result is needed only if that work says so.</summary>
    /// <param name="work">Gives whether the job is needed.</param>
    /// <param name="job">Its token ends it once it is not needed. Then neither its result nor its error counts.</param>
    /// <returns>The job's result if it is needed; else the default.</returns>
    public T? Beside<T>(Func<bool> work, Func<CancellationToken, T> job)
    {
        // The pool has a thread for each core. One more would take turns with the job, which is often the longest chain.
        if (!Thread.CurrentThread.IsThreadPoolThread)
        {
            ParallelLoop loop = this;
            return Task.Run(() => loop.Beside(work, job)).GetAwaiter().GetResult();
        }

        using var needless = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        var result = new Task<T>(() => job(needless.Token));
        bool needed = false;
        For(2, index =>
        {
            if (index == 1)
            {
                result.RunSynchronously(TaskScheduler.Default);
                return;
            }

            try
            {
                needed = work();
            }
            finally
            {
                if (!needed)
                {
                    needless.Cancel();
                }
            }
        });

        Cancellation.ThrowIfCancellationRequested();
        return needed ? result.GetAwaiter().GetResult() : default;
    }
}
