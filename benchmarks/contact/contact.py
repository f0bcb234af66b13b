"""Wipes, runs into a table and inserts a peg with MuJoCo's FR3, through the C library, from generated demonstrations.

Usage: contact.py STT LIBRARY FR3.XML [wipe] [limit] [peg] [press] [--runs N] [--play MM...] [--quick].
It prints a line of JSON for each case.
Tables are springs with friction, worked out here: a point that slides on MuJoCo's own contact hops. The peg and its hole
are bodies in MuJoCo's own contact.
"""

import argparse
import tempfile

import numpy as np
from bench import REAL, UP, Array, Bench, Contact, report
from peg import CHAMFER, DEPTH, LENGTH, Insertion

POSITION = ["--robot", "fr3", "--command", "position", "--control-rate", "500"]
TABLE, FRICTION = 0.2, 0.3


def ease(t: float, start: float, end: float) -> float:
    u = min(max((t - start) / (end - start), 0.0), 1.0)
    return u**3 * (10 + u * (6 * u - 15))


def wipe_shown(t: float) -> tuple[list[float], list[float]]:
    press = 10 * (ease(t, 1.8, 2.2) - ease(t, 5.4, 5.8))
    point = [0.5, -0.15 + 0.3 * ease(t, 2.3, 5.3), TABLE + 0.05 * (1 - ease(t, 0.3, 1.8) + ease(t, 5.8, 7.3))]
    return point, [0, FRICTION * press * (ease(t, 2.3, 2.5) - ease(t, 5.1, 5.3)), -press]


def descent_shown(t: float) -> tuple[list[float], list[float]]:
    return [0.5, 0.05 * (ease(t, 0.3, 2) - 1), TABLE + 0.03 * (1 - ease(t, 2, 4))], [0, 0, 0]


def press_shown(t: float) -> tuple[list[float], list[float]]:
    return descent_shown(t)[0], [0, 0, -8 * ease(t, 4, 4.3)]


def spring(depth: float, normal: Array, velocity: Array, stiffness: float) -> Array:
    slip = velocity - (velocity @ normal) * normal
    return stiffness * max(depth, 0) * (normal + FRICTION * slip / max(float(np.linalg.norm(slip)), 0.005))


def table(height: float, tilt: float, stiffness: float) -> Contact:
    normal = np.array([0, np.sin(np.radians(tilt)), -np.cos(np.radians(tilt))])
    return lambda point, velocity: spring((point - [0.5, 0, TABLE + height]) @ normal, normal, velocity, stiffness)


def hole(depth: float, off: Array, stiffness: float) -> Contact:
    """A chamfered hole with 0.5 mm of play, whose bottom is the table."""
    bottom = table(0, 0, stiffness)

    def force(point: Array, velocity: Array) -> Array:
        aside = np.append(point[:2] - [0.5, 0] - off, 0)
        wall = float(np.linalg.norm(aside)) - 0.00025
        chamfer = (wall - CHAMFER + TABLE + depth - point[2]) / np.sqrt(2)
        outward = aside / np.linalg.norm(aside)
        normal = outward if wall < chamfer else (outward - UP) / np.sqrt(2)
        side = spring(min(wall, chamfer) * (point[2] < TABLE + depth), normal, velocity, stiffness)
        return side + bottom(point, velocity)

    return force


def wipe(bench: Bench, quick: bool) -> None:
    bench.learn(wipe_shown, 7.6, "--wrench", "fx,fy,fz")
    tables = [(height, tilt, stiffness) for height in (5, -5, 0) for tilt in (0, 1, -1) for stiffness in (10, 100)]
    for servo in [False] if quick else [False, True]:
        bench.tune(*(POSITION if servo else REAL))
        for height, tilt, stiffness in [(5, -1, 100), (-5, 1, 10)] if quick else tables:
            points, forces, reason = bench.run(table(height / 1e3, tilt, stiffness * 1e3), servo=servo)
            error = -forces[np.abs(points[:, 1]) < 0.148, 2] - 10
            rms, peak = float(np.sqrt(np.mean(error**2))), np.linalg.norm(forces, axis=1).max()
            name = "position wipe" if servo else "wipe"
            report(case=name, mm=height, degrees=tilt, kn_per_m=stiffness, rms=rms, peak=peak, reason=reason, out=bench.outside)


def limit(bench: Bench, quick: bool) -> None:
    bench.learn(wipe_shown, 7.6, "--columns", "fr3_joint*")
    bench.tune(*REAL, "--force-limit", "15")
    for sensor in (True, False):
        for stiffness in [100] if quick else [10, 100]:
            _, forces, reason = bench.run(table(0.01, 0, stiffness * 1e3), sensor=sensor)
            sizes = np.linalg.norm(forces, axis=1)
            report(case="limit", sensor=sensor, kn_per_m=stiffness, peak=sizes.max(), rest=sizes[-200:].max(), reason=reason)


def peg(bench: Bench, runs: int, plays: list[float]) -> None:
    bench.learn(descent_shown, 4.3, "--wrench", "fx,fy,fz")
    bench.tune(*REAL, "--tool", f"0,0,{LENGTH}")
    for play in plays:
        insertion = Insertion(bench, play / 1e3)
        peaks, inserted, gentle = [], 0, 0
        for run in range(runs):
            angle = 2 * np.pi * run / runs
            insertion.place(np.array([0.5 + 0.0015 * np.cos(angle), 0.0015 * np.sin(angle), TABLE - LENGTH + DEPTH]))
            points, forces, reason = bench.run(insertion.force, run, applies=False)
            peaks.append(np.linalg.norm(forces, axis=1).max())
            went_in = reason == 0 and bench.outside == 0 and points[-1, 2] < TABLE + 0.002
            inserted += int(went_in)
            gentle += int(went_in and peaks[-1] < 15)
        figures = {"inserted": inserted, "under_15_n": gentle, "peak": max(peaks), "overlap_um": 1e6 * insertion.overlap}
        report(case="peg", play_mm=str(play), runs=runs, **figures)


def press(bench: Bench) -> None:
    bench.learn(press_shown, 5, "--wrench", "fx,fy,fz")
    bench.tune(*REAL)
    offs = [0.0015 * np.array([np.cos(angle), np.sin(angle)]) for angle in range(6)]
    for stiffness in (10, 100):
        cases = {
            "flat": [table(height / 1e3, 0, stiffness * 1e3) for height in (5, 2, 0, -2, -5)],
            "20 mm hole": [hole(0.02, off, stiffness * 1e3) for off in offs],
            "8 mm hole": [hole(0.008, off, stiffness * 1e3) for off in offs],
        }
        for name, contacts in cases.items():
            peaks, lasts, good = [], [], 0
            for seed, contact in enumerate(contacts):
                points, forces, reason = bench.run(contact, seed)
                peaks.append(np.linalg.norm(forces, axis=1).max())
                lasts.append(-forces[-200:, 2].mean())
                good += int(reason == 0 and bench.outside == 0 and points[-1, 2] < TABLE + 0.0051)
            figures = {"runs": len(contacts), "good": good, "peak": max(peaks), "least": min(lasts), "most": max(lasts)}
            report(case="press", on=name, kn_per_m=stiffness, **figures)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for argument in ("stt", "library", "model"):
        parser.add_argument(argument)
    parser.add_argument("cases", nargs="+", choices=["wipe", "limit", "peg", "press"])
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--play", type=float, nargs="+", default=[0.5])
    parser.add_argument("--quick", action="store_true")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rig = Bench(given.stt, given.library, given.model, scratch)
        if "wipe" in given.cases:
            wipe(rig, given.quick)
        if "limit" in given.cases:
            limit(rig, given.quick)
        if "peg" in given.cases:
            peg(rig, given.runs, given.play)
        if "press" in given.cases:
            press(rig)
