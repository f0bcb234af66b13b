"""Runs ten cycles of a generated circle with MuJoCo's FR3, through the C library. See docs/jobs.md.

Usage: circle.py STT LIBRARY FR3.XML
"""

import sys
import tempfile

import numpy as np
from bench import REAL, Bench, report

CENTER, RADIUS, PERIOD, CYCLES = np.array([0.5, 0, 0.3]), 0.06, 3.0, 10


def shown(t: float) -> tuple[list[float], list[float]]:
    angle = 2 * np.pi * t / PERIOD
    return list(CENTER + RADIUS * np.array([np.cos(angle), np.sin(angle), 0])), [0, 0, 0]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(sys.argv[1], sys.argv[2], sys.argv[3], scratch)
        bench.learn(shown, 2.4 * PERIOD, "--columns", "fr3_joint*", "--periodic")
        bench.tune(*REAL, "--cycles", str(CYCLES))
        points, _, reason = bench.run(lambda point, velocity: np.zeros(3), sensor=False)

    # The first and the last quarter turn ease in and out.
    turns = np.unwrap(np.arctan2(*(points - CENTER)[:, 1::-1].T)) / (2 * np.pi)
    under_way = (turns > turns[-1] - CYCLES + 0.25) & (turns < turns[-1] - 0.25)
    speed = np.linalg.norm(np.gradient(points, 0.001, axis=0), axis=1)[under_way]
    miss = np.abs(np.linalg.norm(points[under_way] - CENTER, axis=1) - RADIUS).max()
    share = speed / speed.mean()
    report(case="circle", turns=turns[-1] - turns[0], least=share.min(), most=share.max(), miss_mm=1e3 * miss, reason=reason)
