// Makes a figure's SVG zoom, pan and read out. Plots against time share one window of time; a map has a window of its own.

const MostZoom = 1e5;
const timePlots = [];
const lastTime = () => Math.max(...timePlots.map(plot => plot.end));

// Shows a stretch of time on every plot, kept inside what there is.
function showWindow(from, to) {
    const end = lastTime(), length = clamp(to - from, end / MostZoom, end);
    const low = clamp((from + to - length) / 2, 0, end - length);
    update({ window: length < 0.999 * end ? [low, low + length] : null });
}

// "position [rad]" as its quantity and its unit.
function splitLabel(label) {
    const [, name, unit] = label.match(/^(.*?)(?: \[([^[\]]*)\])?$/s);
    return { name, unit: unit ? `\u00a0${unit}` : "" };
}

class PlotView {
    constructor(figure, svg) {
        const scale = ends => scaleOf(...ends.split(" ").map(Number));
        this.element = figure;
        this.svg = svg;
        this.whole = { x: scale(svg.dataset.across), y: scale(svg.dataset.up) };
        this.x = this.whole.x;
        this.y = this.whole.y;
        this.labels = { x: splitLabel(svg.dataset.xLabel), y: splitLabel(svg.dataset.yLabel) };
        this.marks = all("[data-kind]", svg).map(markOf);
        this.cursor = this.marks.find(mark => mark.kind === "cursor");
        this.grid = svg.querySelector("[data-grid]");
        this.wholeGrid = this.grid.getAttribute("d");
        this.wholeTicks = all("[data-tick]", svg);
        this.window = null;
        this.drawn = "null";
        this.pointer = null;
        if (this.cursor) {
            this.end = timeOfPlace(this.cursor, this.whole.x.high);
            timePlots.push(this);
        }

        const on = {
            hover: point => this.point(point),
            leave: () => this.point(null),
            tap: point => this.tap(point),
            drag: drag => this.drag(drag),
            drop: () => this.drop(),
            zoom: (factor, point) => this.zoom(factor, point),
            arrow: (right, down, pans) => this.arrow(right, down, pans),
            reset: () => this.show(null),
        };
        listen(svg, on);
        this.readout = addCaption(figure, on);
        this.selection = create("div", figure, { className: "selection", hidden: true });
        figure.classList.add(this.cursor ? "against-time" : "map");
    }

    get isZoomed() {
        return Boolean(this.cursor ? shared.window : this.window);
    }

    // The values that are to be shown, as [left, right, bottom, top].
    get shown() {
        const { x, y } = this.whole;
        if (this.cursor && shared.window) {
            const [low, high] = shared.window.map(time => placeOfTime(this.cursor, time));
            return [low, Math.max(high, low + (shared.window[1] - shared.window[0]) / 100), y.low, y.high];
        }
        return this.window ?? [x.low, x.high, y.low, y.high];
    }

    show(values) {
        if (!this.cursor) {
            const share = values && (values[1] - values[0]) / (this.whole.x.high - this.whole.x.low);
            if (!values || share * MostZoom > 1) {
                this.window = share < 0.999 ? values : null;
            }
            update();
        } else if (values) {
            showWindow(timeOfPlace(this.cursor, values[0]), timeOfPlace(this.cursor, values[1]));
        } else {
            update({ window: null });
        }
    }

    // A point of the window in the figure's units, with the values there and whether it is over the data.
    locate(point) {
        const { x, y } = new DOMPoint(point.x, point.y).matrixTransform(this.svg.getScreenCTM().inverse());
        const [left, right, bottom, top] = this.shown, across = this.whole.x, up = this.whole.y;
        return {
            x, y,
            across: scaleOf(left, right, across.from, across.to).value(x),
            up: scaleOf(bottom, top, up.from, up.to).value(y),
            inside: x >= Math.min(across.from, across.to) - 4 && x <= Math.max(across.from, across.to) + 4
                && y >= up.to - 2 && y <= up.from + 20,
        };
    }

    point(point) {
        const place = point && this.locate(point);
        this.pointer = place?.inside ? place : null;
        const lines = this.marks.filter(mark => mark.demo).map(mark =>
            ({ demo: mark.demo, count: mark.x.length, place: index => [this.x(mark.x[index]), this.y(mark.y[index])] }));
        update({ demonstration: (this.pointer && nearestLine(lines, place, 12)?.line.demo) ?? null });
    }

    tap(point) {
        this.point(point);
        if (this.cursor && this.pointer) {
            seek(timeOfPlace(this.cursor, this.pointer.across));
            this.pointer.time = shared.time;
        }
    }

    drag({ start, from, to, pans, touch }) {
        this.pointer = null;
        if (this.isZoomed || pans) {
            const before = this.locate(from), after = this.locate(to);
            this.pan(before.across - after.across, before.up - after.up);
        } else if (this.cursor && touch) {
            this.tap(to);
        } else if (this.cursor) {
            this.selected = [this.locate(start).across, this.locate(to).across].sort((a, b) => a - b);
            this.selection.hidden = false;
            this.selection.style.left = `${Math.min(start.x, to.x) - this.element.getBoundingClientRect().left}px`;
            this.selection.style.width = `${Math.abs(to.x - start.x)}px`;
        }
    }

    drop() {
        if (!this.selection.hidden) {
            this.selection.hidden = true;
            this.show(this.selected);
        }
    }

    pan(across, up) {
        this.show(this.shown.map((value, index) => value + (index < 2 ? across : up)));
    }

    // About a point, or else about the moving mark if that is in view.
    zoom(factor, point) {
        const [left, right, bottom, top] = this.shown;
        const disc = this.marks.find(mark => mark.kind === "disc");
        const now = values => frameAt(values, 1, disc.numbers[0], shared.time)[0];
        let about = { across: this.cursor && placeOfTime(this.cursor, shared.time), up: bottom };
        if (point) {
            about = this.locate(point);
        } else if (disc) {
            about = { across: now(disc.x), up: now(disc.y) };
        }
        if (!point && !(about.across >= left && about.across <= right && about.up >= bottom && about.up <= top)) {
            about = { across: (left + right) / 2, up: (bottom + top) / 2 };
        }
        this.pointer = null;
        if (this.cursor) {
            const middle = timeOfPlace(this.cursor, about.across);
            showWindow(...(shared.window ?? [0, this.end]).map(time => lerp(middle, time, 1 / factor)));
        } else {
            this.show(this.shown.map((value, index) => lerp(index < 2 ? about.across : about.up, value, 1 / factor)));
        }
    }

    arrow(right, down, pans) {
        const [left, high, bottom, top] = this.shown;
        this.pointer = null;
        if (this.cursor && down) {
            this.zoom(2 ** -down);
        } else if (this.cursor && !pans) {
            const [from, to] = shared.window ?? [0, this.end];
            seek(clamp(shared.time, from, to) + right * (to - from) / 100);
        } else {
            this.pan(right * Math.sign(this.whole.x.to - this.whole.x.from) * (high - left) / 5, -down * (top - bottom) / 5);
        }
    }

    draw() {
        const key = JSON.stringify(this.isZoomed ? this.shown : null);
        if (key !== this.drawn) {
            this.drawn = key;
            this.rescale();
        }
        for (const mark of this.marks) {
            if (mark.kind in MovingMarks) {
                mark.element.setAttribute("d", MovingMarks[mark.kind](mark, this.x, this.y));
            } else if (mark.demo) {
                mark.element.classList.toggle("pointed", mark.demo === shared.demonstration);
                mark.element.classList.toggle("unticked", isUnticked(mark.demo));
            }
        }

        // A tap leaves no pointer behind to move away, so its readout ends when the time moves on.
        if (shared.playing || (this.pointer?.time ?? shared.time) !== shared.time) {
            this.pointer = null;
        }
        this.readout.textContent = (this.cursor ? this.readAtTime() : this.readMap()).join(" · ");
    }

    rescale() {
        const { x, y } = this.whole;
        let [left, right, bottom, top] = this.shown;
        this.x = scaleOf(left, right, x.from, x.to);
        const [low, high] = this.cursor && this.isZoomed ? extentOf(this.marks, this.x) : [];
        if (low <= high) {
            const spare = Math.max(0.08 * (high - low), 1e-4 * (y.high - y.low));
            bottom = low - spare;
            top = high + spare;
        }
        this.y = scaleOf(bottom, top, y.from, y.to);
        for (const mark of this.marks.filter(each => each.kind in StillMarks)) {
            const outline = this.isZoomed ? StillMarks[mark.kind](mark, this.x, this.y, Boolean(this.cursor)) : mark.whole;
            mark.element.setAttribute("d", outline);
        }
        this.element.classList.toggle("zoomed", this.isZoomed);
        all("[data-tick]", this.svg).forEach(tick => tick.remove());
        this.grid.setAttribute("d", this.wholeGrid);
        this.grid.before(...this.isZoomed ? this.drawGrid() : this.wholeTicks);
    }

    // Draws the grid, and returns its labels.
    drawGrid() {
        const { x, y } = this, left = Math.min(x.from, x.to), right = Math.max(x.from, x.to);
        const across = ticksOf(x, 62), up = ticksOf(y, 23);
        const text = (label, attributes) => {
            const element = this.wholeTicks[0].cloneNode();
            Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
            return Object.assign(element, { textContent: label });
        };
        const size = clamp(1.8 * (left - 24) / Math.max(...up.map(tick => tick.label.length)), 7, 12);
        this.grid.setAttribute("d", across.map(tick => `M${tick.place} ${y.from}V${y.to}`).join("")
            + up.map(tick => `M${left} ${tick.place}H${right}`).join(""));
        return [
            ...across.map(({ place, label }) => text(label, { x: Math.min(place, right + 13 - 3.5 * label.length) })),
            ...up.map(({ place, label }) =>
                text(label, { "x": left - 6, "y": place + 4, "text-anchor": "end", "font-size": size })),
        ];
    }

    readAtTime() {
        const place = this.pointer?.across ?? placeOfTime(this.cursor, Math.min(shared.time, this.cursor.numbers[0]));
        const unit = this.labels.y.unit, detail = (this.y.high - this.y.low) / 200;
        const parts = [brief(place, 0, (this.x.high - this.x.low) / 200) + this.labels.x.unit];
        for (const mark of this.marks.filter(each => !each.demo || each.demo === shared.demonstration)) {
            const name = mark.demo ? describeDemonstration(mark.demo) + ":" : mark.label ?? "";
            const [low, high] = [mark.y, mark.high].map(values => values && valueAt(mark, values, place));
            const number = value => brief(value, mark.y.step, detail);
            if (mark.kind === "line" && low !== undefined) {
                parts.splice(mark.demo ? 1 : parts.length, 0, `${name} ${number(low)}${unit}`.trim());
            } else if (mark.kind === "band" && low !== undefined) {
                const width = low === 0 ? number(high) : `±${number((high - low) / 2)}`;
                parts.push(`${name} ${width}${unit}`);
            } else if (mark.kind === "level" && mark.label) {
                parts.push(`${name} ${brief(mark.numbers[0])}${unit}`);
            } else if (mark.kind === "spans" && mark.label
                && search(mark.x, place + 1e-9) > (search(mark.x, place - 1e-9) & ~1)) {
                parts.push(name);
            }
        }
        return parts;
    }

    readMap() {
        const disc = this.marks.find(mark => mark.kind === "disc");
        const values = this.pointer
            ? [this.pointer.across, this.pointer.up]
            : disc && [disc.x, disc.y].map(frames => frameAt(frames, 1, disc.numbers[0], shared.time)[0]);
        const parts = (values ? ["x", "y"] : []).map((axis, index) => {
            const detail = (this[axis].high - this[axis].low) / 200;
            return `${this.labels[axis].name} ${brief(values[index], detail / 10, detail)}${this.labels[axis].unit}`;
        });
        const named = this.marks.some(mark => mark.demo && mark.demo === shared.demonstration);
        return named ? [describeDemonstration(shared.demonstration), ...parts] : parts;
    }
}

// Saves a figure as it stands, without its cursor. Its own attributes hold the colours for paper.
function saveFigure(figure) {
    const svg = figure.querySelector("svg").cloneNode(true);
    all("[data-kind=cursor]", svg).forEach(cursor => cursor.remove());
    svg.removeAttribute("tabindex");
    for (const element of [svg, ...all("*", svg)]) {
        Object.keys(element.dataset).forEach(key => delete element.dataset[key]);
    }
    download(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }), `${figure.dataset.name}.svg`);
}

for (const figure of all("figure")) {
    const svg = figure.querySelector("svg");
    button(figure, "SVG ↓", `Save as ${figure.dataset.name}.svg`, () => saveFigure(figure)).className = "save";
    if (svg.dataset.across) {
        views.push(new PlotView(figure, svg));
    }
}
