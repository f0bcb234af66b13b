using System.CommandLine;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>How obstacles are written on a command line.</summary>
internal static class ObstacleText
{
    public static Option<string[]> Repeated(string name, string value, string description) =>
        new(name) { Description = description + " May be repeated.", HelpName = value, Arity = ArgumentArity.OneOrMore };

    public static Obstacle Sphere(string text, string option) =>
        Common.ParseNumbers(text, option) is [_, .., double radius] numbers
            ? Obstacle.Sphere(numbers[..^1], radius)
            : throw new InputException($"{option} takes a centre and then a radius, such as 0.3,0.1,0.05, not '{text}'.");

    public static Obstacle Box(string text, string option)
    {
        if (text.Split(':') is not [string middle, string sizes])
        {
            throw new InputException(
                $"{option} takes a centre, a colon and the half-sides, such as 0.3,0.1:0.05,0.02, not '{text}'.");
        }

        double[] center = Common.ParseNumbers(middle, option);
        return Obstacle.Box(center, Require.PerAxis(
            Common.ParseNumbers(sizes, option), center.Length, $"The half-side of {option}", Require.NotNegative));
    }
}
