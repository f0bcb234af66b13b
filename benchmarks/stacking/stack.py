"""Teaches stacking from recordings, and tries it on seeded layouts in MuJoCo. See docs/objects.md."""

import argparse
import ctypes
import io
import json
import subprocess
import tempfile
from pathlib import Path

import cell
import h5py
import mujoco
import numpy as np

ARM = "--robot fr3 --tool 0,0,0.1034 --tool-rpy 0,0,-0.785398 --effort-limit 20,20,20,20,12,12,12".split()
OBJECTS = [word for name in cell.CUBES for word in ("--object", name)]
POSE = ["x", "y", "z", "qx", "qy", "qz", "qw"]
HEADER = ",".join(["t", *POSE, "gripper", *(f"{name}.{axis}" for name in cell.CUBES for axis in "xyz")])

# The recordings, how many of them, the largest yaw of a layout, and the seconds of a pause.
SETS: dict[str, tuple[str, int | None, float, float]] = {
    "stack": ("fr3_stack", None, 0.5, 0),
    "wide": ("fr3_stack_wide", None, 0.5, 0),
    "five": ("fr3_stack", 5, np.pi, 0),
    "one": ("fr3_stack", 1, 0.5, 0),
    "pause": ("fr3_stack", None, 0.5, 10),
}


def stt(program: Path, *words: object) -> str:
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(done.stderr + done.stdout)
    return done.stdout


def tables(folder: Path) -> list[np.ndarray]:
    """Each recording, in the columns of HEADER."""
    with h5py.File(next(folder.glob("*.hdf5"))) as file:
        runs = [file[f"data/demo_{index}"] for index in range(len(file["data"]))]
        parts = [(run["obs/eef_pos"], run["obs/eef_quat"], run["actions"][:, 7], run["obs/cube_positions"]) for run in runs]
        return [np.column_stack([np.arange(len(part[0])) / 20, *part]) for part in parts]


def learn(program: Path, runs: list[np.ndarray], folder: Path) -> Path:
    files = [folder / f"demo_{index}.csv" for index in range(len(runs))]
    for file, table in zip(files, runs, strict=True):
        np.savetxt(file, table, delimiter=",", header=HEADER, comments="")
    tube = folder / "stack.tube.json"
    stt(program, "learn", *files, "--channels", "gripper", *OBJECTS, "-o", tube)
    return tube


def switches(places: np.ndarray, gripper: np.ndarray) -> np.ndarray:
    return places[np.flatnonzero(np.diff(gripper > 0))[:4] + 1]


def leave_out(program: Path, runs: list[np.ndarray], folder: Path) -> dict[str, float]:
    """How far, on the level, the grasps and releases for an unseen layout are from the recorded ones."""
    misses = []
    for cubes in sorted({tuple(run[0, 9:]) for run in runs}):
        tube = learn(program, [run for run in runs if tuple(run[0, 9:]) != cubes], folder)
        places = [f"--object={name}={','.join(map(str, cubes[3 * at : 3 * at + 3]))}" for at, name in enumerate(cell.CUBES)]
        stt(program, "adapt", tube, *places, "-o", folder / "placed.json")
        text = stt(program, "sample", folder / "placed.json", "--rate", 200)
        table = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)
        columns = text.split("\n", 1)[0].split(",")
        x, y, gripper = (columns.index(name) for name in ("x.center", "y.center", "gripper.value"))
        planned = switches(table[:, [x, y]], table[:, gripper])
        for index, run in enumerate(runs):
            if tuple(run[0, 9:]) == cubes and index not in (7, 8):  # These two hold a wrong place for the second cube.
                misses.extend(np.linalg.norm(planned - switches(run[:, 1:3], run[:, 8]), axis=1))
    return {"mean_mm": 1000 * float(np.mean(misses)), "most_mm": 1000 * float(np.max(misses))}


class Pause:
    """Sets the speed to 0 once a cube is in the air, and to 1 again when the arm has had a second to slow and has stood."""

    def __init__(self, controller: cell.Controller, seconds: float) -> None:
        self.controller = controller
        self.seconds = seconds
        self.until: float | None = None

    def __call__(self, time: float, data: mujoco.MjData) -> None:
        if self.until is None and data.qpos[11::7].max() > cell.TABLE + 2 * cell.SIDE:
            self.until = time + 1 + self.seconds
        if self.until is not None:
            self.controller.call("speed", ctypes.c_double(time >= self.until))


def stack(given: argparse.Namespace, name: str, folder: Path) -> dict[str, float]:
    recordings, count, yaw, seconds = SETS[name]
    tube = learn(given.stt, tables(given.data / "demos" / recordings)[:count], folder)
    stt(given.stt, "tune", tube, *ARM, "-o", folder / "stack.controller.json")
    controller = cell.Controller(given.library, folder / "stack.controller.json")
    model = cell.build(next((given.data / "robots" / "fr3").rglob("fr3.xml")))
    outcomes = []
    for seed in range(given.seed, given.seed + given.layouts):
        random = np.random.default_rng(seed)
        cubes = cell.layout(random, yaw)
        try:
            controller.place(cubes)
        except ValueError as refusal:
            print(f"{name} {seed}: {refusal}", flush=True)
            continue
        pause = Pause(controller, seconds) if seconds else None
        outcomes.append(cell.run(model, controller, cubes, random, pause))
        if not (outcomes[-1].stacked and outcomes[-1].inside):
            print(f"{name} {seed}: {outcomes[-1]} for {cubes.round(2).tolist()}", flush=True)
    return {
        "layouts": given.layouts,
        "stacked_inside": sum(one.stacked and one.inside for one in outcomes),
        "refused": given.layouts - len(outcomes),
        "median_seconds": float(np.median([one.seconds for one in outcomes])),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stt", type=Path)
    parser.add_argument("library", type=Path, help="libsttlfd.so")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--layouts", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0, help="of the first layout")
    parser.add_argument("--sets", nargs="+", choices=[*SETS, "leave-out"], default=[*SETS, "leave-out"])
    given = parser.parse_args()
    for name in given.sets:
        with tempfile.TemporaryDirectory() as folder:
            if name == "leave-out":
                figures = leave_out(given.stt, tables(given.data / "demos" / "fr3_stack_wide"), Path(folder))
            else:
                figures = stack(given, name, Path(folder))
        print(json.dumps({"set": name, **figures}), flush=True)


if __name__ == "__main__":
    main()
