namespace SttLfd.Robots;

/// <summary>What an arm's own weight says of the size of its drives.</summary>
internal static class OwnWeight
{
    /// <summary>
    /// The effort with which each joint would hold all that is beyond it, stretched out level [N·m or N]. A link counts as a mass
    /// at the distance of its centre and its radius of gyration together.
    /// </summary>
    public static double[] Efforts(Chain chain)
    {
        const double Gravity = 9.81;
        double[] efforts = new double[chain.Count];
        double mass = 0, moment = 0;
        for (int joint = chain.Count - 1; joint >= 0; joint--)
        {
            Body link = chain.Joints[joint].Link;
            double squares = (link.Inertia.X.X + link.Inertia.Y.Y + link.Inertia.Z.Z) / 2;
            mass += link.Mass;
            moment += link.Mass * link.Center.Length + Math.Sqrt(link.Mass * Math.Max(squares, 0));
            efforts[joint] = Gravity * (chain.Joints[joint].Kind == JointKind.Prismatic ? mass : moment);
            moment += mass * chain.Joints[joint].Placement.Origin.Length;
        }

        return efforts;
    }
}
