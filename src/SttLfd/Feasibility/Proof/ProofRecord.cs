using SttLfd.Control;

namespace SttLfd.Feasibility;

/// <summary>The least margins of each claim over some cells of a proof, and what was proved of each cell.</summary>
internal sealed class ProofRecord(ControllerSpec spec)
{
    private readonly WorstMargins[] _claims =
        [.. Enum.GetValues<ProofGoal>().Select(goal => new WorstMargins(goal == ProofGoal.Tube ? spec.Tube : spec.JointTube))];

    /// <summary>When the proof breaks down, on the tube's clock [s]; infinite if it holds.</summary>
    public double FailsAt { get; private set; } = double.PositiveInfinity;

    public bool Holds => double.IsPositiveInfinity(FailsAt);

    public List<ProvedCell> Cells { get; } = [];

    public WorstMargins this[ProofGoal claim] => _claims[(int)claim];

    public void Fail(double time) => FailsAt = Math.Min(FailsAt, time);

    /// <summary>Takes in the margins and any failure of another, but not its cells.</summary>
    public void Add(ProofRecord other)
    {
        Fail(other.FailsAt);
        for (int claim = 0; claim < _claims.Length; claim++)
        {
            _claims[claim].Add(other._claims[claim]);
        }
    }

    public void Add(int axis, LawBounds law, double time)
    {
        if (law.Claims.Length > 0)
        {
            CenterDemands.AddPosition(this[ProofGoal.Position], spec.Robot, axis, law.Positions.Low, law.Positions.High, time);
        }

        for (int claim = 0; claim < law.Claims.Length; claim++)
        {
            // A tube of the tool has other axes than the joints.
            if (law.Claims[claim] != default && !(spec.FollowsTool && claim == (int)ProofGoal.Tube))
            {
                _claims[claim].Add(axis, law.Claims[claim].Needed, law.Claims[claim].Allowed, time);
            }
        }
    }
}
