using SttLfd.Formats.Model;

namespace SttLfd.Formats.Zarr;

/// <summary>An array that is cut into chunks of one shape. Those at its far edges reach beyond it.</summary>
internal sealed class Grid
{
    public Grid(int[] shape, int[] chunk)
    {
        FileLimits.CheckDepth(shape.Length);
        if (chunk.Length != shape.Length || (chunk.Contains(0) && !shape.Contains(0)))
        {
            throw ReadErrors.Corrupt($"chunks of {string.Join(" x ", chunk)} do not fit an array of {string.Join(" x ", shape)}");
        }

        if (shape.Length > 0)
        {
            Shape = shape;
            Chunk = chunk;
        }
        else
        {
            Shape = [1];
            Chunk = [1];
        }

        Counts = [.. Shape.Zip(Chunk, (length, step) => length == 0 || step == 0 ? 0 : (length - 1) / step + 1)];
        Count = FileLimits.Check(Counts.Aggregate(1.0, (product, count) => product * count), FileLimits.Entries,
            "chunks in one array");
    }

    public int[] Shape { get; }

    public int[] Chunk { get; }

    /// <summary>The number of chunks along each dimension.</summary>
    public int[] Counts { get; }

    public int Count { get; }

    /// <summary>The index of each chunk along each dimension, the last running fastest.</summary>
    public IEnumerable<int[]> Places() => Enumerable.Range(0, Count).Select(number =>
    {
        int[] place = new int[Counts.Length];
        for (int dimension = place.Length - 1; dimension >= 0; dimension--)
        {
            (number, place[dimension]) = Math.DivRem(number, Counts[dimension]);
        }

        return place;
    });

    /// <summary>Copies a chunk of values of this many bytes to its place in the array.</summary>
    public void Put(byte[] chunk, int[] place, byte[] array, int size)
    {
        void Copy(int dimension, int from, int to)
        {
            int start = place[dimension] * Chunk[dimension], length = Math.Min(Chunk[dimension], Shape[dimension] - start);
            from = from * Chunk[dimension];
            to = to * Shape[dimension] + start;
            if (dimension == Shape.Length - 1)
            {
                chunk.AsSpan(from * size, length * size).CopyTo(array.AsSpan(to * size));
                return;
            }

            for (int at = 0; at < length; at++)
            {
                Copy(dimension + 1, from + at, to + at);
            }
        }

        Copy(0, 0, 0);
    }
}
