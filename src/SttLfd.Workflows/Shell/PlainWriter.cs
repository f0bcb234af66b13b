using System.Buffers;
using System.Text;

namespace SttLfd.Workflows;

/// <summary>
/// Writes data that may reach a terminal, also through a pipe, with the characters that could drive one spelled out: control
/// characters but for tabs and line ends, and those that turn the direction of text. All others are part of the data.
/// </summary>
internal sealed class PlainWriter(TextWriter inner) : TextWriter(inner.FormatProvider)
{
    private static readonly SearchValues<char> Driving = SearchValues.Create(
    [
        .. Enumerable.Range(0, 0xA0).Select(code => (char)code).Where(c => char.IsControl(c) && c is not ('\t' or '\n')),
        .. "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069",
    ]);

    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write([value]);

    public override void Write(string? value) => Write(value.AsSpan());

    public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

    public override void Write(ReadOnlySpan<char> buffer)
    {
        for (int at; (at = buffer.IndexOfAny(Driving)) >= 0; buffer = buffer[(at + 1)..])
        {
            inner.Write(buffer[..at]);
            inner.Write(Terminal.Plain(buffer[at].ToString()));
        }

        inner.Write(buffer);
    }

    public override void Flush() => inner.Flush();
}
