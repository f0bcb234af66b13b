"""Scores `stt learn` on demonstrations that it has not seen, beside ProMP, and prints a Markdown table.

The scorer is tools/holdout.py in the folder of --shared. It shares no code with the learner.
It sees only what `stt sample` prints.
"""

from __future__ import annotations

import argparse
import importlib
import io
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np
import sets
from sets import Array, Demo


def sampled(stt: Path, demos: Sequence[Demo], *options: str) -> Array:
    """What `stt sample` prints of the tube that `stt learn` makes."""
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{folder}/{index:02}.csv" for index in range(len(demos))]
        for name, (times, positions) in zip(names, demos, strict=True):
            header = ",".join(["t", *(f"a{axis}" for axis in range(positions.shape[1]))])
            np.savetxt(name, np.column_stack([times, positions]), "%.17g", ",", header=header, comments="")
        tube = f"{folder}/tube.json"
        run(stt, "learn", *names, *options, "-o", tube)
        return np.loadtxt(io.StringIO(run(stt, "sample", tube, "--points", "2000")), delimiter=",", skiprows=1)


def learn(stt: Path, demos: Sequence[Demo]) -> tuple[Array, Array, Array]:
    """The times, centre and sigma of the tube, with the default options."""
    table = sampled(stt, demos)
    return table[:, 0], table[:, 1::3], table[:, 3::3]


def calibration(holdout: ModuleType, stt: Path, group: list[list[Demo]], share: float) -> str:
    """How many unseen demonstrations lie wholly inside when `--coverage` asks for a share, as cells of a table."""
    held, lambdas = [], []
    for demos in (demos for demos in group if share <= 1 - 1 / len(demos)):
        for left in holdout.folds(len(demos)):
            table = sampled(stt, demos[:left] + demos[left + 1 :], "--coverage", str(share))
            score = holdout.score((table[:, 0], table[:, 1::3], table[:, 3::3]), demos[left], holdout.data_range(demos))
            lambdas.append(table[0, 2] / table[0, 3])
            held.append(score.worst <= lambdas[-1])
    return f"{sum(held)} of {len(held)} | {np.median(lambdas):.1f}" if held else "too few demonstrations | "


def run(stt: Path, *arguments: str) -> str:
    done = subprocess.run([stt, *arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"stt {arguments[0]} failed: {done.stderr}")
    return done.stdout


def mean(scores: list[dict[str, float]]) -> dict[str, float]:
    return {key: float(np.mean([score[key] for score in scores])) for key in scores[0]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stt", type=Path, help="the built command")
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[3] / "shared")
    parser.add_argument("--lasa", type=Path, help="the folder of LASA's .mat files, which may not be redistributed")
    parser.add_argument("--first", type=int, help="use only the first so many demonstrations of each set")
    parser.add_argument("--coverage", type=float, help="instead, test the lambda that is chosen for this share")
    parser.add_argument("--only", default="", help="score only the sets with this text in their name")
    arguments = parser.parse_args()
    if not (arguments.shared / "tools/holdout.py").exists():
        parser.error(f"{arguments.shared} holds no tools/holdout.py; name the folder with --shared")

    sys.dont_write_bytecode = True
    sys.path.append(str(arguments.shared / "tools"))
    holdout = importlib.import_module("holdout")
    groups = {"LASA": sets.lasa(arguments.lasa)} if arguments.lasa else {}
    groups |= sets.shared(arguments.shared / "data/demos")
    groups = {name: [demos[: arguments.first] for demos in group] for name, group in groups.items()}
    groups = {name: group for name, group in groups.items() if arguments.only in name}
    stt = arguments.stt.resolve()
    if arguments.coverage:
        print("| Set | Wholly inside | Median λ |\n|---|---|---|")
        for name, group in groups.items():
            print(f"| {name} | {calibration(holdout, stt, group, arguments.coverage)} |", flush=True)
        return

    print("| Set | Coverage | NLPD | Width | Smoothness | Duration ratio | ProMP's NLPD | ProMP's width |")
    print("|---" * 8 + "|")
    for name, group in groups.items():
        ours = mean([holdout.leave_one_out(partial(learn, stt), demos) for demos in group])
        promp = mean([holdout.leave_one_out(holdout.promp, demos) for demos in group])
        print(
            f"| {name}{f' ({len(group)} sets)' if len(group) > 1 else ''} | {100 * ours['coverage']:.0f} % "
            f"| {ours['nlpd']:.2f} | {ours['width']:.3f} | {ours['smoothness']:.2f} | {ours['duration']:.2f} "
            f"| {promp['nlpd']:.2f} | {promp['width']:.3f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
