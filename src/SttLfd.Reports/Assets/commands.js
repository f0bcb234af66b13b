// Commands to copy, and the list of demonstrations, whose ticks write one.

for (const command of all(".command")) {
    const copy = button(command, "Copy", "Copy the command", async () => {
        // A page that is opened from a file or in a notebook may have no right to the clipboard, but may copy a selection.
        getSelection().selectAllChildren(command.querySelector("code"));
        copy.textContent = document.execCommand("copy") ? "Copied" : "Selected";
        setTimeout(() => copy.textContent = "Copy", 2000);
    });
}

const demonstrationRows = new Map(all("li[data-demo]").map(row => [row.dataset.demo, row]));
const tickOf = row => row.querySelector("input");

function describeDemonstration(demo) {
    return demonstrationRows.get(demo)?.dataset.label ?? "";
}

function isUnticked(demo) {
    const tick = demonstrationRows.has(demo) && tickOf(demonstrationRows.get(demo));
    return Boolean(tick) && tick.defaultChecked && !tick.checked;
}

// Each row holds the words that leave it out, already quoted for a shell.
function writeLearnCommand() {
    const command = document.querySelector(".command[data-learn]");
    const rows = [...demonstrationRows.values()].filter(row => !tickOf(row).disabled);
    const unticked = rows.filter(row => !tickOf(row).checked);
    const words = [command.dataset.learn, ...unticked.map(row => row.dataset.exclude)];
    command.querySelector("code").textContent = unticked.length < rows.length ? words.join(" ") : "# Keep one or more.";
    update();
}

for (const [demo, row] of demonstrationRows) {
    row.onpointerenter = () => update({ demonstration: demo });
    row.onpointerleave = event => event.pointerType === "mouse" && update({ demonstration: null });
    row.addEventListener("focusin", row.onpointerenter);
    tickOf(row).onchange = writeLearnCommand;
}
