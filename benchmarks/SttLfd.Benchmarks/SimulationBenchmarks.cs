using BenchmarkDotNet.Attributes;
using SttLfd.Mujoco;
using SttLfd.Robots;
using SttLfd.Simulation;
using Part = SttLfd.Mujoco.MujocoLibrary.Part;

namespace SttLfd.Benchmarks;

/// <summary>
/// A step of the FR3 with friction. Both simulators take the state and effort of a run of the W every tenth step.
/// </summary>
public class SimulationBenchmarks
{
    public const int Steps = 9000;
    private const int Stride = 10;
    private readonly Run _run = Workloads.RunOfW;
    private readonly RigidPlant _plant = new(new Mechanics(Robot.Fr3()), 1e-3);
    private readonly MujocoLibrary _mujoco = MujocoLibrary.Load(Environment.GetEnvironmentVariable(MujocoLibrary.Variable));
    private readonly double[] _none = new double[7], _copy = new double[7], _effort = new double[7];
    private readonly nint _model, _data;

    public SimulationBenchmarks() =>
        (_model, _data) = _mujoco.Compile(Mjcf.Write(Workloads.W.Robot, new Scenario(), 1e-3), "fr3");

    [Benchmark(OperationsPerInvoke = Steps)]
    public void Ours()
    {
        for (int step = 0; step < Steps; step++)
        {
            if (step % Stride == 0)
            {
                _plant.Reset(_run.Position(step), _run.Velocity(step));
                _run.Effort(step).CopyTo(_effort);
            }

            _plant.Advance(_effort, _none, default);
        }
    }

    [Benchmark(OperationsPerInvoke = Steps, Baseline = true)]
    public void MuJoCo()
    {
        for (int step = 0; step < Steps; step++)
        {
            if (step % Stride == 0)
            {
                _mujoco.Set(_model, _data, Part.Position, Copy(_run.Position(step)));
                _mujoco.Set(_model, _data, Part.Velocity, Copy(_run.Velocity(step)));
                _mujoco.Set(_model, _data, Part.JointEffort, Copy(_run.Effort(step)));
            }

            _mujoco.Step(_model, _data);
        }
    }

    private double[] Copy(ReadOnlySpan<double> values)
    {
        values.CopyTo(_copy);
        return _copy;
    }
}
