namespace SttLfd.Reports.Plots;

/// <summary>A colour, which has a value on paper and another in the dark.</summary>
internal enum Ink
{
    Text,
    Blue,
    Orange,
    Green,
    Purple,
    Red,
    Grey,
    Teal,
    Rule,
    Paper,
    Steel,
}

internal enum Dash
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
    Long,
}

internal enum Symbol
{
    Dot,
    Square,
    Triangle,
    Diamond,
    Cross,
}

/// <summary>How a mark is drawn. No two named pens differ by colour alone.</summary>
internal readonly record struct Pen(
    Ink Ink, Dash Dash = Dash.Solid, double Width = 1.6, Symbol Symbol = Symbol.Dot, double Opacity = 1)
{
    private static readonly Ink[] SeriesInks = [Ink.Blue, Ink.Orange, Ink.Green, Ink.Purple, Ink.Teal, Ink.Text, Ink.Grey];

    /// <summary>A tube's band.</summary>
    public static Pen Tube => new(Ink.Blue, Width: 0.8);

    /// <summary>A tube's centre.</summary>
    public static Pen Center => new(Ink.Blue, Dash.Dashed, 1.4);

    /// <summary>What a robot did.</summary>
    public static Pen Run => new(Ink.Text, Width: 1.3);

    /// <summary>One of many demonstrations.</summary>
    public static Pen Faint => new(Ink.Grey, Width: 0.8, Opacity: 0.7);

    /// <summary>A limit, an exit or an obstacle.</summary>
    public static Pen Danger => new(Ink.Red, Dash.Long, 1.2, Symbol.Cross);

    /// <summary>The moment of the largest error.</summary>
    public static Pen Worst => new(Ink.Purple, Symbol: Symbol.Diamond);

    /// <summary>The pen of the n-th of several series.</summary>
    public static Pen Series(int index) =>
        new(SeriesInks[index % SeriesInks.Length], (Dash)(index % 5), Symbol: (Symbol)(index % 4));
}

/// <summary>The inks' values. Those for paper go into the SVG itself; a page's style sheet overrides them in the dark.</summary>
internal static class Palette
{
    private static readonly string[] Light =
        ["#1b2230", "#0b6bb5", "#b86200", "#00805c", "#a3478a", "#c5301a", "#667080", "#0a8296", "#e1e5eb", "#ffffff", "#e9edf3"];

    private static readonly string[] Dark =
        ["#e8ecf2", "#62b4f5", "#f2b04a", "#45cfa3", "#e597cf", "#ff8570", "#96a0b0", "#6fdbe8", "#2e3643", "#1a1f29", "#c9d0db"];

    public static string OnPaper(Ink ink) => Light[(int)ink];

    /// <summary>The inks as variables, and the classes by which marks take them.</summary>
    public static string Css()
    {
        static string Variables(string[] values) =>
            ":root{" + string.Concat(values.Select((value, ink) => $"--{Name((Ink)ink)}:{value};")) + "}";
        return $"{Variables(Light)}\n@media screen and (prefers-color-scheme:dark){{{Variables(Dark)}}}\n" + string.Concat(
            Enum.GetValues<Ink>()
                .Select(ink => Text.Inv($".s{(int)ink}{{stroke:var(--{Name(ink)})}}.f{(int)ink}{{fill:var(--{Name(ink)})}}")));
    }

    /// <summary>The ink's variable in a page's style sheet.</summary>
    public static string Name(Ink ink) => ink.ToString().ToLowerInvariant();
}
