using SttLfd.Numerics;

namespace SttLfd.Tests.Formats;

public class EchoedJointTests
{
    private const string Header = "%time,field.header.seq,field.header.stamp,field.header.frame_id,";

    [Theory]
    [InlineData(Header + "field.name0,field.name1,field.position0,field.position1,field.velocity0,field.velocity1,field.effort\n"
        + "1000000000,1,1000000000,,a,b,1,2,9,9,\n1001000000,1,5001000000,,finger,0.5,,\n"
        + "1010000000,2,1010000000,,b,a,4,3,9,9,\n1019000000,2,5019000000,,finger,0,,\n1020000000,3,1020000000,,a,b,5,6,9,9,\n")]
    [InlineData("%time,field.name0,field.position0\r\n999000000,finger,0.5\r\n1000000000,a,b,1,2\r\n1010000000,a,b,3,4\r\n"
        + "1019000000,finger,0\r\n1020000000,a,b,5,6\r\n")]
    [InlineData("7,0,,a,b,1,2,9,9,9,9\n7,1000000,,finger,0.5,,\n7,10000000,,a,b,3,4,9,9,9,9\n7,19000000,,finger,0,,\n"
        + "7,20000000,,a,b,5,6,9,9,9,9\n")]
    [InlineData("1700000000,0,base,a,b,1,2\n3,1000000,base,finger,0.5\n1700000000,10000000,base,a,b,3,4\n"
        + "1700000000,20000000,base,a,b,5,6\n3,21000000,base,finger,0\n")]
    public void A_gripper_that_takes_turns_with_the_arm_is_read_by_name_and_keeps_its_last_value(string text)
    {
        Converted read = Converted.FromText(text, "--columns a,b,finger");

        Assert.Contains("finger came in messages of their own", read.Outcome.Expect().Errors);
        double[][] rows = [.. Assert.Single(read.Demos).Select(row => Array.ConvertAll(row, value => Math.Round(value, 12)))];
        Assert.Equal([[0, 1, 2, 0.5], [0.01, 3, 4, 0.5], [0.02, 5, 6, 0]], rows);
        Assert.False(Converted.FromText(text, "--columns a,b").Warned);
    }

    [Fact]
    public void Whatever_its_rate_and_clock_a_gripper_switches_at_the_first_sample_after_its_message()
    {
        const long Epoch = 1_700_000_000_000_000_000, Step = 10_000_000;
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SeededRandom(seed, 0);
            int every = 1 + random.Index(10);
            int closes = 20 + random.Index(100);
            long offset = new[] { 0, Step - Epoch, 70 * Step, -9000 * Step }[random.Index(4)];
            List<string> lines = [Header + "field.name0,field.position0"];
            for (int at = 0; at < 200; at++)
            {
                long time = Epoch + at * Step, early = time - 1 - random.Index(1_000_000);
                lines.AddRange(at % every == 0 ? [Text.Inv($"{early},0,{early + offset},,finger,{(at < closes ? 1 : 0)}")] : []);
                lines.Add(Text.Inv($"{time},0,{time},,a,b,{at / 100.0},1"));
            }

            double[][] rows = Assert.Single(Converted.FromText(string.Join('\n', lines), "--columns a,finger").Demos);

            Assert.Equal(200, rows.Length);
            Assert.All(rows.Index(), row => Assert.Equal(row.Index / 100.0, row.Item[0], 1e-6));
            Assert.All(rows.Index(), row =>
                Assert.Equal([row.Index / 100.0, row.Index / every * every < closes ? 1 : 0], row.Item[1..]));
        }
    }

    [Theory]
    [InlineData(0.01, 2)]
    [InlineData(0.00001, 0)]
    public void A_joint_may_not_move_on_after_the_arms_messages_have_ended(double speed, int exit)
    {
        string text = "%time,field.name0,field.position0\n" + string.Concat(Enumerable.Range(0, 200).Select(at =>
            Text.Inv($"{at * 10_000_000L},c,{at * speed}\n")
            + (at < 100 ? Text.Inv($"{at * 10_000_000L + 5},a,b,d,{at / 100.0},{at / 50.0},{-at / 50.0}\n") : "")));

        Assert.Contains(exit == 2 ? "'c' moves while" : "c came in", Converted.FromText(text).Outcome.Expect(exit).Errors);
        Converted.FromText(text, "--columns a,b,d").Outcome.Expect();
    }

    [Fact]
    public void An_index_counts_the_columns_of_the_first_line()
    {
        Converted read = Converted.FromText(
            "%time,field.name0,field.name1,field.position0,field.position1\n0,a,b,1,2\n5,c,d,0,0\n10000000,b,a,4,3\n",
            "--columns 4,field.position0");

        Assert.Equal([[[0, 2, 1], [0.01, 4, 3]]], read.Demos);
    }

    [Fact]
    public void Stamps_of_two_clocks_give_way_to_the_recorders()
    {
        Converted read = Converted.FromText(Header + "field.name0,field.position0\n0,1,1700000000000000000,,a,1\n"
            + "10000000,2,3010000000,,a,2\n20000000,3,1700000000020000000,,a,3\n");

        Assert.Contains("more than one clock", read.Outcome.Expect().Errors);
        Assert.Equal([[[0, 1], [0.01, 2], [0.02, 3]]], read.Demos);
    }
}
