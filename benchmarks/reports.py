"""Times reports as their axes grow tenfold, and weighs that of a long run. See docs/reports.md."""

import argparse
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

MOST_RATIO = 12
MOST_MEGABYTES = 600
READY = [0, -0.3, 0, -2.2, 0, 2, 0.8]


def cost(*words: object) -> tuple[float, float]:
    """The processor time [s] and the peak memory [MB] of a command."""
    process = subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"This failed: {words}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def generate(folder: Path, names: list[str], seconds: int, position: Callable[[int, float], float]) -> Path:
    """Five demonstrations, each a little off a smooth motion."""
    folder.mkdir()
    noise = random.Random(1)
    samples = max(300, 10 * seconds)
    for number in range(5):
        offsets = [noise.gauss(0, 0.02) for _ in names]
        rows = [",".join(["t", *names])]
        for share in (sample / samples for sample in range(samples + 1)):
            eased = share * share * (3 - 2 * share)
            values = (f"{position(axis, eased) + offset:.6f}" for axis, offset in enumerate(offsets))
            rows.append(",".join([f"{share * seconds:.6f}", *values]))
        (folder / f"{number}.csv").write_text("\n".join(rows))
    return folder


def grows_in_step(stt: Path, folder: Path) -> bool:
    times: dict[tuple[str, int], float] = {}
    for axes in (3, 10, 30, 100, 1000):
        names = [f"q{axis}" for axis in range(axes)]
        demos = generate(folder / str(axes), names, 4, lambda axis, share: 0.4 * math.sin((2 + axis % 7) * share + axis))
        tube = folder / f"{axes}.tube.json"
        commands: dict[str, list[object]] = {"learn": [demos, "-o", tube]}
        if axes in (3, 30):
            commands["simulate"] = [tube, "--inertia", 1, "--effort-limit", 20]
        for verb, words in commands.items():
            times[verb, axes] = min(cost(stt, verb, *words, "--report", folder / "page.html")[0] for _ in range(3))
    ratios = []
    for (verb, axes), time in times.items():
        if tenfold := times.get((verb, 10 * axes)):
            ratios.append(tenfold / time)
            print(f"{verb} --report, {axes} and {10 * axes} axes: {time:.3f} and {tenfold:.3f} s, {ratios[-1]:.1f} times")
    return max(ratios) <= MOST_RATIO


def stays_small(stt: Path, folder: Path) -> bool:
    names = [f"fr3_joint{joint}" for joint in range(1, 8)]
    demos = generate(folder / "long", names, 600, lambda axis, share: READY[axis] + 0.3 * math.sin((20 + 5 * axis) * share))
    tube, page = folder / "long.tube.json", folder / "long.html"
    cost(stt, "learn", demos, "-o", tube)
    time, megabytes = cost(stt, "simulate", tube, "--robot", "fr3", "--report", page)
    print(f"simulate --report, ten minutes at 1 kHz: {time:.0f} s, {megabytes:.0f} MB; page {page.stat().st_size / 1e6:.1f} MB")
    return megabytes < MOST_MEGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stt", type=Path)
    stt = parser.parse_args().stt
    with tempfile.TemporaryDirectory() as folder:
        met = [grows_in_step(stt, Path(folder)), stays_small(stt, Path(folder))]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
