using SttLfd.Numerics;

namespace SttLfd.Tests.Numerics;

[Trait("Category", "Vectors")]
public sealed class ImpulseSumTests
{
    [Fact]
    public void The_impulse_sum_is_the_worst_that_any_signs_of_the_input_give()
    {
        // x″ = a x′ + b x + input, whose weights change after one to three steps and again after three more.
        var flow = new SignalFlow();
        int now = flow.Add(watched: true), before = flow.Add(), next = flow.Add();
        flow.Feed(before, now);
        flow.Link(now, next);
        flow.Link(before, next);
        flow.Feed(now, next);
        FlowBlock[] blocks = [new([1.2, -0.8], [0, 0, 1], [0.5, 0.25, 0]), new([0.9, -0.7], [0, 0, 2], [1e9, 1e9, 0]),
            new([-0.5, 0.3], [0, 0, 0.5], [1e9, 1e9, 0])];
        double[] bounds = new double[3];
        new ImpulseSum(flow).Bound(new(blocks.Length, 3, index => blocks[index]), bounds);

        double worst = 0;
        for (int draw = 0; draw < 3 << 10; draw++)
        {
            int signs = draw / 3;
            double Signed(double size) => ((signs >>= 1) & 1) == 0 ? size : -size;
            double x = 0.5;
            double earlier = Signed(0.25);
            foreach (FlowBlock block in blocks.SelectMany(
                (block, index) => Enumerable.Repeat(block, index switch { 0 => 1 + draw % 3, 1 => 3, _ => 2 })))
            {
                (x, earlier) = (block.Weights[0] * x + block.Weights[1] * earlier + Signed(block.Inputs[2]), x);
            }

            worst = Math.Max(worst, Math.Abs(x));
        }

        Assert.Equal(worst, bounds[now], 1e-12);
        Assert.Equal(Math.Sqrt(0.8), flow.Growth([1.2, -0.8]).Radius, 1e-6);
    }

    [Theory]
    [InlineData(FlowBlock.NoWindow, FlowBlock.NoWindow)]
    [InlineData(0, FlowBlock.NoWindow)]
    [InlineData(0, 0)]
    [InlineData(0, 1)]
    [InlineData(FlowBlock.SeveralWindows, 1)]
    public void A_state_that_changes_in_windows_and_a_burst_count_at_their_worst(int early, int late)
    {
        // x′ = −0.8 x + θ + burst, from rest. The first block only starts θ.
        const int Steps = 4;
        var flow = new SignalFlow();
        int load = flow.Add(), now = flow.Add(), next = flow.Add(watched: true);
        flow.Link(now, next);
        flow.Link(load, next);
        flow.Feed(now, next);
        flow.Feed(load, load);
        flow.Changing = load;
        var block = new FlowBlock([-0.8, 1], [0, 0, 0], [1, 1e9, 0]);
        FlowBlock[] blocks =
        [
            new([0, 0], [0, 0, 0], [1, 0, 0]), block with { Window = early },
            block with { Window = late, Bursts = [new(next, Peak: 0.5, Total: 0.5)] },
        ];
        double[] bounds = new double[3];
        new ImpulseSum(flow).Bound(new(blocks.Length, Steps, index => blocks[index]), bounds);

        double worst = 0;
        for (int signs = 0; signs < 1 << (2 * Steps); signs++)
        {
            double Sign(int step) => ((signs >> step) & 1) == 0 ? 1 : -1;
            IEnumerable<int> turns = Enumerable.Range(1, 2 * Steps - 1).Where(step => Sign(step) != Sign(step - 1));
            bool allowed = turns.CountBy(step => step < Steps ? early : late).All(window =>
                window.Key == FlowBlock.SeveralWindows || (window.Key != FlowBlock.NoWindow && window.Value == 1));
            double x = Enumerable.Range(0, 2 * Steps).Aggregate(0.0, (last, step) => -0.8 * last + Sign(step));
            worst = allowed ? Math.Max(worst, Math.Abs(x) + 0.5) : worst;
        }

        Assert.Equal(worst, bounds[next], 1e-12);
    }

    [Fact]
    public void Every_lane_equals_the_plain_sum_of_its_impulse_responses()
    {
        // More watched nodes than one batch has lanes. The first three are states, fed by the last three.
        const int Nodes = 61, States = 3, Steps = 4;
        var random = new SeededRandom(1);
        var flow = new SignalFlow();
        for (int node = 0; node < Nodes; node++)
        {
            flow.Add(watched: true);
            for (int link = 0; link < 3 && node >= States; link++)
            {
                flow.Link(random.Index(node), node);
            }
        }

        Array.ForEach([0, 1, 2], state => flow.Feed(state, Nodes - 1 - state));
        double[] weights = [.. flow.Links.Select(_ => random.Uniform(-1, 1))];
        double[] sizes = [.. Enumerable.Range(0, Nodes).Select(_ => random.Uniform(0.1, 1))];
        double[] inputs = [0, 0, 0, .. sizes[States..]], bounds = new double[Nodes];
        new ImpulseSum(flow).Bound(new(1, Steps, _ => new FlowBlock(weights, inputs, sizes)), bounds);

        // The nodes so many steps after an impulse on one of them, by running the system forwards.
        double[] Response(int source, int later)
        {
            double[] values = new double[Nodes];
            values[source] = sizes[source];
            for (int step = 0; ; step++)
            {
                foreach ((int link, (int from, int to)) in flow.Links.Index())
                {
                    values[to] += weights[link] * values[from];
                }

                if (step == later)
                {
                    return values;
                }

                values = [values[^1], values[^2], values[^3], .. new double[Nodes - States]];
            }
        }

        double Sum(int node, int steps) => Enumerable.Range(0, Nodes).Sum(source => source < States
            ? Math.Abs(Response(source, steps - 1)[node])
            : Enumerable.Range(0, steps).Sum(later => Math.Abs(Response(source, later)[node])));
        for (int node = 0; node < Nodes; node++)
        {
            Assert.Equal(Enumerable.Range(1, Steps).Max(steps => Sum(node, steps)), bounds[node], 1e-11);
        }
    }
}
