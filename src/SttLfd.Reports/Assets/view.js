// The 3D view, in a parallel projection with z up. RobotView.cs writes what it shows.

class RobotView {
    constructor(figure, model) {
        this.element = figure;
        this.model = model;
        this.canvas = create("canvas", figure, { role: "img", ariaLabel: `${model.title}, in 3D. The arrow keys turn it.` });
        const rings = model.solids.length > 200 ? 6 : 12;
        this.solids = model.solids.map(solid => {
            const points = pointsOf(arrays[solid.points]);
            const mesh = meshOf(normal => plus(farthest(points, normal), normal, solid.radius), solid.radius > 0, rings);
            return { ...solid, mesh, corners: points };
        });

        // A section of the tube is its centre, and the edges of the box that the half-widths span about it.
        const sections = model.tube.map(section => pointsOf(arrays[section]));
        const corner = ([center, ...edges], normal) =>
            edges.reduce((at, edge) => plus(at, edge, Math.sign(dot(edge, normal))), center);
        this.tube = sections.map((section, index) => meshOf(normal =>
            farthest([section, sections[index + 1] ?? section].map(each => corner(each, normal)), normal), true, 8));
        this.curves = model.curves.map(curve => ({ ...curve, points: pointsOf(arrays[curve.points]) }));
        this.layers = [new Layer(), new Layer()];
        this.hidden = new Set();
        this.coarseness = 1;
        this.pointed = null;

        const on = {
            hover: point => this.point(point),
            tap: point => this.point(point),
            leave: () => this.point(null),
            drag: ({ from, to, pans }) => this.drag(to.x - from.x, to.y - from.y, pans),
            arrow: (right, down, pans) => this.drag(30 * right, 30 * down, pans),
            zoom: (factor, point) => this.zoom(factor, point),
            reset: () => this.look(model.azimuth, model.elevation, model.whole),
        };
        listen(this.canvas, on);
        this.addControls(figure);
        this.readout = addCaption(figure, on);
        figure.classList.add("live");
        on.reset();
    }

    addControls(figure) {
        const { model } = this;
        const looks = create("div", figure, { className: "looks" });
        button(looks, "Above", "Look from above", () => this.look(model.above, Math.PI / 2, this.camera.subject));
        button(looks, "Side", "Look from the side", () => this.look(-Math.PI / 2, 0, this.camera.subject));
        button(looks, "Path", "Look closely", () => this.look(this.camera.azimuth, this.camera.elevation, model.path));
        button(looks, "PNG ↓", "Save this view as robot.png", () => this.canvas.toBlob(blob => download(blob, "robot.png")));
        const legend = create("div", figure, { className: "legend" });
        for (const [label, ink] of model.legend) {
            const entry = create("label", legend);
            const tick = create("input", entry, { type: "checkbox", checked: true });
            tick.style.accentColor = `var(--${ink})`;
            tick.onchange = () => {
                this.hidden[tick.checked ? "delete" : "add"](label);
                update();
            };
            entry.append(label);
        }
    }

    // Right, down, and towards the eye.
    get axes() {
        const { azimuth, elevation } = this.camera;
        const eye = [Math.cos(azimuth) * Math.cos(elevation), Math.sin(azimuth) * Math.cos(elevation), Math.sin(elevation)];
        const right = [-Math.sin(azimuth), Math.cos(azimuth), 0];
        return [right, cross(right, eye), eye];
    }

    // Fits a set of points into the picture.
    look(azimuth, elevation, subject) {
        this.camera = { azimuth, elevation, subject, zoom: 1, target: [0, 0, 0] };
        const points = pointsOf(arrays[subject]);
        this.camera.size = this.axes.map(axis => {
            const high = dot(farthest(points, axis), axis), low = dot(farthest(points, axis.map(part => -part)), axis);
            this.camera.target = plus(this.camera.target, axis, (low + high) / 2);
            return Math.max(high - low, this.model.floor.cell / 5);
        });
        update();
    }

    // CSS pixels for each unit of length.
    get gain() {
        const { size, zoom } = this.camera;
        return 0.86 * zoom * Math.min(this.canvas.clientWidth / size[0], this.canvas.clientHeight / size[1]);
    }

    // The frame that takes the world to the picture, at so many pixels for each of CSS.
    projection(density) {
        const gain = density * this.gain, axes = this.axes;
        const frame = [0, 1, 2].map(world => axes.map(axis => gain * axis[world]));
        const middle = [density * this.canvas.clientWidth / 2, density * this.canvas.clientHeight / 2, 0];
        return [...frame, plus(middle, turn(frame, this.camera.target), -1)];
    }

    drag(right, down, pans) {
        const { camera, axes, gain } = this;
        if (pans) {
            camera.target = plus(plus(camera.target, axes[0], -right / gain), axes[1], -down / gain);
        } else {
            camera.azimuth -= right / 150;
            camera.elevation = clamp(camera.elevation + down / 150, -Math.PI / 2, Math.PI / 2);
        }
        update();
    }

    // The point stays where it is; with none, the tool does.
    zoom(factor, point) {
        const box = this.canvas.getBoundingClientRect();
        const [x, y] = point ? [point.x - box.left, point.y - box.top] : move(this.projection(1), this.at(this.model.tool, 3));
        const right = clamp(x, 0, box.width) - box.width / 2, down = clamp(y, 0, box.height) - box.height / 2;
        this.drag(-right, -down, true);
        this.camera.zoom = clamp(this.camera.zoom * factor, 0.2, 500);
        this.drag(right, down, true);
    }

    point(point) {
        const box = this.canvas.getBoundingClientRect(), frame = this.projection(1);
        const lines = this.curves.filter(curve => point && !this.hidden.has(curve.label)).map(curve => {
            const places = curve.points.map(each => move(frame, each));
            return { curve, count: places.length, place: index => places[index] };
        });
        const found = point && nearestLine(lines, { x: point.x - box.left, y: point.y - box.top }, 14);
        this.pointed = found && { ...found.line.curve, at: found.line.curve.points[found.index], time: shared.time };
        update({ demonstration: this.pointed?.demo ?? null });
    }

    at(frames, size) {
        return frameAt(arrays[frames], size, this.model.duration, shared.time);
    }

    // Each joint's frame, whose z is its axis.
    linkFrames() {
        const { joints, poses } = this.model;
        const pose = joints.length > 0 ? this.at(poses, joints.length) : [];
        let frame = Identity;
        return joints.map((joint, index) => {
            const q = pose[index], cos = Math.cos(q), sin = Math.sin(q);
            const own = joint.slides ? Identity.with(3, [0, 0, q]) : Identity.with(0, [cos, sin, 0]).with(1, [-sin, cos, 0]);
            return frame = compose(compose(joint.first ? Identity : frame, pointsOf(arrays[joint.placement])), own);
        });
    }

    // While things move the solids are painted as coarsely as keeps the pace, and at rest finely.
    draw(still) {
        const width = this.canvas.clientWidth, height = this.canvas.clientHeight;
        const style = getComputedStyle(this.element), colourOf = ink => style.getPropertyValue(`--${ink}`).trim();
        const shown = [shared.time, shared.demonstration, this.camera, [...this.hidden], width, height, colourOf("paper")];
        const key = JSON.stringify([shown, this.curves.map(curve => isUnticked(curve.demo))]);
        this.read();
        if (width === 0 || (key === this.drawn && (this.isFine || !still))) {
            return;
        }
        this.drawn = key;
        this.isFine = still;

        const began = performance.now(), density = clamp(devicePixelRatio, 1, 2);
        Object.assign(this.canvas, { width: density * width, height: density * height });
        const context = Object.assign(this.canvas.getContext("2d"), { lineJoin: "round", lineCap: "round" });
        context.scale(density, density);
        context.fillStyle = colourOf("paper");
        context.fillRect(0, 0, width, height);
        const scene = { context, colourOf, width, height, frame: this.projection(1), density: still ? 2 : 1 / this.coarseness };
        this.drawFloor(scene);
        this.drawSolids(scene);
        this.curves.filter(curve => !this.hidden.has(curve.label)).forEach(curve => this.drawCurve(scene, curve));
        this.drawPins(scene);
        if (!still) {
            this.coarseness = clamp(this.coarseness + (performance.now() - began > 40 ? 0.25 : -0.05), 1, 3);
        }
    }

    drawFloor({ context, colourOf, frame }) {
        const { cell, height, x: [back, front], y: [right, left], names } = this.model.floor;
        const place = (x, y) => move(frame, [x * cell, y * cell, height]).slice(0, 2);
        const grid = new Path2D(), line = (from, to) => grid.addPath(new Path2D(`M${from.join(" ")} ${to.join(" ")}`));
        for (let x = back; x <= front; x++) {
            line(place(x, right), place(x, left));
        }
        for (let y = right; y <= left; y++) {
            line(place(back, y), place(front, y));
        }
        Object.assign(context, { strokeStyle: colourOf("grey"), fillStyle: colourOf("grey"), globalAlpha: 0.3, lineWidth: 1 });
        context.stroke(grid);
        Object.assign(context, { globalAlpha: 1, font: "13px system-ui, sans-serif", textAlign: "center" });
        context.fillText(`+${names[0]}`, ...place(front + 0.4, (left + right) / 2));
        context.fillText(`+${names[1]}`, ...place((back + front) / 2, left + 0.4));
    }

    // The robot is opaque. The surroundings and the tube are glass, painted from the faintest up.
    drawSolids({ context, colourOf, width, height, density }) {
        const [opaque, glass] = this.layers, frame = this.projection(density), links = this.linkFrames();
        const size = [width, height].map(side => Math.ceil(density * side));
        const rgb = ink => colourOf(ink).match(/\w\w/g).map(part => parseInt(part, 16));
        const paint = (layer, solids) => solids.filter(solid => !this.hidden.has(solid.label)).forEach(solid => {
            const place = solid.track === null ? links[solid.link] ?? Identity : Identity.with(3, this.at(solid.track, 3));
            layer.paint(solid.mesh, compose(frame, place), rgb(solid.ink));
        });
        opaque.clear(...size);
        paint(opaque, this.solids.filter(solid => solid.opacity === 1));
        opaque.showOn(context, size[0] / density, size[1] / density, 1);
        const tube = this.tube.map(mesh => ({ mesh, label: "tube", ink: "blue", track: null, opacity: 0.27 }));
        const seenThrough = [...this.solids, ...tube].filter(solid => solid.opacity < 1);
        for (const opacity of [...new Set(seenThrough.map(solid => solid.opacity))].sort((a, b) => a - b)) {
            glass.clear(...size, opaque);
            paint(glass, seenThrough.filter(solid => solid.opacity === opacity));
            glass.showOn(context, size[0] / density, size[1] / density, opacity);
        }
    }

    // What lies behind the robot is faint.
    drawCurve({ context, colourOf, frame, density }, curve) {
        const { depths, image } = this.layers[0], seen = new Path2D(), behind = new Path2D();
        const places = curve.points.map(point => move(frame, point));
        let before = null;
        places.slice(1).forEach(([x, y, depth], index) => {
            const column = Math.round(density * x), at = Math.round(density * y) * image.width + column;
            const path = column >= 0 && column < image.width && depths[at] > density * (depth + 3) ? behind : seen;
            if (path !== before) {
                path.moveTo(places[index][0], places[index][1]);
            }
            path.lineTo(x, y);
            before = path;
        });
        const pointed = curve.demo !== null && curve.demo === shared.demonstration;
        const opacity = pointed ? 1 : curve.opacity * (isUnticked(curve.demo) ? 0.2 : 1);
        context.setLineDash(curve.dashed ? [6, 5] : []);
        Object.assign(context, { strokeStyle: colourOf(curve.ink), lineWidth: pointed ? 3.5 : curve.width });
        context.globalAlpha = opacity;
        context.stroke(seen);
        context.globalAlpha = opacity / 4;
        context.stroke(behind);
        context.setLineDash([]);
    }

    // A label that would lie on another moves down.
    drawPins({ context, colourOf, frame, width }) {
        const labels = [];
        Object.assign(context, { globalAlpha: 1, textAlign: "left", strokeStyle: colourOf("paper") });
        for (const pin of [...this.model.pins, { ink: "orange", at: this.at(this.model.tool, 3), text: "" }]) {
            const [x, y] = move(frame, pin.at), length = context.measureText(pin.text).width;
            const left = x + 12 + length < width ? x + 12 : Math.max(2, x - 12 - length);
            let line = y - 8;
            while (labels.some(other => Math.abs(other.line - line) < 15 && other.left < left + length && left < other.right)) {
                line += 15;
            }
            labels.push({ left, right: left + length, line });
            Object.assign(context, { fillStyle: colourOf(pin.ink), lineWidth: 3 });
            context.beginPath();
            context.arc(x, y, pin.text ? 3.5 : 5, 0, 2 * Math.PI);
            context.stroke();
            context.fill();
            context.strokeText(pin.text, left, line);
            context.fillText(pin.text, left, line);
        }
    }

    read() {
        const { model } = this, unit = model.unit && `\u00a0${model.unit}`;
        const pointed = this.pointed?.time === shared.time ? this.pointed : null;
        const place = (pointed?.at ?? this.at(model.tool, 3)).slice(0, model.floor.names.length);
        let name = `${brief(shared.time, 0.001)} s`;
        if (pointed) {
            name = pointed.demo === null ? pointed.label : describeDemonstration(pointed.demo);
        }
        const parts = place.map((value, axis) => `${model.floor.names[axis]} ${brief(value, model.floor.cell / 1000)}${unit}`);
        this.readout.textContent = [name, ...parts, `grid ${brief(model.floor.cell)}${unit}`].join(" · ");
    }
}

for (const figure of all("figure.view")) {
    views.push(new RobotView(figure, JSON.parse(figure.querySelector("script").textContent)));
}
