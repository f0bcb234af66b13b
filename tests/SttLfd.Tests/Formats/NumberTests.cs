using System.Globalization;
using SttLfd.Formats.Tables;
using SttLfd.Numerics;

namespace SttLfd.Tests.Formats;

public class NumberTests
{
    [Fact]
    public void A_cell_is_a_number_exactly_when_the_runtime_says_so_and_the_same_one()
    {
        var random = new SeededRandom(1);
        const string Letters = "0123456789012345678901234567890123456789000.-+eE, :";
        for (int trial = 0; trial < 600_000; trial++)
        {
            string text = (trial % 3) switch
            {
                0 => string.Concat(Enumerable.Range(0, 1 + random.Index(24)).Select(_ => Letters[random.Index(Letters.Length)])),
                1 => Text.Exact(random.Normal() * Math.Pow(10, random.Index(40) - 20)),
                _ => (random.Normal() * Math.Pow(10, random.Index(12) - 3))
                    .ToString("F" + random.Index(21), CultureInfo.InvariantCulture),
            };
            bool number = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
            Assert.True(CellParser.TryNumber(text, out double value) == number && (!number || value == expected), text);
        }
    }
}
