"""MuJoCo's FR3, taught from generated demonstrations of its joints and driven through the C library."""

import ctypes
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import mujoco
import numpy as np
from numpy.typing import NDArray

sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "oracles"))
import fr3_mujoco

Array = NDArray[np.float64]
Contact = Callable[[Array, Array], Array]  # From the tool's position and velocity to the force that it exerts.

REAL = ["--robot", "fr3", "--effort-limit", "20,20,20,20,12,12,12"]
NOISE, SERVO_LAG = 0.3, 0.03
UP = np.array([0.0, 0.0, 1.0])


class Bench:
    def __init__(self, stt: str, library: str, model: str, folder: str) -> None:
        self.stt, self.folder, self.library = stt, Path(folder), ctypes.CDLL(library)
        self.description = fr3_mujoco.bare(model)
        self.model, self.data = fr3_mujoco.load(model)
        self.site, self.jacobian = self.model.site("attachment_site").id, np.zeros((6, 7))
        self.library.stt_controller_duration.restype = ctypes.c_double
        self.start = np.zeros(7)
        self.outside = 0
        """The steps of the last run that were outside the tube."""

    def locate(self) -> Array:
        mujoco.mj_kinematics(self.model, self.data)
        mujoco.mj_comPos(self.model, self.data)
        mujoco.mj_jacSite(self.model, self.data, self.jacobian[:3], self.jacobian[3:], self.site)
        return np.array(self.data.site_xpos[self.site])

    def reach(self, point: Array, steps: int) -> None:
        for _ in range(steps):
            miss = point - self.locate()
            turn = np.cross(self.data.site_xmat[self.site].reshape(3, 3)[:, 2], -UP)
            self.data.qpos += np.linalg.lstsq(self.jacobian, np.append(miss, turn))[0]

    def learn(self, shown: Callable[[float], tuple[list[float], list[float]]], duration: float, *options: str) -> None:
        random, files = np.random.default_rng(1), []
        for index in range(5):
            pace, rows = random.uniform(0.92, 1.08), []
            shift = random.normal(0, [3e-4, 3e-4, 1e-4])
            self.data.qpos = [-0.2, 0.3, 0, -2.2, 0, 2.5, 0.5]
            for t in np.arange(0, duration * pace, 0.01):
                point, force = shown(t / pace)
                self.reach(point + shift, 20 if t == 0 else 1)
                rows.append([t, *self.data.qpos + random.normal(0, 2e-5, 7), *force + random.normal([1, -0.5, 2], NOISE)])
            self.start = np.array(rows[0][1:8])
            files.append(str(self.folder / f"demo{index}.csv"))
            header = ",".join(["t", *(f"fr3_joint{joint}" for joint in range(1, 8)), "fx", "fy", "fz"])
            np.savetxt(files[-1], rows, delimiter=",", header=header, comments="")
        self.call("learn", *files, *options, "-o", str(self.folder / "tube.json"))

    def tune(self, *options: str) -> None:
        self.call("tune", str(self.folder / "tube.json"), *options, "-o", str(self.folder / "controller.json"))

    def call(self, *words: str) -> None:
        done = subprocess.run([self.stt, *words], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise SystemExit(done.stderr)

    def run(
        self, contact: Contact, seed: int = 0, sensor: bool = True, servo: bool = False, applies: bool = True
    ) -> tuple[Array, Array, int]:
        """Gives the tool's position and force at each step, and the reason for a stop. A servo is rigid, with a lag.

        Without `applies`, the contact is one of the model's own, and is only measured.
        """
        stt, data, random, handle = self.library, self.data, np.random.default_rng(seed), ctypes.c_void_p()
        assert stt.stt_controller_open(str(self.folder / "controller.json").encode(), ctypes.byref(handle)) == 0
        mujoco.mj_resetData(self.model, data)
        data.qpos = self.start
        position, velocity, command, wrench = np.array(self.start), np.zeros(7), np.zeros(7), np.zeros(6)
        x, v, u, w = (array.ctypes.data_as(ctypes.c_void_p) for array in (position, velocity, command, wrench))
        assert stt.stt_controller_begin(handle, x, v) == 0
        period, late, acting = (0.002, np.array(self.start), np.zeros(7)) if servo else (0.001, np.zeros(7), np.zeros(7))
        points: list[Array] = []
        forces, ended = [], 0.0
        self.outside = 0
        base, center = self.model.jnt_bodyid[0], np.zeros((3, 7))
        weight = 9.81 * self.model.body_subtreemass[base]
        while ended < 0.5 and len(points) * period < 3 * stt.stt_controller_duration(handle):
            point = self.locate()
            force = contact(point, self.jacobian[:3] @ data.qvel)
            position[:], velocity[:] = data.qpos, data.qvel + random.normal(0, 0.002, 7)
            wrench[:3] = force + random.normal(0, NOISE, 3)
            if sensor:
                stt.stt_controller_wrench(handle, w)
            status = stt.stt_controller_step(handle, ctypes.c_double(len(points) * period), x, v, u)
            assert status >= 0
            self.outside += status == 2
            ended += period if status in (3, 5) else 0
            if servo:
                data.qvel = (late - data.qpos) * -np.expm1(-period / SERVO_LAG) / period
                data.qpos += period * data.qvel
            else:
                acting += np.clip(late - acting, -1, 1)
                mujoco.mj_jacSubtreeCom(self.model, data, center, base)
                data.qfrc_applied = acting + weight * center[2] - applies * force @ self.jacobian[:3]
                mujoco.mj_step(self.model, data)
            late[:] = command
            points.append(point)
            forces.append(force)
        reason = stt.stt_controller_stop_reason(handle)
        stt.stt_controller_close(handle)
        return np.array(points), np.array(forces), reason


def report(**figures: float | str) -> None:
    print(json.dumps({name: round(x, 2) if isinstance(x, float) else x for name, x in figures.items()}), flush=True)
