"""Steers the FR3 round seeded boxes that graze it, and judges each result on Franka's meshes. See docs/steering.md."""

import argparse
import io
import json
import resource
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import oracle
import pinocchio as pin

ARM = "--robot fr3 --tool 0,0,0.1034 --tool-rpy 0,0,-0.785398 --effort-limit 20,20,20,20,12,12,12".split()
DATA = oracle.FOLDER.parents[1] / "demos/fr3_stack"


def stt(program: Path, *words: object) -> tuple[int, str, float]:
    """The exit code, the output and the processor time [s]."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, check=False)
    if done.returncode > 1:
        raise RuntimeError(done.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.returncode, done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def columns(text: str, ending: str) -> oracle.Array:
    kept = [index for index, name in enumerate(text[: text.index("\n")].split(",")) if name.endswith(ending)]
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, usecols=kept[:7])


def grazing(arm: oracle.Arm, poses: oracle.Array, random: np.random.Generator) -> oracle.Scene:
    """A turned box of 2 to 12 cm that a moving link enters by up to 2 cm at a drawn time, and that is 5 cm from both ends."""
    moving = [(joint, points) for (_, joint), points in arm.points.items() if joint >= 2]
    ends = [oracle.Motion(arm, poses[[end, end]]) for end in (0, -1)]
    while True:
        joint, points = moving[random.integers(len(moving))]
        frame = arm.frames(poses[int(random.uniform(0.1, 0.9) * len(poses))])[joint]
        outward, half, rpy = random.normal(size=3), random.uniform(0.01, 0.06, 3), random.uniform(-np.pi, np.pi, 3)
        outward /= np.linalg.norm(outward)
        placed, turn = points @ frame.rotation.T + frame.translation, pin.rpy.rpyToMatrix(*rpy)
        touch = placed[np.argmax(placed @ outward)] - random.uniform(0.002, 0.02) * outward
        center = touch + turn @ (half * np.sign(turn.T @ outward))
        scene = {"boxes": [{"center": center.tolist(), "half_extents": half.tolist(), "rpy": rpy.tolist()}]}
        if all(end.least(scene) > 0.05 for end in ends):
            return scene


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stt", type=Path)
    parser.add_argument("--cases", type=int, default=50)
    parser.add_argument("--checks", type=int, default=3, help="how many of the results also go through stt check")
    options = parser.parse_args()
    arm = oracle.Arm()
    with tempfile.TemporaryDirectory() as name:
        tube, steered, cell, tuned, trace = (Path(name, file) for file in ("a.json", "b.json", "s.json", "c.json", "t.csv"))
        stt(options.stt, "learn", DATA, "--signal", "data/*/obs/joint_pos", "--rate", 20, "-o", tube)
        taught = columns(stt(options.stt, "sample", tube, "--rate", 100)[1], ".center")
        motion, found = oracle.Motion(arm, taught), 0
        for seed in range(options.cases):
            scene = grazing(arm, taught, np.random.default_rng(seed))
            cell.write_text(json.dumps(scene))
            code, answer, seconds = stt(options.stt, "adapt", tube, *ARM, "--scene", cell, "-o", steered, "--json")
            row = {"seed": seed, "before_mm": 1e3 * motion.least(scene), "adapt_s": seconds, "found": code == 0}
            if code == 0:
                stt(options.stt, "simulate", steered, *ARM, "--trace", trace)
                after = 1e3 * oracle.Motion(arm, columns(trace.read_text(), ".position")[::5]).least(scene)
                row |= {"said_mm": json.loads(answer)["clearance_mm"], "oracle_mm": after}
                assert after > 0, row
                found += 1
            if code == 0 and found <= options.checks:
                stt(options.stt, "tune", steered, *ARM, "--scene", cell, "-o", tuned)
                code, _, row["check_s"] = stt(options.stt, "check", tuned)
                assert code == 0, row
            print(json.dumps({key: round(value, 1) for key, value in row.items()}), flush=True)
        print(f"A way in {found} of {options.cases}, each confirmed.")


if __name__ == "__main__":
    main()
