using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Simulation;

namespace SttLfd.Tests.Running;

/// <summary>A controller on a simulated robot that carries its payload, stepped by a loop such as a user writes.</summary>
internal sealed class Rig
{
    private readonly IPlant _plant;
    private readonly double[] _command;
    private int _steps;

    public Rig(ControllerSpec spec)
    {
        Controller = new Controller(spec);
        _command = new double[Controller.Axes];
        _plant = Plants.For(spec.JointTube, spec.Robot, new Scenario { Payload = spec.Payload, Ideal = true });
        _plant.Reset(spec.JointTube.At(0).Center, new double[Controller.Axes]);
    }

    public Controller Controller { get; }

    public Supervisor? Supervisor { get; set; }

    public double Time => _steps * Controller.Spec.Robot.Period;

    public double[] Position => _plant.Position.ToArray();

    /// <summary>What the law aimed the joints at in each step.</summary>
    public List<double[]> Aims { get; } = [];

    public double WorstError { get; private set; }

    /// <summary>What the steps have allocated [bytes].</summary>
    public long Allocated { get; private set; }

    /// <summary>The largest rate of change of any axis in a list of samples, and those rates.</summary>
    public static (double Peak, List<double[]> Rates) Rates(List<double[]> samples, double period)
    {
        List<double[]> rates =
            [.. samples.Zip(samples.Skip(1), (a, b) => a.Zip(b, (from, to) => (to - from) / period).ToArray())];
        return (rates.Max(rate => rate.Max(Math.Abs)), rates);
    }

    public static double Distance(double[] a, double[] b) => Math.Sqrt(VectorOps.SquaredDistance(a, b));

    public StepStatus Run(double seconds, Func<double, double>? clock = null)
    {
        StepStatus status = default;
        for (int last = _steps + (int)Math.Round(seconds / Controller.Spec.Robot.Period); _steps < last; _steps++)
        {
            double time = clock?.Invoke(Time) ?? Time;
            long before = GC.GetAllocatedBytesForCurrentThread();
            status = Supervisor?.Step(time, 0, _plant.Position, _plant.Velocity, _command)
                ?? Controller.Step(time, _plant.Position, _plant.Velocity, _command);
            Allocated += GC.GetAllocatedBytesForCurrentThread() - before;
            WorstError = Math.Max(WorstError, Controller.TubeError);
            Aims.Add(Controller.JointCenter.ToArray());
            _plant.Advance(_command, new double[_command.Length], default);
        }

        return status;
    }
}
