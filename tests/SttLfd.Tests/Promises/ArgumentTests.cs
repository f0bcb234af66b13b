using System.Reflection;
using System.Runtime.CompilerServices;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Formats;
using SttLfd.Reports;
using SttLfd.Robots;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Tests.Promises;

/// <summary>What every public member of every library does with null and with a default array, and how records print.</summary>
public sealed class ArgumentTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Type[] Types =
        [.. new[] { typeof(Tube), typeof(Recordings), typeof(Page), typeof(IMethod), typeof(Request) }
            .SelectMany(type => type.Assembly.GetExportedTypes()).Where(type => !type.IsInterface && !type.IsByRefLike)];

    private static readonly Tube Line = MadeTubes.From(2, 2, (_, s) => 0.01 * MadeTubes.Ease(s), (_, _) => 0.02);

    private static readonly ControllerSpec Spec = Line.Tuned(Robot.Omni());

    /// <summary>Constructors, methods and setters. Reflection cannot pass a span, so those that take one are left out.</summary>
    private static IEnumerable<MethodBase> Members => Types
        .SelectMany(type => type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors()))
        .Where(member => member.Name is not (nameof(Equals) or "op_Equality" or "op_Inequality" or "Deconstruct")
            && !member.GetParameters().Any(parameter => parameter.ParameterType is { IsByRefLike: true } or { IsByRef: true }));

    [Fact]
    public void A_null_argument_throws_ArgumentNullException()
    {
        var nullability = new NullabilityInfoContext();
        (MethodBase Member, ParameterInfo Parameter)[] cases = [.. Each(parameter =>
            !parameter.ParameterType.IsValueType && nullability.Create(parameter).WriteState == NullabilityState.NotNull)];
        Assert.InRange(cases.Length, 70, int.MaxValue);
        AssertNone(cases
            .Where(one => Try(one.Member, one.Parameter, null).Error is not ArgumentNullException { ParamName: var name }
                || !string.Equals(name, one.Parameter.Name, StringComparison.OrdinalIgnoreCase))
            .Select(one => Name(one.Member, one.Parameter)));
        Assert.Throws<ArgumentNullException>(() => new Controller(Spec).CorrectObject(null!, []));
        Assert.Throws<ArgumentNullException>(() => Sample<SttLfd.Feasibility.Preflight>().TryBegin(null!, [], []));
    }

    [Fact]
    public void A_default_array_does_what_an_empty_one_does()
    {
        (MethodBase Member, ParameterInfo Parameter)[] cases = [.. Each(parameter => ArrayFor(parameter) is not null)];
        Assert.InRange(cases.Length, 70, int.MaxValue);
        AssertNone(cases.Where(one =>
        {
            Type array = ArrayFor(one.Parameter)!;
            string ofEmpty = Outcome(one.Member, one.Parameter, array.GetField("Empty")!.GetValue(null));
            return Outcome(one.Member, one.Parameter, Activator.CreateInstance(array)) != ofEmpty;
        }).Select(one => Name(one.Member, one.Parameter)));
    }

    [Fact]
    public void Every_record_prints_its_numbers()
    {
        const double Marker = 0.015625;
        Type[] records = [.. Types.Where(type => type.GetMethod("<Clone>$") is not null)];
        Assert.InRange(records.Length, 15, int.MaxValue);
        List<string> faults = [];
        foreach (Type type in records)
        {
            string text = Sample(type).ToString()!;
            faults.AddRange(text.Contains("System.") || text.Contains("SttLfd.") ? [text] : []);
            foreach (PropertyInfo list in type.GetProperties().Where(one => one.PropertyType == typeof(ImmutableArray<double>)))
            {
                object record = Sample(type);
                list.SetMethod?.Invoke(record, [ImmutableArray.Create(Marker, 2)]);
                faults.AddRange(!list.CanWrite || record.ToString()!.Contains($"{list.Name} = [0.015625, 2]") ? [] : [list.Name]);
            }
        }

        AssertNone(faults);
        Assert.Contains("Center = [1, 2, 0], Velocity = [4, 0, 0]", MovingObstacle.Sphere([1, 2], 3, [4]).ToString());
        Assert.Contains("[0.5, 2]", new SttLfd.Adaptation.AdaptOptions { Vias = [new(1, [0.5, 2])] }.ToString());
        Assert.Contains("[0.5, 2]", new SttLfd.Adaptation.AdaptOptions { Obstacles = [Obstacle.Sphere([0.5, 2], 1)] }.ToString());
    }

    private static void AssertNone(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults));

    private static IEnumerable<(MethodBase, ParameterInfo)> Each(Func<ParameterInfo, bool> wanted) =>
        Members.SelectMany(member => member.GetParameters().Where(wanted).Select(parameter => (member, parameter)));

    private static string Name(MethodBase member, ParameterInfo parameter) =>
        $"{member.DeclaringType!.Name}.{member.Name}({parameter.Name})";

    /// <summary>The immutable array that a parameter accepts; null if it accepts none.</summary>
    private static Type? ArrayFor(ParameterInfo parameter) =>
        parameter.ParameterType.GenericTypeArguments is [var item]
            && typeof(ImmutableArray<>).MakeGenericType(item) is var array && parameter.ParameterType.IsAssignableFrom(array)
            && Nullable.GetUnderlyingType(parameter.ParameterType) is null ? array : null;

    /// <summary>The error of a call; or what it made, or the record that it changed, as text.</summary>
    private static string Outcome(MethodBase member, ParameterInfo parameter, object? value) =>
        Try(member, parameter, value) switch
        {
            { Error: { } error } => $"{error.GetType()}: {error.Message}",
            var (made, _) => $"{made}",
        };

    private static (object? Made, Exception? Error) Try(MethodBase member, ParameterInfo parameter, object? value)
    {
        object?[] arguments = [.. member.GetParameters().Select(other => other switch
        {
            _ when other.Position == parameter.Position => value,
            { HasDefaultValue: true } => Type.Missing,
            _ => Sample(other.ParameterType),
        })];
        object? target = member.IsStatic || member is ConstructorInfo ? null : Sample(member.DeclaringType!);
        try
        {
            object? made = member is ConstructorInfo maker ? maker.Invoke(arguments) : member.Invoke(target, arguments);
            bool isSetter = member.Name.StartsWith("set_", StringComparison.Ordinal);
            return (isSetter ? Records.Print(target!.GetType().GetProperty(member.Name[4..])!.GetValue(target)) : made, null);
        }
        catch (Exception error)
        {
            return (null, error is TargetInvocationException ? error.InnerException : error);
        }
    }

    private static T Sample<T>() => (T)Sample(typeof(T));

    /// <summary>A fresh value that is not null. Only those of the commonest types can be used.</summary>
    private static object Sample(Type type)
    {
        object[] usable =
        [
            "x", 1.0, 1, Line, Spec with { }, Spec.Gains with { }, Robot.Omni(), Space.Named("x"), new Axis("x"),
            new MemoryStream(), TextWriter.Null, new Request("compare"), new SttLfd.Learning.TaughtObject("cup"), (double[])[1],
            new Demonstration("one", Space.Named("x"), [0], [[0]]),
        ];
        return Array.Find(usable, one => type.IsInstanceOfType(one)) ?? type switch
        {
            { IsInterface: true, GenericTypeArguments: [var item] } => Array.CreateInstance(item, 0),
            { IsInterface: true } => DispatchProxy.Create(type, typeof(Unused)),
            { IsArray: true } => Array.CreateInstance(type.GetElementType()!, 0),
            _ when type.IsValueType || type.GetConstructor([]) is not null => Activator.CreateInstance(type)!,
            _ => RuntimeHelpers.GetUninitializedObject(type),
        };
    }

#pragma warning disable CA1852 // The runtime derives from it.
    private class Unused : DispatchProxy
#pragma warning restore CA1852
    {
        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => throw new NotSupportedException();
    }
}
