"""An FR3 with a parallel gripper and three cubes in MuJoCo, driven through the C library."""

import ctypes
import xml.etree.ElementTree as ET
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import mujoco
import numpy as np

CUBES = ("cube1", "cube2", "cube3")
SIDE, TABLE, GRIP = 0.047, 0.0235, 15.0  # m, m, N
HOME = (0, -0.3, 0, -2.2, 0, 1.9, 0.785)
OUTSIDE, FINISHED = 2, 3

HAND = """<body pos="0 0 0.107" euler="0 0 -0.785398" gravcomp="1">
  <geom type="box" size="0.03 0.1 0.03" pos="0 0 0.03" mass="0.01" contype="2" conaffinity="1"/>{}</body>"""
FINGER = """<body pos="0 0 0.0884" gravcomp="1">
  <joint name="finger{0}" type="slide" axis="0 {0} 0" range="0 0.04" damping="100" armature="0.1" solreflimit="0.004 1"/>
  <geom type="box" size="0.01 0.005 0.024" pos="0 {1} 0" mass="0.01" contype="2" conaffinity="1" condim="4"
    friction="1 0.02" solref="0.004 1" priority="1"/></body>"""
CUBE = """<body><freejoint/><geom type="box" size="{0} {0} {0}" mass="0.05" solref="0.004 1"/></body>"""


@dataclass
class Outcome:
    stacked: bool
    inside: bool
    seconds: float


def build(description: Path) -> mujoco.MjModel:
    """The published model without its meshes, on a table, with box fingers."""
    root = ET.parse(description).getroot()
    for parent in root.iter():
        for child in list(parent):
            if child.tag in ("asset", "geom", "actuator", "keyframe", "contact", "option"):
                parent.remove(child)
    for body in root.iter("body"):
        body.set("gravcomp", "1")
    wrist, world = root.find(".//body[@name='fr3_link7']"), root.find("worldbody")
    assert wrist is not None and world is not None
    wrist.append(ET.fromstring(HAND.format(FINGER.format(1, 0.005) + FINGER.format(-1, -0.005))))
    ET.SubElement(world, "geom", type="plane", size="2 2 1", pos=f"0 0 {TABLE}")
    world.extend(ET.fromstring(CUBE.format(SIDE / 2)) for _ in CUBES)
    ET.SubElement(ET.SubElement(root, "equality"), "joint", joint1="finger1", joint2="finger-1", solref="0.004 1")
    option = ET.SubElement(root, "option", timestep="0.001", integrator="implicitfast", cone="elliptic", impratio="10")
    ET.SubElement(option, "flag", sleep="enable")  # A cube at rest costs nothing until something touches it.
    return mujoco.MjModel.from_xml_string(ET.tostring(root, encoding="unicode"))


def layout(random: np.random.Generator, yaw: float) -> np.ndarray:
    """Rows of x, y and yaw, over 0.2 m apart."""
    while True:
        cubes = random.uniform([0.35, -0.3, -yaw], [0.6, 0.3, yaw], (3, 3))
        if all(np.hypot(*(cubes[a, :2] - cubes[a - 1, :2])) > 0.2 for a in range(3)):
            return cubes


def pose(cube: np.ndarray) -> list[float]:
    return [cube[0], cube[1], 0.05, 0, 0, np.sin(cube[2] / 2), np.cos(cube[2] / 2)]


class Controller:
    def __init__(self, library: Path, file: Path) -> None:
        self.c = ctypes.CDLL(str(library))
        self.c.stt_last_error.restype = ctypes.c_char_p
        self.handle = ctypes.c_void_p()
        self.checked(self.c.stt_controller_open(str(file).encode(), ctypes.byref(self.handle)))

    def checked(self, status: int) -> int:
        if status < 0:
            raise ValueError(self.c.stt_last_error().decode())
        return status

    def call(self, name: str, *arguments: object) -> int:
        return self.checked(getattr(self.c, f"stt_controller_{name}")(self.handle, *arguments))

    def place(self, cubes: np.ndarray) -> None:
        """Gives the poses to a run that has stopped, so that the reset plans once for all of them."""
        self.call("stop")
        self.call("step", ctypes.c_double(0), *((ctypes.c_double * 7)(*HOME) for _ in range(3)))
        for name, cube in zip(CUBES, cubes, strict=True):
            self.call("object", name.encode(), (ctypes.c_double * 7)(*pose(cube)))
        self.call("reset")


def run(
    model: mujoco.MjModel,
    controller: Controller,
    cubes: np.ndarray,
    random: np.random.Generator,
    each_step: Callable[[float, mujoco.MjData], None] | None = None,
) -> Outcome:
    """One run at 1 kHz: a period late, with 1000 N·m/s at most and 0.002 rad/s of noise."""
    data = mujoco.MjData(model)
    data.qpos[:9] = *HOME, 0.04, 0.04
    for index, (x, y, yaw) in enumerate(cubes):
        data.qpos[9 + 7 * index : 16 + 7 * index] = x, y, TABLE + SIDE / 2, np.cos(yaw / 2), 0, 0, np.sin(yaw / 2)
    position, velocity, command, gripper = data.qpos[:7].copy(), np.zeros(7), np.zeros(7), np.ones(1)
    x, v, effort, channel = (ctypes.c_void_p(array.ctypes.data) for array in (position, velocity, command, gripper))
    controller.call("begin", x, v)
    # This loop is most of the benchmark's time, so it looks nothing up and makes no arrays.
    noise, joints, speeds = list(random.normal(0, 0.002, (1000, 7))), data.qpos[:7], data.qvel[:7]
    applied, fingers, low, high = data.qfrc_applied[:7], data.qfrc_applied[7:9], np.zeros(7), np.zeros(7)
    handle, control, read = controller.handle, controller.c.stt_controller_step, controller.c.stt_controller_channel_values
    status, step, inside, most, grip = 0, 0, True, np.ones(7), 0.0
    while status < FINISHED and step < 120_000:
        np.subtract(applied, most, low)
        np.add(applied, most, high)
        np.minimum(np.maximum(command, low, out=low), high, out=applied)
        if grip != (grip := gripper.item()):
            fingers[:] = GRIP if grip > 0 else -GRIP
        position[:] = joints
        np.add(speeds, noise[step % 1000], velocity)
        status = controller.checked(control(handle, ctypes.c_double(step / 1000), x, v, effort))
        read(handle, channel)
        inside &= status != OUTSIDE
        if each_step:
            each_step(step / 1000, data)
        mujoco.mj_step(model, data)
        step += 1
    places = data.qpos[9:].reshape(3, 7)[:, :3]
    rises = np.diff(places[np.argsort(places[:, 2])], axis=0)
    stacked = (np.abs(rises[:, 2] - SIDE) < 0.003).all() and (np.hypot(*rises[:, :2].T) < SIDE / 2).all()
    return Outcome(bool(stacked), inside, step / 1000)
