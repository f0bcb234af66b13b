using SttLfd.Baselines.Networks;
using SttLfd.Numerics;

namespace SttLfd.Baselines.S2nnds;

/// <summary>A demonstrated position, with its velocity.</summary>
internal sealed record Sample(double[] Position, double[] Velocity);

/// <summary>
/// The three networks of S2NNDS, a field f, a Lyapunov function V and a barrier B, and their training by counter-examples.
/// </summary>
internal sealed class CertifiedField
{
    private const int Batch = 128, DataBatch = 256;

    // The authors' penalty goes on pulling past its margin, and so theirs for the two sets is nearly zero. A hinge needs a
    // wide one.
    private const float Margin = 0.05f, SetMargin = 0.5f;
    private const float FitWeight = 20, PositiveWeight = 15, FallingWeight = 20.5f, BarrierWeight = 3.5f;
    private readonly CertificateConditions _conditions;
    private readonly SeededRandom _random;
    private readonly Backpropagation _data, _field, _lyapunov, _barrier;

    /// <param name="conditions">What is to be certified.</param>
    /// <param name="random">The source of weights and points.</param>
    /// <param name="width">That of V's and B's layers.</param>
    public CertifiedField(CertificateConditions conditions, SeededRandom random, int width = 128)
    {
        int axes = conditions.StartLow.Length;
        _conditions = conditions;
        _random = random;
        Field = new Perceptron([axes, 64, 64, 64, axes], Activation.Tanh, Activation.Tanh, biased: false, random);
        Lyapunov = new Perceptron(
            [axes, .. Enumerable.Repeat(width, 4), 1], Activation.Elu, Activation.None, biased: false, random);
        Barrier = new Perceptron(
            [axes, .. Enumerable.Repeat(width, 5), 1], Activation.Elu, Activation.None, biased: true, random);
        _data = new Backpropagation(Field, DataBatch);
        _field = new Backpropagation(Field, Batch);
        _lyapunov = new Backpropagation(Lyapunov, Batch, tangents: true);
        _barrier = new Backpropagation(Barrier, Batch, tangents: true);
    }

    public Perceptron Field { get; }

    public Perceptron Lyapunov { get; }

    public Perceptron Barrier { get; }

    public bool Certified { get; private set; }

    public int Rounds { get; private set; }

    /// <summary>The fraction of the last round's fresh points that violated a condition.</summary>
    public double Violating { get; private set; }

    public void Train(Sample[] samples, TrainingSchedule schedule, CancellationToken cancellation)
    {
        var fitting = new Adam(Field);
        int steps = schedule.FieldSteps;
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Fit(samples);
            fitting.Step(0.01 * (1 - 0.99 * step / steps));
        }

        List<double[]> points = [.. _conditions.Draw(5000, _random)];
        Adam field = new(Field), lyapunov = new(Lyapunov, 1e-3f), barrier = new(Barrier, 1e-3f);
        while (!Certified && Rounds < schedule.Rounds)
        {
            Rounds++;
            for (int epoch = 0; epoch < schedule.RoundEpochs; epoch++)
            {
                cancellation.ThrowIfCancellationRequested();
                _random.Shuffle(points);
                double pace = (1 - (double)epoch / schedule.RoundEpochs) / Rounds;
                foreach (double[][] batch in points.Chunk(Batch))
                {
                    Fit(samples);
                    Penalize(batch);
                    field.Step(1e-4 * pace);
                    lyapunov.Step(5e-3 * pace);
                    barrier.Step(5e-3 * pace);
                }
            }

            double[][] fresh = _conditions.Draw(schedule.TestPoints, _random);
            (double[][] worst, Violating) = _conditions.Violators(fresh, Read(fresh));
            points.AddRange(worst);
            if (worst.Length == 0)
            {
                fresh = _conditions.Draw(schedule.TestPoints * 5 / 2, _random);
                Certified = _conditions.Accepts(fresh, Read(fresh));
            }
        }
    }

    public CertificateValues[] Read(double[][] points) => [.. points.Chunk(Batch).SelectMany(ReadBatch)];

    /// <summary>
    /// Adds the gradient of the hinge penalties on a batch of the domain to all three networks', and gives their sum.
    /// </summary>
    public double Penalize(double[][] batch)
    {
        CertificateValues[] readings = ReadBatch(batch);
        bool[] starts = [.. batch.Select(_conditions.IsStart)], unsafes = [.. batch.Select(_conditions.IsUnsafe)];
        float each = 1f / batch.Length, eachStart = 1f / Math.Max(1, starts.Count(x => x)),
            eachUnsafe = 1f / Math.Max(1, unsafes.Count(x => x));
        double loss = 0;
        float Hinge(bool applies, double excess, float weight)
        {
            loss += applies && excess > 0 ? weight * excess : 0;
            return applies && excess > 0 ? weight : 0;
        }

        for (int row = 0; row < Batch; row++)
        {
            bool real = row < batch.Length;
            CertificateValues at = real ? readings[row] : default;

            // V and both rates are 0 at the goal, so their margin fades towards it.
            double margin = real ? Margin * Math.Min(1, 4 * VectorOps.Dot(batch[row], batch[row])) : 0;
            _lyapunov.OutputSlope(row)[0] = -Hinge(real, margin - at.V, PositiveWeight * each);
            _lyapunov.OutputSlope(Batch + row)[0] = Hinge(real, margin + at.VRate, FallingWeight * each);
            _barrier.OutputSlope(Batch + row)[0] = Hinge(real, margin + at.BRate, BarrierWeight * each);
            _barrier.OutputSlope(row)[0] =
                Hinge(real && starts[row], SetMargin + at.B, eachStart)
                    - Hinge(real && unsafes[row], SetMargin - at.B, eachUnsafe);
        }

        _lyapunov.Backward();
        _barrier.Backward();
        for (int row = 0; row < Batch; row++)
        {
            Span<float> slope = _field.OutputSlope(row);
            for (int axis = 0; axis < slope.Length; axis++)
            {
                slope[axis] = _lyapunov.InputSlope(Batch + row)[axis] + _barrier.InputSlope(Batch + row)[axis];
            }
        }

        _field.Backward();
        return loss;
    }

    private static void Load(double[] point, Span<float> input)
    {
        for (int axis = 0; axis < input.Length; axis++)
        {
            input[axis] = (float)point[axis];
        }
    }

    private CertificateValues[] ReadBatch(double[][] batch)
    {
        for (int row = 0; row < batch.Length; row++)
        {
            Load(batch[row], _field.Input(row));
        }

        _field.Forward();
        foreach (Backpropagation pass in (Backpropagation[])[_lyapunov, _barrier])
        {
            for (int row = 0; row < Batch; row++)
            {
                _field.Input(row).CopyTo(pass.Input(row));
                _field.Output(row).CopyTo(pass.Input(Batch + row));
            }

            pass.Forward();
        }

        return [.. batch.Select((_, row) => new CertificateValues(
            _lyapunov.Output(row)[0], _lyapunov.Output(Batch + row)[0],
            _barrier.Output(row)[0], _barrier.Output(Batch + row)[0]))];
    }

    /// <summary>Adds the gradient of the squared error of velocity on a random batch to the field's.</summary>
    private void Fit(Sample[] samples)
    {
        Sample[] batch = [.. Enumerable.Range(0, DataBatch).Select(_ => samples[_random.Index(samples.Length)])];
        for (int row = 0; row < DataBatch; row++)
        {
            Load(batch[row].Position, _data.Input(row));
        }

        _data.Forward();
        for (int row = 0; row < DataBatch; row++)
        {
            Span<float> slope = _data.OutputSlope(row);
            for (int axis = 0; axis < slope.Length; axis++)
            {
                slope[axis] =
                    2 * FitWeight * (_data.Output(row)[axis] - (float)batch[row].Velocity[axis]) / (DataBatch * slope.Length);
            }
        }

        _data.Backward();
    }
}
