using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>The proof for one part of the range of loads, about the nominal run in its middle.</summary>
internal sealed class ProofPart
{
    // The hold is closed after as many cells as a sum looks back through. If that fails, it is tried so often in all.
    private const int Closings = 3;

    private readonly Assumptions _assumed;
    private readonly ControllerSpec _spec;
    private readonly NominalRun _run;
    private readonly DeviationBounds[] _groups;
    private readonly ToolBounds? _tool;
    private readonly CellLayout _layout;
    private readonly int _steps;
    private int _first, _length;
    private bool _mayHold = true;

    /// <param name="assumed">All the plants.</param>
    /// <param name="loads">The part of their range, within 0 to 1.</param>
    /// <param name="steps">Until the tube's end.</param>
    /// <param name="layout">The cells until then. Those of the hold are as long as the last of them.</param>
    public ProofPart(Assumptions assumed, Interval loads, int steps, CellLayout layout)
    {
        _assumed = assumed;
        _spec = assumed.Spec;
        _steps = steps;
        _layout = layout;
        _run = new(_spec, assumed.Plan, assumed.PlantAt(loads.Middle).Robot, assumed.NominalAt(loads.Middle));
        _tool = _spec.Robot.Chain is null ? null : new ToolBounds(assumed);
        int toolAxes = _tool?.Axes ?? 0;
        _groups = [.. LinearizedLoop.Groups(_spec.Robot)
            .Select(axes => new DeviationBounds(assumed, axes, loads, toolAxes, layout.Longest))];
        Motion = new(_spec);
        Hold = new(_spec);
    }

    /// <summary>The lead-in and the tube.</summary>
    public ProofRecord Motion { get; }

    public ProofRecord Hold { get; }

    /// <summary>Proves the cells that begin before a step of the lead-in or the tube.</summary>
    public void Advance(int until, CancellationToken cancellation)
    {
        for (; _first < until && Motion.Holds; _first += _length)
        {
            cancellation.ThrowIfCancellationRequested();
            _length = _layout.LengthAt(_first);
            NominalBounds[] nominal = _run.Begin(_length);
            _run.Advance(nominal, Math.Min(_length, _steps - _first));
            if (nominal[0].Steps == _length)
            {
                Prove(Cell(nominal), Motion);
            }
            else
            {
                ProveAcrossEnd(nominal);
            }
        }
    }

    /// <summary>Proves all the time after the tube's end.</summary>
    public void ProveHold(CancellationToken cancellation)
    {
        // The step that is repeated must lie in the hold, and so must the commands that are then on their way.
        int least = (_spec.Robot.Delay + 2) / _length + 2;
        ProofRecord? closed = null;
        for (int tries = 0; tries < Closings && _mayHold && Hold.Holds && closed is not { Holds: true }; tries++)
        {
            int cells = Math.Max(least, _groups.Max(group => group.Depth));
            TimeCell time = null!;
            for (int cell = 0; cell < cells && Hold.Holds; cell++, _first += _length)
            {
                cancellation.ThrowIfCancellationRequested();
                NominalBounds[] nominal = _run.Begin(_length);
                _run.Advance(nominal, _length);
                Prove(time = Cell(nominal), Hold);
            }

            closed = Hold.Holds ? Close(time with { Time = new(time.Time.High, double.PositiveInfinity) }, cells) : null;
        }

        if (closed is not null)
        {
            Hold.Add(closed);
            Hold.Cells.AddRange(closed.Cells);
        }
    }

    private TimeCell Cell(NominalBounds[] nominal)
    {
        double period = _spec.Robot.Period, start = _assumed.Plan.Start;
        var time = new Interval(_first * period + start, (_first + nominal[0].Steps) * period + start);

        // The law sees the reference at both ends too, which may lie in other segments.
        const double Beyond = 1e-9;
        var cell = new TimeCell(_first, _length, time, _assumed.Plan.Bounds(time.Low - Beyond, time.High + Beyond), nominal);
        _tool?.Place(cell);
        return cell;
    }

    private void Prove(TimeCell time, ProofRecord record) =>
        Record(time, record, Array.ConvertAll(_groups, group => group.Advance(time, _tool?.Rates ?? [])));

    /// <summary>The cell that holds the tube's end. If it fails, its steps before the end may still be proved.</summary>
    private void ProveAcrossEnd(NominalBounds[] nominal)
    {
        NominalBounds[] untilEnd = Array.ConvertAll(nominal, bounds => bounds.SoFar());
        _run.Advance(nominal, _length);
        TimeCell whole = Cell(nominal);
        bool[] proved = Array.ConvertAll(_groups, group => group.Advance(whole, _tool?.Rates ?? []));
        var across = new ProofRecord(_spec);
        Record(whole, across, proved);
        if (across.Holds)
        {
            Motion.Add(across);
            Motion.Cells.AddRange(across.Cells);
            return;
        }

        _mayHold = false;
        Hold.Add(across);
        if (Array.TrueForAll(proved, holds => holds))
        {
            // The bounds stand, and pass a limit. They cannot be taken back.
            Motion.Add(across);
            return;
        }

        TimeCell part = Cell(untilEnd);
        Record(part, Motion, [.. _groups.Select((group, index) => proved[index] || group.Advance(part, _tool?.Rates ?? []))]);
    }

    private ProofRecord Close(TimeCell time, int before)
    {
        var record = new ProofRecord(_spec);
        Record(time, record, Array.ConvertAll(_groups, group => group.Close(time, _tool?.Rates ?? [], before)));
        return record;
    }

    private void Record(TimeCell time, ProofRecord record, bool[] proved)
    {
        double from = time.Time.Low;
        var laws = new LawBounds[_spec.Robot.Axes];
        foreach (DeviationBounds group in _groups)
        {
            for (int index = 0; index < group.Laws.Length; index++)
            {
                laws[group.Loop.Axes[index]] = group.Laws[index];
                record.Add(group.Loop.Axes[index], group.Laws[index], from);
            }
        }

        if (Array.IndexOf(proved, false) >= 0)
        {
            record.Fail(from);
            return;
        }

        (double error, double speed) = _tool is null ? OfBase(time, laws) : OfArm(time, record);
        record.Cells.Add(new(from, time.Time.High, [.. Array.ConvertAll(laws, law => law.Positions)], error, speed));
        if (!(record[ProofGoal.Tube].Holds && record[ProofGoal.Position].Holds && record[ProofGoal.Rating].Holds))
        {
            record.Fail(from);
        }
    }

    /// <summary>A base's first two axes are its place. A robot with no model has no tool.</summary>
    private (double Error, double Speed) OfBase(TimeCell time, LawBounds[] laws)
    {
        double Speed(int axis) => time.Nominal[axis].Velocity.Most + laws[axis].Departure.Velocity;
        return _spec.Robot.IsBase
            ? (double.Hypot(laws[0].Distance, laws[1].Distance), double.Hypot(Speed(0), Speed(1))) : (double.NaN, double.NaN);
    }

    private (double Error, double Speed) OfArm(TimeCell time, ProofRecord record)
    {
        DeviationBounds joints = _groups[0];
        (double error, double speed, double[] used) = _tool!.Over(time, joints);
        for (int axis = 0; axis < used.Length; axis++)
        {
            record[ProofGoal.Tube].Add(axis, used[axis], LawBounds.TubeFraction, time.Time.Low);
        }

        // A drive gives the compensation of the arm's own weight as well as the law's effort.
        if (_spec.Robot is { Command: CommandKind.Effort, GravityCompensation: true } && joints.Plant is ArmBounds arm)
        {
            ArmLevers levers = arm.LeversFor(Array.ConvertAll(joints.Laws, law => law.Departure));
            for (int axis = 0; axis < joints.Laws.Length; axis++)
            {
                double most = arm.Model.MostOwnWeight(axis, levers) + joints.Laws[axis].MostEffort;
                record[ProofGoal.Rating].Add(axis, most, CenterDemands.RatingOf(_spec.Robot, axis), time.Time.Low);
            }
        }

        return (error, speed);
    }
}
