// Takes each controller file through every kind of step, and prints the bytes that the steps allocated and what they met.
// It is a process of its own because the runtime makes some things on first use, which other tests would have done already.
using System.Runtime.CompilerServices;
using SttLfd.Control;
using SttLfd.Storage;

foreach (string path in args)
{
    using FileStream stream = File.OpenRead(path);
    ControllerSpec spec = ControllerFile.Read(stream);
    foreach (string scene in (string[])["plain", "stopped", "bad", "obstacles"])
    {
        (long bytes, StepStatus last, Yielding yielding) = Play(spec, scene);
        Console.WriteLine($"{scene}: {bytes} bytes, {last}{(yielding == Yielding.None ? "" : ", yielded")}");
    }
}

// Unoptimised, since the JIT itself allocates when it replaces a running loop.
[MethodImpl(MethodImplOptions.NoOptimization)]
static (long Bytes, StepStatus Last, Yielding Yielding) Play(ControllerSpec spec, string scene)
{
    var controller = new Controller(spec);
    var supervisor = new Supervisor(controller, stopBeyond: double.PositiveInfinity);
    double[] position = new double[controller.Axes], velocity = new double[controller.Axes],
        command = new double[controller.Axes];
    MovingObstacle[] obstacles = [], unknown = [MovingObstacle.Sphere([double.NaN], 1)];
    if (scene == "obstacles")
    {
        var place = new CollisionPoint(spec.Tube, spec.Robot);
        (double x, double y, double z) = place.At(spec.JointTube.At(0.3 * spec.Tube.Duration).Center);
        obstacles = [.. Enumerable.Repeat(MovingObstacle.Sphere([x, y, z], 0.02), 10)];
        controller.Avoid();
    }

    spec.JointTube.At(0).Center.CopyTo(position, 0);
    position[0] += 0.02;
    controller.Begin(position, velocity);
    int steps = (int)((controller.Duration + 1) * spec.Robot.ControlRate);
    StepStatus last = default;
    Yielding yielding = default;
    long before = GC.GetAllocatedBytesForCurrentThread();
    for (int step = 0; step < steps; step++)
    {
        bool halfway = step == steps / 2;
        if (scene == "obstacles")
        {
            controller.SetObstacles(step < steps - 2 ? obstacles : unknown);
        }
        else if (scene == "stopped" && halfway)
        {
            supervisor.RequestStop();
        }

        last = supervisor.Step(scene == "bad" && halfway ? double.NaN : step * spec.Robot.Period, 0, position, velocity, command);
        controller.JointCenter.CopyTo(position);
        yielding |= controller.Yielding;
    }

    return (GC.GetAllocatedBytesForCurrentThread() - before, last, yielding);
}
