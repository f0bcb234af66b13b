// Draws a plot's marks at any scale, and reads values from them. MarkData.cs says what a mark carries.

function markOf(element) {
    const { kind, label, shape, demo, x, y, high, numbers } = element.dataset;
    return {
        element, kind, label, shape, demo, x: arrays[x], y: arrays[y], high: arrays[high],
        numbers: numbers?.split(" ").map(Number) ?? [], whole: element.getAttribute("d"),
    };
}

// The map from the values `low` to `high` onto the places `from` to `to`.
function scaleOf(low, high, from, to) {
    const place = value => clamp(from + (value - low) / (high - low) * (to - from), -1e5, 1e5);
    return Object.assign(place, { low, high, from, to, value: at => low + (at - from) / (to - from) * (high - low) });
}

// Round values about `spacing` apart, with their labels.
function ticksOf(scale, spacing) {
    const least = (scale.high - scale.low) / Math.max(2, Math.abs(scale.to - scale.from) / spacing);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find(digit => digit * power >= least);
    const ticks = [];
    for (let count = Math.ceil(scale.low / step); count * step <= scale.high && ticks.length < 50; count++) {
        ticks.push({ place: scale(count * step), label: brief(count * step, 0, step) });
    }
    return ticks;
}

// The indices of a mark that are in view, with one more at each end.
function rangeOf(mark, x, againstTime) {
    const last = mark.x.length - 1;
    return againstTime ? [Math.max(0, search(mark.x, x.low) - 1), Math.min(last, search(mark.x, x.high))] : [0, last];
}

// Runs of points as "x y", broken at each gap.
function piecesOf(xs, ys, x, y, [first, last] = [0, xs.length - 1]) {
    const pieces = [[]];
    for (let index = first; index <= last; index++) {
        if (Number.isNaN(xs[index] + ys[index])) {
            pieces.push([]);
        } else {
            pieces.at(-1).push(`${x(xs[index]).toFixed(1)} ${y(ys[index]).toFixed(1)}`);
        }
    }
    return pieces.filter(piece => piece.length > 0);
}

const outlineOf = (pieces, end = "") => pieces.map(piece => `M${piece.join(" ")}${end}`).join("");

// The outline of each kind of mark that stands still.
const StillMarks = {
    line: (mark, x, y, againstTime) => outlineOf(piecesOf(mark.x, mark.y, x, y, rangeOf(mark, x, againstTime))),
    area: (mark, x, y) => outlineOf(piecesOf(mark.x, mark.y, x, y), "z"),
    level: (mark, x, y) => `M${x.from} ${y(mark.numbers[0])}H${x.to}`,
    upright: (mark, x, y) => `M${x(mark.numbers[0])} ${y.from}V${y.to}`,
    band(mark, x, y, againstTime) {
        const [below, above] = [mark.y, mark.high].map(edge => piecesOf(mark.x, edge, x, y, rangeOf(mark, x, againstTime)));
        return outlineOf(below.map((piece, index) => piece.concat(above[index]?.reverse() ?? [])), "z");
    },
    markers: (mark, x, y) => [...mark.x].map((across, index) => Number.isNaN(across + mark.y[index]) ? "" : mark.shape.replace(
        /M(-?[\d.]+) ?(-?[\d.]+)/g, (_, right, down) =>
            `M${x(across) + Number(right)} ${y(mark.y[index]) + Number(down)}`)).join(""),
    spans(mark, x, y) {
        const bottom = mark.numbers.length > 0 ? y.to + mark.numbers[0] : y.from;
        let outline = "";
        for (let index = search(mark.x, x.low) & ~1; mark.x[index] <= x.high; index += 2) {
            outline += `M${x(mark.x[index]) - 0.75} ${y.to}H${x(mark.x[index + 1]) + 0.75}V${bottom}H${x(mark.x[index]) - 0.75}z`;
        }
        return outline;
    },
};

// The same for those that follow the slider.
const MovingMarks = {
    cursor: (mark, x, y) => `M${x(placeOfTime(mark, Math.min(shared.time, mark.numbers[0])))} ${y.from}V${y.to}`,
    figure(mark, x, y) {
        const [end, size] = mark.numbers;
        return outlineOf(piecesOf(frameAt(mark.x, size, end, shared.time), frameAt(mark.y, size, end, shared.time), x, y));
    },
    disc(mark, x, y) {
        const [end, , radius] = mark.numbers;
        const r = radius > 0 ? Math.abs(x(radius) - x(0)) : 5;
        const across = x(frameAt(mark.x, 1, end, shared.time)[0]), up = y(frameAt(mark.y, 1, end, shared.time)[0]);
        return Number.isNaN(across + up) ? "" : `M${across - r} ${up}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
    },
};

// A plot's own clock may lag the page's, as the tube's does after a lead-in. Past the end both run alike.
function placeOfTime(cursor, time) {
    const end = cursor.numbers[0];
    return cursor.x ? frameAt(cursor.x, 1, end, time)[0] + Math.max(0, time - end) : time;
}

function timeOfPlace(cursor, place) {
    const places = cursor.x, end = cursor.numbers[0];
    if (!places) {
        return place;
    }
    const after = places.findIndex(each => each > place);
    if (after <= 0) {
        return after === 0 ? 0 : end + place - places.at(-1);
    }
    return end * (after - (places[after] - place) / (places[after] - places[after - 1])) / (places.length - 1);
}

// One of a mark's arrays at a place along a rising x, between its samples; undefined beyond its ends.
function valueAt(mark, values, place) {
    const after = search(mark.x, place - 1e-9);
    if (after === 0 || after === mark.x.length) {
        return Math.abs(mark.x[after] - place) < 1e-6 ? values[after] : undefined;
    }
    return lerp(values[after - 1], values[after], (place - mark.x[after - 1]) / (mark.x[after] - mark.x[after - 1]));
}

// The least and greatest values of the lines and bands that are in view.
function extentOf(marks, x) {
    let low = Infinity, high = -Infinity;
    for (const mark of marks.filter(each => each.kind === "line" || each.kind === "band")) {
        for (const values of [mark.y, mark.high].filter(Boolean)) {
            const inside = values.subarray(search(mark.x, x.low), search(mark.x, x.high));
            for (const value of [...inside, valueAt(mark, values, x.low), valueAt(mark, values, x.high)]) {
                low = value < low ? value : low;
                high = value > high ? value : high;
            }
        }
    }
    return [low, high];
}

// Of lines given as places on the screen, the one that passes nearest to a point, if any is within `reach`.
function nearestLine(lines, point, reach) {
    let best = null;
    for (const line of lines) {
        for (let index = 1; index < line.count; index++) {
            const [x0, y0] = line.place(index - 1), [x1, y1] = line.place(index);
            const length = (x1 - x0) ** 2 + (y1 - y0) ** 2;
            const share = clamp(((point.x - x0) * (x1 - x0) + (point.y - y0) * (y1 - y0)) / length || 0, 0, 1);
            const distance = Math.hypot(lerp(x0, x1, share) - point.x, lerp(y0, y1, share) - point.y);
            if (distance < (best?.distance ?? reach)) {
                best = { line, index: share < 0.5 ? index - 1 : index, distance };
            }
        }
    }
    return best;
}
