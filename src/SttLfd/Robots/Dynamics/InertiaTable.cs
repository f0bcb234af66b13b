using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// What some bodies of a chain add to its dynamics at one pose, with their first derivatives. With p the place of each bit of
/// mass: M_ij = ∫ ∂_i p · ∂_j p, Γ_ijk = ∫ ∂_i p · ∂_j∂_k p and G_i = g ∫ ∂_i p_z. The Coriolis efforts are Σ Γ_ijk v_j v_k, and
/// ∂_k M_ij = Γ_ijk + Γ_jik. For j ≤ k, ∂_j∂_k p = ω_j × ∂_k p, where ω_j is joint j's axis if it turns and else zero.
/// It is a workspace: clear, add bodies, finish, then read.
/// </summary>
internal sealed class InertiaTable(int joints)
{
    // ω_i, ∫ ∂_i p, and ∫ ∂_k p × ∂_i p at k n + i.
    private readonly Vec3[] _spin = new Vec3[joints], _moment = new Vec3[joints], _twist = new Vec3[joints * joints];
    private readonly Vec3[] _speed = new Vec3[joints];

    /// <summary>M, row by row, without rotors.</summary>
    public double[] Mass { get; } = new double[joints * joints];

    /// <summary>Γ_ijk at (i n + j) n + k.</summary>
    public double[] Coriolis { get; } = new double[joints * joints * joints];

    /// <summary>∫ y yᵀ about a body's centre, from its inertia there.</summary>
    public static Mat3 SecondMoment(in Mat3 inertia) =>
        (inertia.X.X + inertia.Y.Y + inertia.Z.Z) / 2 * Mat3.Identity + -1 * inertia;

    public double Gravity(int row) => ChainDynamics.G * _moment[row].Z;

    /// <summary>∂G_row/∂x_joint.</summary>
    public double GravitySlope(int row, int joint) =>
        ChainDynamics.G * _spin[Math.Min(row, joint)].Cross(_moment[Math.Max(row, joint)]).Z;

    /// <summary>Writes ∂M/∂x_joint, row by row.</summary>
    public void MassSlope(int joint, Span<double> matrix)
    {
        for (int row = 0; row < joints; row++)
        {
            for (int column = 0; column < joints; column++)
            {
                matrix[row * joints + column] =
                    Coriolis[(row * joints + column) * joints + joint] + Coriolis[(column * joints + row) * joints + joint];
            }
        }
    }

    public void Clear(ChainKinematics pose)
    {
        Array.Clear(Mass);
        Array.Clear(_moment);
        Array.Clear(_twist);
        for (int joint = 0; joint < joints; joint++)
        {
            _spin[joint] = pose.Motion(joint, default).Angular;
        }
    }

    /// <summary>Adds a body, given in the joint frame of its link.</summary>
    public void Add(ChainKinematics pose, int link, in Body body)
    {
        Body placed = body.Placed(pose.JointFrames[link]);
        Mat3 second = SecondMoment(placed.Inertia);
        for (int late = 0; late <= link; late++)
        {
            _speed[late] = pose.Motion(late, placed.Center).Linear;
            Vec3 momentum = placed.Mass * _speed[late], angularMomentum = placed.Inertia * _spin[late];
            _moment[late] += momentum;
            for (int early = 0; early <= late; early++)
            {
                Mass[late * joints + early] += momentum.Dot(_speed[early]) + angularMomentum.Dot(_spin[early]);
                _twist[late * joints + early] += momentum.Cross(_speed[early]) + second * _spin[late].Cross(_spin[early]);
            }
        }
    }

    public void Finish()
    {
        int n = joints;
        for (int late = 0; late < n; late++)
        {
            for (int early = 0; early < late; early++)
            {
                Mass[early * n + late] = Mass[late * n + early];
                _twist[early * n + late] = -_twist[late * n + early];
            }
        }

        for (int row = 0; row < n; row++)
        {
            for (int late = 0; late < n; late++)
            {
                for (int early = 0; early <= late; early++)
                {
                    double entry = _spin[early].Dot(_twist[late * n + row]);
                    Coriolis[(row * n + early) * n + late] = entry;
                    Coriolis[(row * n + late) * n + early] = entry;
                }
            }
        }
    }

    /// <summary>The table of one body alone.</summary>
    public void Set(ChainKinematics pose, int link, in Body body)
    {
        Clear(pose);
        Add(pose, link, body);
        Finish();
    }

    /// <summary>One row of M a + Γ[v, v] + G.</summary>
    public double Effort(int row, double[] velocity, double[] acceleration)
    {
        double effort = Gravity(row) + Form(Coriolis.AsSpan(row * joints * joints), velocity, velocity);
        for (int joint = 0; joint < joints; joint++)
        {
            effort += Mass[row * joints + joint] * acceleration[joint];
        }

        return effort;
    }

    /// <summary>aᵀ A b, for the matrix with which a span begins.</summary>
    public static double Form(ReadOnlySpan<double> matrix, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int row = 0; row < a.Length; row++)
        {
            ReadOnlySpan<double> entries = matrix.Slice(row * b.Length, b.Length);
            double inner = 0;
            for (int column = 0; column < entries.Length; column++)
            {
                inner += entries[column] * b[column];
            }

            sum += a[row] * inner;
        }

        return sum;
    }
}
