using SttLfd.Numerics;

namespace SttLfd.Control;

// What a controller offers for contact. The contact guard does the work.
public sealed partial class Controller
{
    /// <summary>
    /// Why contact stopped the run; or <see cref="StopReason.NoWrench"/> while steps are refused for want of a wrench.
    /// Otherwise <see cref="StopReason.None"/>.
    /// </summary>
    public StopReason ContactFault => _generator.Contact?.Fault ?? StopReason.None;

    /// <summary>
    /// Gives the wrench that the tool exerts on its surroundings, as measured for the next step. Once it has been given, it must
    /// come at least every 20 ms, or every three periods if that is longer. A controller with neither a taught force nor a force
    /// limit does not use it. Never allocates or throws.
    /// </summary>
    /// <param name="wrench">The force [N], and perhaps the torque [N·m], free of any offset.</param>
    /// <param name="frame">Its axes.</param>
    /// <returns>False unless it is 3 or 6 finite numbers. A run that uses it then stops.</returns>
    public bool SetWrench(ReadOnlySpan<double> wrench, WrenchFrame frame = WrenchFrame.Tube)
    {
        bool valid = wrench.Length is 3 or 6 && IsFinite(wrench) && frame is >= WrenchFrame.Tube and <= WrenchFrame.Tool;
        _generator.Contact?.Sensor.Set(valid ? Vec3.From(wrench) : null, frame);
        return valid;
    }

    /// <summary>After a force stop, takes the contact's effort out of the learned load, so that it stops pressing.</summary>
    private void UnloadContact()
    {
        if (_servo is null && _generator.Contact!.TakePressing(_output.AsSpan(0, _axes)))
        {
            Unload();
        }
    }

    /// <summary>Before another run, takes a taught force that the last one ended with out of the learned load.</summary>
    private void UnloadTaughtForce()
    {
        if (_servo is null && _generator.Contact is { } contact)
        {
            for (int axis = 0; axis < _axes; axis++)
            {
                _output[axis] = contact.TaughtEffort(axis);
            }

            Unload();
        }
    }

    /// <summary>Takes a taught force out of the resting effort: nothing would bound the lunge if its surface gave way.</summary>
    private void LeaveOutTaughtForce(Span<double> effort)
    {
        for (int axis = 0; axis < effort.Length && _generator.Contact is { } contact; axis++)
        {
            double most = Spec.Gains.Effort[axis];
            effort[axis] = Math.Clamp(effort[axis] - contact.TaughtEffort(axis), -most, most);
        }
    }

    /// <summary>Takes the efforts in the output out of the learned load.</summary>
    private void Unload()
    {
        Array.Fill(_output, _output[_axes - 1], _axes, _output.Length - _axes);
        for (int block = 0; block < _law.Length; block++)
        {
            _law[block].Unload(new(_output, Lanes.Start(block, _output.Length)));
        }
    }
}
