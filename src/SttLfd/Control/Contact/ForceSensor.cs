using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>The force that the tool exerts, in the tube's frame: as it is given, or else from the arm's own effort.</summary>
internal sealed class ForceSensor(ControllerSpec spec)
{
    /// <summary>The oldest wrench that is used [s], unless three periods are longer. It admits a sensor of 100 Hz.</summary>
    public const double StaleAfter = 0.02;

    // Time constants [s]: for the limit and for touch, and for keeping a force.
    private const double QuickLag = 0.002, SmoothLag = 0.01;

    // No sensor reads this much [N], and no product of it overflows.
    private const double Most = 1e9;

    private readonly double _period = spec.Robot.Period;
    private readonly int _mostAge = Math.Max(3, (int)(StaleAfter * spec.Robot.ControlRate));
    private readonly Mat3 _base = spec.Robot.BaseInTubeFrame().Axes;
    private readonly ForceObserver? _observer = spec.NeedsWrench ? null : new(spec);
    private Vec3 _given;
    private WrenchFrame _frame;
    private int _age;
    private bool _isInvalid;

    /// <summary>Whether a wrench has been given. From then on the arm's own effort is no substitute.</summary>
    public bool IsFitted { get; private set; }

    /// <summary>Whether there is a force to go by.</summary>
    public bool IsGood => IsFitted ? !_isInvalid && _age <= _mostAge : _observer is not null;

    public Vec3 Quick { get; private set; }

    public Vec3 Smooth { get; private set; }

    /// <summary>The force averaged as the law averages its effort: the part of the learned load that is contact.</summary>
    public Vec3 Carried { get; private set; }

    /// <summary>Takes a reading; null for one that is not finite. The next step sees that, whatever comes after it.</summary>
    public void Set(Vec3? force, WrenchFrame frame)
    {
        IsFitted = true;
        _isInvalid |= force is not { Length: < Most };
        _given = force ?? default;
        _frame = frame;
        _age = 0;
    }

    /// <summary>Takes the last reading that another controller was given, as old as it is.</summary>
    public void TakeOver(ForceSensor other)
    {
        IsFitted = other.IsFitted;
        _isInvalid = other._isInvalid;
        _given = other._given;
        _frame = other._frame;
        _age = other._age;
    }

    /// <summary>Drops a reading that was not finite, so that the next one counts.</summary>
    public void DropInvalid()
    {
        _age = _isInvalid ? _mostAge + 1 : _age;
        _isInvalid = false;
    }

    /// <summary>Starts a run. One that goes on from another keeps its sensor.</summary>
    public void Reset(bool keepsSensor)
    {
        IsFitted &= keepsSensor;
        DropInvalid();
        Quick = Smooth = Carried = default;
        _observer?.Reset();
    }

    /// <summary>Moves on by a period, and says whether the force is good. If it is not, the last one stands.</summary>
    public bool Update(ToolKinematics tool, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        bool good = IsGood;
        _age = Math.Min(_age, _mostAge) + 1;
        DropInvalid();
        Vec3 force = !good ? default : Read(tool, position, velocity);
        if (!good || !(force.Length < Most))
        {
            return false;
        }

        Quick += _period / (_period + QuickLag) * (force - Quick);
        Smooth += _period / (_period + SmoothLag) * (force - Smooth);
        Carried += _period / (_period + 1 / FunnelLaw.CarryRate) * (force - Carried);
        return true;
    }

    public void Commanded(ReadOnlySpan<double> effort) => _observer?.Commanded(effort);

    private Vec3 Read(ToolKinematics tool, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) => _frame switch
    {
        _ when !IsFitted => _observer!.Update(tool, position, velocity),
        WrenchFrame.Base => _base * _given,
        WrenchFrame.Tool => tool.Pose.Axes * _given,
        _ => _given,
    };
}
