"""Checks the clearance of the FR3 on fr3_stack against the oracle in seeded scenes, and times a distance beside MuJoCo's.

Usage: judge.py STT BENCHMARKS [SCENES], with the built `stt` and `SttLfd.Benchmarks`, in the oracles' Python.
Exits 1 if a hit is missed, a clearance is too high, a shape 60 mm clear is called a hit, or the speed is not reached.
"""

import ctypes
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import mujoco
import numba
import numpy as np
from oracle import FOLDER, Arm, Array, Motion, Scene, is_floor

REAL_ARM = ["--robot", "fr3", "--effort-limit", "20,20,20,20,12,12,12", "--shape", "hand"]


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def drawn(random: np.random.Generator, arm: Arm, poses: Array) -> Scene:
    """One shape near some link at some time: 7 in 10 a box, of which half are turned, and else a sphere, cylinder or plane."""
    (_, joint), points = list(arm.points.items())[random.integers(len(arm.points))]
    frame = arm.frames(poses[random.integers(len(poses))])[joint]
    away = random.normal(size=3)
    away /= np.linalg.norm(away)
    center = frame.act(points[random.integers(len(points))]) + random.uniform(0, 0.4) * away
    half = np.exp(random.uniform(np.log(0.001), np.log(0.15), 3))
    kind = random.integers(20)
    placed = {"center": center.tolist(), "rpy": random.uniform(-np.pi, np.pi, 3).tolist() if kind >= 7 else [0, 0, 0]}
    if kind < 14:
        return {"boxes": [{**placed, "half_extents": half.tolist()}]}
    if kind < 16:
        return {"spheres": [{**placed, "radius": half[0]}]}
    if kind < 19:
        return {"cylinders": [{**placed, "radius": half[0], "length": 4 * half[1]}]}
    return {"planes": [{"point": (center + 0.2 * away).tolist(), "normal": (-away).tolist()}]}


def agrees(scenes: list[Scene], results: list[dict[str, Any]], arm: Arm, poses: Array) -> bool:
    motion = Motion(arm, poses)
    missed, above, floors, called, slack = 0, 0, 0, [0.0], []
    for scene, result in zip(scenes, results, strict=True):
        truth = motion.least(scene, result["clearance"])
        if truth < result["clearance"] - 1e-6 and is_floor(scene):
            floors += 1
            truth = motion.least(scene, result["clearance"], base=False)
        above += truth < result["clearance"] - 1e-6
        missed += truth <= 0 and not result["hit"]
        meshes = arm.mesh_distance(np.array(result["position"]), scene)
        if result["hit"]:
            # That pose may only be the one at which a shape is deepest in a link's hollow.
            others = (arm.mesh_distance(pose, scene) for pose in poses[::100]) if meshes > 0.04 else ()
            called.append(min([meshes, *others]))
        else:
            slack.append(meshes - result["clearance"])
    print(f"{len(scenes)} scenes, {len(called) - 1} called a hit: {missed} hits missed, {above} clearances above the truth")
    print(f"In {floors}, the base stands on the shape, and only the links that move were compared")
    print(f"Of those called a hit, the clearest was at most {1000 * max(called):.1f} mm from the meshes")
    print(
        "Of the others, the clearance was below the meshes' by", np.round(1000 * np.percentile(slack, [50, 95, 100]), 1), end=" "
    )
    print("mm (median, 95 %, most)")
    return missed == 0 and above == 0 and max(called) < 0.06


def mujoco_time(scene: Scene, poses: Array, arm: Arm) -> tuple[float, float]:
    """Seconds for all pairs at one pose, from native code: each to its distance, and each only to the least so far."""
    spec = mujoco.MjSpec()
    for (name, _), points in arm.points.items():
        spec.add_mesh(name=name, uservert=points.ravel())
        spec.worldbody.add_body(mocap=True).add_geom(type=mujoco.mjtGeom.mjGEOM_MESH, meshname=name)
    for box in scene["boxes"]:
        spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_BOX, pos=box["center"], size=box["half_extents"])
    model = spec.compile()
    data = mujoco.MjData(model)
    measure = ctypes.CDLL(str(Path(sys.prefix) / "lib/libmujoco.so")).mj_geomDistance
    measure.argtypes = [ctypes.c_size_t, ctypes.c_size_t, ctypes.c_int, ctypes.c_int, ctypes.c_double, ctypes.c_size_t]
    measure.restype = ctypes.c_double

    def pairs(model_at: int, data_at: int, boxes: int, geoms: int, shrinks: bool) -> float:
        least = 10.0
        for link in range(boxes, geoms):
            for box in range(boxes):
                least = min(least, measure(model_at, data_at, link, box, least if shrinks else 10.0, 0))
        return least

    compiled: Any = numba.njit(pairs)
    times = np.full((len(poses), 2), np.inf)
    for row, pose in enumerate(poses):
        frames = arm.frames(pose)
        for body, (_, joint) in enumerate(arm.points):
            data.mocap_pos[body] = frames[joint].translation
            mujoco.mju_mat2Quat(data.mocap_quat[body], frames[joint].rotation.flatten())
        mujoco.mj_kinematics(model, data)
        for shrinks in [0, 1] * 5:
            start = time.perf_counter()
            compiled(model._address, data._address, len(scene["boxes"]), model.ngeom, bool(shrinks))
            times[row, shrinks] = min(times[row, shrinks], time.perf_counter() - start)
    return float(times[:, 0].mean()), float(times[:, 1].mean())


def main(stt: str, benchmarks: str, count: int, folder: Path) -> bool:
    recordings = FOLDER.parents[1] / "demos/fr3_stack"
    run(stt, "learn", recordings, "--signal", "data/*/obs/joint_pos", "--rate", 20, "-o", folder / "tube.json")
    run(stt, "tune", folder / "tube.json", *REAL_ARM, "-o", folder / "controller.json")
    run(benchmarks, "clearance", "trial", folder)
    poses = np.loadtxt(folder / "poses.txt")
    arm, random = Arm(), np.random.default_rng(1)
    scenes = [drawn(random, arm, poses) for _ in range(count)]
    (folder / "scenes.jsonl").write_text("\n".join(map(json.dumps, scenes)))
    results = [json.loads(line) for line in run(benchmarks, "clearance", "sweep", folder).splitlines()]
    sound = agrees(scenes, results, arm, poses[::4])

    # Twenty boxes that the arm passes within 15 cm of, without a hit.
    near = [
        scene["boxes"][0]
        for scene, result in zip(scenes, results, strict=True)
        if "boxes" in scene and not result["hit"] and result["clearance"] < 0.15 and scene["boxes"][0]["rpy"] == [0, 0, 0]
    ]
    (folder / "twenty.json").write_text(json.dumps({"boxes": near[:20]}))
    ours = float(run(benchmarks, "clearance", "time", folder))
    every, shrinking = mujoco_time({"boxes": near[:20]}, poses[::100], arm)
    print(
        f"The arm's distance to 20 boxes: {1e6 * ours:.1f} µs. mj_geomDistance for the same pairs: {1e6 * every:.0f} µs,", end=" "
    )
    print(f"or {1e6 * shrinking:.0f} µs with distmax at the least so far")
    return sound and ours <= every / 10


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(sys.argv[1], sys.argv[2], int(sys.argv[3]) if len(sys.argv) > 3 else 10_000, Path(scratch)) else 1)
