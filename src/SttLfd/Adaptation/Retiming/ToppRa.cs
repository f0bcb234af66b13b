using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// The quickest way along a path, by the reachability analysis of TOPP-RA (Pham and Pham, 2018). The path's parameter is the
/// tube's present time; the state is x = r², the square of the new clock's rate, and the input its gain u, so x′ = 2u.
/// A backward pass finds the greatest x at each node from which the end can still be reached, and a forward pass takes the
/// greatest gain that stays below it. Viscous friction goes with √x, so a bisection takes the place of the linear programs.
/// </summary>
internal sealed class ToppRa
{
    private readonly LimitRow[] _rows;
    private readonly int _rowCount;

    // What each pass last found at each node, and from what. Few limits are lowered between solves, so most of it stands.
    private readonly (Question Asked, double Answer)[] _backward, _forward;

    public ToppRa(Tube tube, MotionLimits limits)
    {
        Nodes = [.. SampleTimes.Of(tube, 1000, 2)];
        _rowCount = limits.Rows;
        _rows = new LimitRow[Nodes.Length * _rowCount];
        MostRate = new double[Nodes.Length];
        ForceFraction = new double[Nodes.Length];
        _backward = new (Question, double)[Nodes.Length];
        _forward = new (Question, double)[Nodes.Length];
        limits.AtEach(tube, Nodes, (own, node, point) =>
        {
            own.Fill(point, _rows.AsSpan(node * _rowCount, _rowCount));
            MostRate[node] = 1 / own.SpeedUse(point);
            ForceFraction[node] = 1;
        });
    }

    /// <summary>The grid, in the tube's present time [s].</summary>
    public double[] Nodes { get; }

    /// <summary>The cap on the rate at each node. It starts as the speed limit's, and the caller may lower it.</summary>
    public double[] MostRate { get; }

    /// <summary>The fraction of its rows' bounds that each node may use. The caller may lower it.</summary>
    public double[] ForceFraction { get; }

    /// <summary>The rate at each node.</summary>
    /// <param name="fromRest">Whether the clock starts at rate 0.</param>
    /// <param name="toRest">Whether it ends at rate 0.</param>
    /// <param name="mostGain">A bound on |u| at rest, which grows with the rate: it keeps the clock fit for smoothing.</param>
    /// <param name="gainPerRate">That growth [1/s].</param>
    public double[] Solve(bool fromRest, bool toRest, double mostGain, double gainPerRate)
    {
        int last = Nodes.Length - 1;
        double[] most = [.. MostRate.Select(rate => rate * rate)];
        (double Low, double High) Gains(int node, double x)
        {
            double rate = Math.Sqrt(x), bound = mostGain + gainPerRate * rate, span = Nodes[node + 1] - Nodes[node];

            // Left to itself the greedy pass would take a speed so high that only a dead stop can follow it.
            (double Low, double High) gains = (Math.Max(-bound, node + 1 == last ? -x / (2 * span) : -0.3 * x / span), bound);
            Narrow(node, x, rate, 0, ref gains);
            Narrow(node + 1, x, rate, 2 * span, ref gains);
            return gains;
        }

        bool Reaches(int node, double x)
        {
            (double low, double high) = Gains(node, x);
            return low <= high && x + 2 * (Nodes[node + 1] - Nodes[node]) * low <= most[node + 1] + 1e-12 * x;
        }

        double Reachable(int node)
        {
            if (Reaches(node, most[node]))
            {
                return most[node];
            }

            double high = most[node], low = high / 2;
            for (; low > 0 && !Reaches(node, low); low /= 2)
            {
                high = low;
            }

            for (int halving = 0; halving < 20; halving++)
            {
                double middle = (low + high) / 2;
                if (Reaches(node, middle))
                {
                    low = middle;
                }
                else
                {
                    high = middle;
                }
            }

            return low;
        }

        double Next(int node)
        {
            (double low, double high) = Gains(node, most[node]);
            return Math.Clamp(most[node] + 2 * (Nodes[node + 1] - Nodes[node]) * Math.Max(low, high), 0, most[node + 1]);
        }

        Question At(int node) =>
            new(most[node], most[node + 1], ForceFraction[node], ForceFraction[node + 1], mostGain, gainPerRate);

        most[last] = toRest ? 0 : most[last];
        for (int node = last - 1; node >= 0; node--)
        {
            if (At(node) is var asked && asked != _backward[node].Asked)
            {
                _backward[node] = (asked, Reachable(node));
            }

            most[node] = _backward[node].Answer;
        }

        most[0] = fromRest ? 0 : most[0];
        for (int node = 0; node < last; node++)
        {
            if (At(node) is var asked && asked != _forward[node].Asked)
            {
                _forward[node] = (asked, Next(node));
            }

            most[node + 1] = _forward[node].Answer;
        }

        return [.. most.Select(Math.Sqrt)];
    }

    /// <summary>
    /// Narrows a range of u to what a node's rows allow, where x has grown by <paramref name="ahead"/> times u.
    /// </summary>
    private void Narrow(int node, double x, double rate, double ahead, ref (double Low, double High) gains)
    {
        double fraction = ForceFraction[node];
        foreach (ref readonly LimitRow row in _rows.AsSpan(node * _rowCount, _rowCount))
        {
            double taken = row.PerSquare * x + row.PerRate * rate, perGain = row.PerGain + ahead * row.PerSquare;
            double low = -fraction * row.Below - taken, high = fraction * row.Above - taken;
            (low, high) = perGain switch
            {
                > 0 => (low / perGain, high / perGain),
                < 0 => (high / perGain, low / perGain),
                _ when low <= 0 && high >= 0 => gains,
                _ => (double.PositiveInfinity, double.NegativeInfinity),
            };
            gains = (low > gains.Low ? low : gains.Low, high < gains.High ? high : gains.High);
        }
    }

    /// <summary>All that may change of what a pass reads between a node and the next.</summary>
    private readonly record struct Question(
        double Most, double NextMost, double Fraction, double NextFraction, double MostGain, double GainPerRate);
}
