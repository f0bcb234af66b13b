// Turns mouse, touch and keys on an element into calls of `on`: hover, leave, tap, drag, drop, zoom, arrow and reset.
// Points are those of the window. The wheel zooms only with Ctrl or after a click, so that it still scrolls the page.
function listen(element, on) {
    const Slop = 6;
    const fingers = new Map();
    let start = null, dragging = false;
    const pointOf = event => ({ x: event.clientX, y: event.clientY });
    const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    const between = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

    element.tabIndex = 0;
    element.onpointerdown = event => {
        if (event.button === 0) {
            element.setPointerCapture(event.pointerId);
            fingers.set(event.pointerId, pointOf(event));
            start = pointOf(event);
            dragging = fingers.size > 1;
        }
    };
    element.onpointermove = event => {
        const from = fingers.get(event.pointerId), to = pointOf(event);
        const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
        if (!from) {
            on.hover(to);
        } else if (other) {
            fingers.set(event.pointerId, to);
            on.zoom(Math.max(1, distance(to, other)) / Math.max(1, distance(from, other)), between(from, other));
            on.drag({ from: between(from, other), to: between(to, other), pans: true });
        } else if (dragging ||= distance(start, to) > Slop) {
            fingers.set(event.pointerId, to);
            on.drag({ start, from, to, pans: event.shiftKey, touch: event.pointerType === "touch" });
        }
    };
    element.onpointerup = element.onpointercancel = event => {
        if (fingers.delete(event.pointerId)) {
            if (dragging) {
                on.drop?.();
            } else if (event.type === "pointerup") {
                on.tap(pointOf(event));
            }
        }
    };
    element.onpointerleave = event => event.pointerType === "mouse" && on.leave();
    element.ondblclick = () => on.reset();
    element.addEventListener("wheel", event => {
        if (event.ctrlKey || event.metaKey || document.activeElement === element) {
            event.preventDefault();
            on.zoom(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -50, 50) / 150), pointOf(event));
        }
    }, { passive: false });
    element.onkeydown = event => {
        const arrow = (right, down) => () => on.arrow(right, down, event.shiftKey);
        const act = {
            "+": () => on.zoom(2), "=": () => on.zoom(2), "-": () => on.zoom(0.5), "0": on.reset, Escape: on.reset,
            ArrowLeft: arrow(-1, 0), ArrowRight: arrow(1, 0), ArrowUp: arrow(0, -1), ArrowDown: arrow(0, 1),
        }[event.key];
        if (act && !event.ctrlKey && !event.metaKey && !event.altKey) {
            event.preventDefault();
            act();
        }
    };
}

// The line under a figure: its readout, and buttons to zoom. Keys do the same, so the buttons are no stops for Tab.
function addCaption(figure, on) {
    const caption = create("figcaption", figure);
    const readout = create("span", caption, { className: "readout" });
    const buttons = [
        button(caption, "+", "Zoom in", () => on.zoom(2)),
        button(caption, "−", "Zoom out", () => on.zoom(0.5)),
        button(caption, "all", "Show all", on.reset),
    ];
    buttons.forEach(each => each.tabIndex = -1);
    return readout;
}
