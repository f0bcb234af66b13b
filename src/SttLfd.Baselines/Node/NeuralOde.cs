using SttLfd.Baselines.Networks;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Node;

/// <summary>
/// ẋ = f(x) by a phase from 0 to 1, trained on the squared error of the integrated path. The gradient is exact for the
/// integrator, which is fixed-step RK4.
/// </summary>
internal sealed class NeuralOde
{
    public const int Steps = 40;
    private const float Step = 1f / Steps;
    private const int Batch = 8;
    private static readonly float[] StageTimes = [0, Step / 2, Step / 2, Step];
    private static readonly float[] StageWeights = [Step / 6, Step / 3, Step / 3, Step / 6];
    private readonly Backpropagation[] _tape;
    private readonly int _axes, _rows;

    public NeuralOde(int axes, int demonstrations, SeededRandom random)
    {
        _axes = axes;
        _rows = Math.Min(Batch, demonstrations);
        Network = new Perceptron([axes, 64, 64, 64, axes], Activation.Tanh, Activation.None, biased: true, random);
        var first = new Backpropagation(Network, _rows);
        _tape = [.. Enumerable.Range(0, 4 * Steps).Select(_ => new Backpropagation(Network, _rows, sharing: first))];
    }

    public Perceptron Network { get; }

    /// <summary>
    /// Trains on the first 30 %, 70 % and 100 % of the motion in turn, and ends with the best weights of the last stage.
    /// </summary>
    public void Train(TrainingSet training, int stepsInStage, SeededRandom random, CancellationToken cancellation)
    {
        float[][][] paths = [.. training.Positions.Select(path => new PhaseTable(path)).Select(table =>
            UniformSeries.Even(0, 1, Steps + 1).Select(phase => Array.ConvertAll(table.At(phase), value => (float)value))
                .ToArray())];
        double least = double.PositiveInfinity;
        float[] best = [.. Network.Parameters];
        foreach (int steps in (int[])[Steps * 3 / 10, Steps * 7 / 10, Steps])
        {
            var optimiser = new Adam(Network, belief: true);
            for (int step = 0; step < stepsInStage; step++)
            {
                cancellation.ThrowIfCancellationRequested();
                random.Shuffle(paths);
                Loss(paths, steps);
                Backward(paths, steps);
                optimiser.Step(3e-3 * (0.95 + 0.05 * Math.Cos(Math.PI * step / stepsInStage)));
                if (steps == Steps && step % 10 == 0 && Loss(paths, steps) + Loss(paths[^_rows..], steps) is double loss
                    && loss < least)
                {
                    least = loss;
                    best = [.. Network.Parameters];
                }
            }
        }

        best.CopyTo(Network.Parameters, 0);
        Network.Changed();
    }

    /// <summary>The mean squared error of the first batch of paths, integrated from their starts. It fills the tape.</summary>
    public double Loss(float[][][] paths, int steps)
    {
        float[][] states = [.. paths[.._rows].Select(path => path[0].ToArray())];
        double sum = 0;
        for (int step = 0; step < steps; step++)
        {
            for (int stage = 0; stage < 4; stage++)
            {
                Backpropagation pass = _tape[4 * step + stage];
                for (int row = 0; row < _rows; row++)
                {
                    states[row].CopyTo(pass.Input(row));
                    if (stage > 0)
                    {
                        Add(StageTimes[stage], _tape[4 * step + stage - 1].Output(row), pass.Input(row));
                    }
                }

                pass.Forward();
            }

            for (int row = 0; row < _rows; row++)
            {
                After(step, row, states[row]);
                for (int axis = 0; axis < _axes; axis++)
                {
                    double error = states[row][axis] - paths[row][step + 1][axis];
                    sum += error * error;
                }
            }
        }

        return sum / (steps * _rows * _axes);
    }

    /// <summary>Adds the gradient of the last <see cref="Loss"/> to the network's.</summary>
    public void Backward(float[][][] paths, int steps)
    {
        float weight = 2f / (steps * _rows * _axes);
        float[] state = new float[_axes], later = new float[_rows * _axes], earlier = new float[_rows * _axes];
        for (int step = steps - 1; step >= 0; step--)
        {
            for (int row = 0; row < _rows; row++)
            {
                After(step, row, state);
                Add(-1, paths[row][step + 1], state);
                Add(weight, state, earlier.AsSpan(row * _axes));
            }

            earlier.CopyTo(later, 0);
            for (int stage = 3; stage >= 0; stage--)
            {
                Backpropagation pass = _tape[4 * step + stage];
                for (int row = 0; row < _rows; row++)
                {
                    // The passes share their slopes, so the input's is still that of the stage after this one.
                    pass.OutputSlope(row).Clear();
                    Add(StageWeights[stage], later.AsSpan(row * _axes, _axes), pass.OutputSlope(row));
                    Add(stage < 3 ? StageTimes[stage + 1] : 0, pass.InputSlope(row), pass.OutputSlope(row));
                }

                pass.Backward();
                for (int row = 0; row < _rows; row++)
                {
                    Add(1, pass.InputSlope(row), earlier.AsSpan(row * _axes));
                }
            }
        }
    }

    private static void Add(float scale, ReadOnlySpan<float> values, Span<float> sum)
    {
        for (int index = 0; index < values.Length; index++)
        {
            sum[index] += scale * values[index];
        }
    }

    /// <summary>The state at the end of a step, from the tape.</summary>
    private void After(int step, int row, Span<float> state)
    {
        _tape[4 * step].Input(row).CopyTo(state);
        for (int stage = 0; stage < 4; stage++)
        {
            Add(StageWeights[stage], _tape[4 * step + stage].Output(row), state);
        }
    }
}
