// The scripts of a page are joined into one module, in the order that Page.cs gives. This one holds what the others share.

// The arrays that PageData.cs packed. Each has its `step`, the precision to which it was rounded.
const arrays = await (async () => {
    const { arrays: headers, packed } = JSON.parse(document.getElementById("page_data").textContent);
    const stream = new Blob([Uint8Array.from(atob(packed), letter => letter.charCodeAt(0))]).stream();
    const inflated = packed && await new Response(stream.pipeThrough(new DecompressionStream("deflate-raw"))).arrayBuffer();
    const bytes = new Uint8Array(inflated || 0);
    let at = 0;
    function next() {
        let number = 0;
        for (let weight = 1, more = true; more; weight *= 128) {
            number += (bytes[at] & 127) * weight;
            more = bytes[at++] >= 128;
        }
        return number;
    }
    return headers.map(([length, step, factor]) => {
        const values = Object.assign(new Float64Array(length), { step });
        for (let index = 0, count = 0; index < length; index++) {
            const code = next();
            if (code > 0) {
                count += code % 2 ? (code - 1) / 2 : -code / 2;
            }
            values[index] = code > 0 ? count * factor * step : NaN;
        }
        return values;
    });
})();

const all = (selector, parent = document) => [...parent.querySelectorAll(selector)];
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const lerp = (from, to, share) => from + share * (to - from);

// The first index of a rising array whose value is not below this one.
function search(rising, value) {
    let low = 0, high = rising.length;
    while (low < high) {
        const middle = (low + high) >> 1;
        if (rising[middle] < value) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

// The values at a time, of frames of `size` values each that are evenly spaced from time 0 to `end`.
function frameAt(frames, size, end, time) {
    const last = frames.length / size - 1;
    const place = (end > 0 ? clamp(time / end, 0, 1) : 1) * last;
    const before = Math.min(Math.floor(place), last - 1) * size;
    const share = place - before / size;
    return Array.from({ length: size }, (_, index) => lerp(frames[before + index], frames[before + size + index], share));
}

// A number to four digits, or to more where it must show a `detail`, but never finer than the `step` that it was rounded to.
function brief(value, step = 0, detail = Infinity) {
    if (!Number.isFinite(value)) {
        return "not finite";
    }
    const last = Math.max(step, Math.min(Math.abs(value) / 1000, detail), 1e-12);
    const decimals = clamp(-Math.floor(Math.log10(last) + 1e-9), 0, 12);
    return (Math.abs(value) < 1e9 ? String(Number(value.toFixed(decimals))) : value.toExponential(2)).replace(/^-/, "−");
}

function create(tag, parent, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function button(parent, text, label, onclick) {
    return create("button", parent, { textContent: text, title: label, ariaLabel: label, onclick });
}

function download(blob, name) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// What all figures show together: the time, the stretch of time that is zoomed to, and the demonstration that is pointed at.
const shared = { time: 0, window: null, demonstration: null, playing: false };

// Each view has an `element` and a `draw()`. Those on the screen are drawn at the next frame, and the rest once all is still.
const views = [];
let frameRequest = 0, stillTimer = 0;

function isInView(element) {
    const box = element.getBoundingClientRect();
    return box.bottom > 0 && box.top < innerHeight;
}

function update(changes = {}) {
    Object.assign(shared, changes);
    frameRequest ||= requestAnimationFrame(() => {
        frameRequest = 0;
        views.filter(view => isInView(view.element)).forEach(view => view.draw(false));
        clearTimeout(stillTimer);
        stillTimer = setTimeout(drawAll, 150);
    });
    document.documentElement.dataset.state = "moving";
}

function drawAll() {
    if (!frameRequest && !shared.playing) {
        views.forEach(view => view.draw(true));
        document.documentElement.dataset.state = "still";
    }
}
