// The slider, and the links that lead to a moment.

const player = document.querySelector(".player");
const duration = Number(player?.dataset.duration ?? 0);
const [playButton, slider, clock, speed] = [".play", "input", "output", "select"].map(name => player?.querySelector(name));
let playRequest = 0;

// Moves the time. A zoomed window follows it.
function showTime(wanted) {
    const time = clamp(wanted, 0, duration);
    const [from, to] = shared.window ?? [0, Infinity];
    if (time < from || time > to) {
        showWindow(time - 0.1 * (to - from), time + 0.9 * (to - from));
    }
    update({ time });
    if (player) {
        slider.value = slider.max * time / duration;
        clock.value = slider.ariaValueText = `${time.toFixed(duration < 100 ? 2 : 1)} s`;
    }
}

function setPlaying(playing) {
    cancelAnimationFrame(playRequest);
    update({ playing });
    let last;
    playRequest = playing && requestAnimationFrame(function advance(now) {
        // A tab that was hidden goes on from where it was.
        showTime(shared.time + speed.value * Math.min(0.25, (now - (last ?? now)) / 1000));
        last = now;
        playRequest = requestAnimationFrame(advance);
        if (shared.time >= duration) {
            setPlaying(false);
        }
    });
    playButton?.setAttribute("aria-label", playing ? "Pause" : "Play");
    playButton?.querySelector("path").setAttribute("d", playing ? "M6 5h4v14H6zm8 0h4v14h-4z" : "M8 5v14l11-7z");
}

function seek(time) {
    setPlaying(false);
    showTime(time);
}

// Brings the nearest figure that moves onto the screen, unless the middle of one is there.
function revealMotion() {
    const room = innerHeight - player.offsetHeight;
    const offset = figure => {
        const box = figure.getBoundingClientRect();
        return Math.abs((box.top + box.bottom - room) / 2);
    };
    const [nearest] = all("figure.view, figure:has([data-kind=cursor], [data-kind=disc])").sort((a, b) => offset(a) - offset(b));
    if (nearest && offset(nearest) > 0.4 * room) {
        nearest.scrollIntoView({ block: "center" });
    }
}

if (player) {
    playButton.onclick = () => {
        showTime(shared.time < duration ? shared.time : 0);
        setPlaying(!shared.playing);
        if (shared.playing) {
            revealMotion();
        }
    };
    slider.oninput = () => seek(duration * slider.value / slider.max);
    speed.value = duration > 40 ? 4 : 1;
    player.hidden = false;
}

// In a notebook's frame an anchor would leave the page, so all are followed here.
for (const link of all("a[href^='#']")) {
    link.onclick = event => {
        const target = document.getElementById(link.getAttribute("href").slice(1));
        event.preventDefault();
        if (link.dataset.time) {
            const time = Number(link.dataset.time), reach = Math.min(1, duration / 10);
            showWindow(time - reach, time + reach);
            seek(time);
        }
        target.scrollIntoView({ block: link.dataset.time ? "center" : "start" });
        target.querySelector(":scope > [tabindex]")?.focus({ preventScroll: true });
    };
}

all(".needs-script").forEach(part => part.hidden = false);
addEventListener("scroll", () => document.documentElement.dataset.state === "moving" && update());
addEventListener("resize", () => update());
matchMedia("(prefers-color-scheme: dark)").onchange = () => update();
showTime(0);
