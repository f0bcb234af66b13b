namespace SttLfd.Experiments;

/// <summary>The data behind a table or a figure. A cell is a string or a double, and NaN is an empty one.</summary>
/// <param name="Name">A file's stem.</param>
/// <param name="Header">The columns' names.</param>
/// <param name="Rows">The cells.</param>
internal sealed record ResultSheet(string Name, string[] Header, IEnumerable<object[]> Rows);

/// <summary>A table for people to read, on a terminal or a page.</summary>
internal sealed record TextTable(string Title, string[] Header, string[][] Rows);
