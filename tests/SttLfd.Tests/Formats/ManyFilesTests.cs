using SttLfd.Formats;

namespace SttLfd.Tests.Formats;

/// <summary>Tables are read several at a time, and files with an ending that says nothing one by one.</summary>
public class ManyFilesTests
{
    private const string Clean = "t,x,y\n0,1.5,-2\n0.01,1.25,-3\n0.02,1.125,-4\n";

    [Fact]
    public void Files_that_are_read_together_give_the_order_and_the_warnings_of_those_read_in_turn()
    {
        string[] texts = [.. Enumerable.Range(0, 20).Select(index => Clean + (index % 3 == 1 ? "t,x,y\n" : "")
            + Text.Inv($"0.03,{index}.5,-5\n") + (index % 7 == 0 ? "the end\n" : ""))];
        Recordings together = Read(texts, "csv"), inTurn = Read(texts, "dat");
        Assert.Equal(
            Enumerable.Range(0, 20).Select(index => index + 0.5), together.Demonstrations.Select(one => one.Values(0)[3]));
        Assert.True(together.Warnings.Length >= 2);
        Assert.Equal(inTurn.Warnings.Select(Plain), together.Warnings.Select(Plain));
    }

    [Fact]
    public void Of_several_faulty_files_the_first_is_named()
    {
        string[] texts = [.. Enumerable.Range(0, 20).Select(index => Clean + (index >= 9 ? "0.03,1\n0.04,1,1\n" : ""))];
        Assert.Contains("9.csv: line 5 is ragged", Assert.Throws<InputException>(() => Read(texts, "csv")).Message);
    }

    private static string Plain(string warning) => System.Text.RegularExpressions.Regex.Replace(warning, @"\S*/|\.(csv|dat)", "");

    private static Recordings Read(string[] texts, string ending)
    {
        using var scratch = new Scratch();
        return Recordings.Read(
            [.. texts.Select((text, index) => scratch.Write(Text.Inv($"{index}.{ending}"), text))],
            cancellation: TestContext.Current.CancellationToken);
    }
}
