using SttLfd.Formats.Tables;
using SttLfd.Numerics;

namespace SttLfd.Tests.Formats;

public class TextLinesTests
{
    [Fact]
    public void The_lines_are_those_of_the_runtime_wherever_a_buffer_ends_and_none_is_written_over()
    {
        string[] ends = ["\n", "\r", "\r\n", "\n\r", "\r\r\n", ""];
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new SeededRandom(seed);
            int longest = seed % 10 == 0 ? 40_000 : 12, count = seed % 10 == 1 ? 9000 : 20;
            string text = string.Concat(Enumerable.Range(0, count).Select(line =>
                new string((char)('a' + line % 26), random.Index(longest)) + ends[random.Index(ends.Length)]));
            using StringReader ours = new(text), theirs = new(text);

            // All are read before any is looked at.
            ReadOnlyMemory<char>[] lines = [.. TextLines.Read(ours, new char[1 + random.Index(30)])];
            Assert.Equal(
                Enumerable.InfiniteSequence(0, 1).Select(_ => theirs.ReadLine()).TakeWhile(line => line is not null),
                lines.Select(line => line.ToString()));
        }
    }

    [Fact]
    public void A_row_in_place_has_the_cells_of_its_split_line()
    {
        string[] cells = ["", " ", "1.5", " -2 ", "x", "2020-01-02"];
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new SeededRandom(seed);
            string[] chosen = [.. Enumerable.Range(0, 1 + random.Index(5)).Select(_ => cells[random.Index(cells.Length)])];
            Row inPlace = new(1, $"#{string.Join(';', chosen)}#".AsMemory(1..^1), ';'), split = new(1, chosen);

            Assert.Equal((split.Count, split.Width, split.Data), (inPlace.Count, inPlace.Width, inPlace.Data));
            Assert.Equal(Array.FindLastIndex(chosen, cell => cell.Trim() != "") + 1, inPlace.Width);
            Assert.Equal(chosen, inPlace.Cells);
        }
    }

    [Fact]
    public void Each_name_keeps_its_own_words_however_many_are_asked_for()
    {
        for (int pass = 0; pass < 2; pass++)
        {
            for (int number = 0; number < 5000; number++)
            {
                string[] words = Text.Words(Text.Inv($"jointPos_{number}"));
                Assert.Equal(["joint", "pos", Text.Inv($"{number}")], words);
                words[0] = "changed";
            }
        }
    }
}
