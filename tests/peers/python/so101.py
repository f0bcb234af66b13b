"""A stand-in for an SO-101 follower, after LeRobot's `SOFollower` and `MotorsBus`, and data sets that it records.

Its servos are our own model: a delay, a first-order lag, a top speed, a dead band, sag under gravity, hard stops and whole
ticks. Time is a `Clock` that only sleeping advances, so a run takes no real time.

    python so101.py FOLDER [degrees|percent]     writes a data set, the arm's calibration and a URDF
"""

import functools
import json
import math
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np

MOTORS = ["shoulder_pan", "shoulder_lift", "elbow_flex", "wrist_flex", "wrist_roll", "gripper"]
KEYS = [f"{motor}.pos" for motor in MOTORS]
LOW = np.array([742, 851, 903, 861, 0, 2031])
HIGH = np.array([3421, 3214, 3122, 3188, 4095, 3496])
MIDDLE = (LOW + HIGH) / 2
RADIANS_PER_TICK = math.tau / 4095
REST = [0, -103.8, 97.4, 70, 0]  # degrees; on its stops, which lie beyond the limits of the URDF
LIMITS = [1.92, 1.745, 1.69, 1.658, 2.74]
FPS = 30
DELAY, LAG, TOP_SPEED, DEAD_BAND = 0.015, 0.085, 3000, 2  # s, s, ticks/s, ticks
OBJECT = LOW[5] + 0.3 * (HIGH[5] - LOW[5])  # where the jaw stalls


class Clock:
    def __init__(self):
        self.now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


class Follower:
    def __init__(self, clock, use_degrees=True, max_relative_target=None, start=REST):
        body = "degrees" if use_degrees else "range_m100_100"
        self.modes = [body] * 5 + ["range_0_100"]
        self.bus = SimpleNamespace(
            motors={
                motor: SimpleNamespace(model="sts3215", norm_mode=SimpleNamespace(value=mode))
                for motor, mode in zip(MOTORS, self.modes, strict=True)
            },
            calibration={motor: SimpleNamespace(**fields) for motor, fields in calibration().items()},
            model_resolution_table={"sts3215": 4096},
            apply_drive_mode=True,
        )
        self.action_features = dict.fromkeys(KEYS, float)
        self.is_connected = self.is_calibrated = self.has_torque = True
        self.max_relative_target = max_relative_target
        self.clock = clock
        self.ticks = np.append(MIDDLE[:5] + np.radians(start) / RADIANS_PER_TICK, LOW[5] + 20)
        self.goals = [(-math.inf, self.ticks.copy())]
        self.holds_object = False
        self.time = clock.now
        self.log = []
        """At each action: the true joints [rad], and how far the jaw is sent past the object [percent]."""

    def get_observation(self):
        self.clock.sleep(0.002)
        self._advance()
        return dict(zip(KEYS, self.normalized(np.round(self.ticks)), strict=True))

    def send_action(self, action):
        self._advance()
        goal = np.array([action[key] for key in KEYS])
        if self.max_relative_target is not None:
            present = np.array(self.normalized(np.round(self.ticks)))
            goal = np.clip(goal, present - self.max_relative_target, present + self.max_relative_target)
        ticks = np.array([self._unnormalized(motor, value) for motor, value in enumerate(goal)], dtype=float)
        self.goals.append((self.clock.now + DELAY, ticks))
        squeeze = 100 * (self.ticks[5] - ticks[5]) / (HIGH[5] - LOW[5]) if self.holds_object and self.ticks[5] <= OBJECT else 0
        self.log.append([*((self.ticks - MIDDLE)[:5] * RADIANS_PER_TICK), squeeze])
        return dict(zip(KEYS, goal.tolist(), strict=True))

    def normalized(self, ticks):
        share = (np.clip(ticks, LOW, HIGH) - LOW) / (HIGH - LOW)
        units = {"degrees": (ticks - MIDDLE) * 360 / 4095, "range_m100_100": share * 200 - 100, "range_0_100": share * 100}
        return [float(units[mode][motor]) for motor, mode in enumerate(self.modes)]

    def _unnormalized(self, motor, value):
        if self.modes[motor] == "degrees":
            return int(value * 4095 / 360 + MIDDLE[motor])
        share = value / 100 if self.modes[motor] == "range_0_100" else (value + 100) / 200
        return int(min(1, max(0, share)) * (HIGH[motor] - LOW[motor]) + LOW[motor])

    def _advance(self):
        while self.time < self.clock.now and self.has_torque:
            step = min(0.004, self.clock.now - self.time)
            while len(self.goals) > 1 and self.goals[1][0] <= self.time:
                self.goals.pop(0)
            lift, elbow = (self.ticks - MIDDLE)[1:3] * RADIANS_PER_TICK
            error = self.goals[0][1] - self.ticks + [0, 12 * math.sin(lift), 8 * math.cos(lift + elbow), 0, 0, 0]
            error -= np.clip(error, -DEAD_BAND, DEAD_BAND)
            self.ticks = np.clip(self.ticks + step * np.clip(error / LAG, -TOP_SPEED, TOP_SPEED), LOW, HIGH)

            # The object is between the jaws once they have opened past it.
            self.holds_object |= self.ticks[5] > OBJECT + 100
            self.ticks[5] = max(self.ticks[5], OBJECT if self.holds_object else 0)
            self.time += step


def calibration():
    return {
        motor: {"id": at + 1, "drive_mode": 0, "homing_offset": 0, "range_min": int(LOW[at]), "range_max": int(HIGH[at])}
        for at, motor in enumerate(MOTORS)
    }


@functools.cache
def episode(number, use_degrees):
    """A generated pick and place, as `lerobot-record` takes it: an observation, and then the leader's action."""
    random = np.random.default_rng(number)
    poses = np.array([
        [*REST, 1], [-25, -20, 20, 70, 5, 55], [-25, 12, 15, 58, 5, 55], [-25, 12, 15, 58, 5, 8], [0, -25, 10, 72, 20, 8],
        [30, 8, 18, 60, 35, 8], [30, 8, 18, 60, 35, 55], [10, -45, 45, 68, 10, 55], [*REST, 55],
    ])  # fmt: skip
    poses[1:-1, :5] += random.normal(0, 1.5, 5) + random.normal(0, 0.7, (7, 5))
    times = np.cumsum([0.3, 1.6, 1, 0.7, 1.2, 1.2, 0.7, 1.2, 1.3] * random.uniform(0.85, 1.2, 9))
    clock = Clock()
    arm = Follower(clock, use_degrees)
    states, actions = [], []
    for frame in range(int((times[-1] + 0.5) * FPS)):
        clock.now = frame / FPS
        part, share = divmod(min(np.interp(clock.now, times, range(9)), 8 - 1e-9), 1)
        pose = poses[int(part)] + (poses[int(part) + 1] - poses[int(part)]) * share**2 * (3 - 2 * share)
        ticks = np.append(MIDDLE[:5] + pose[:5] * 4095 / 360, LOW[5] + pose[5] / 100 * (HIGH[5] - LOW[5]))
        states.append(list(arm.get_observation().values()))
        actions.append(arm.normalized(np.round(ticks)))
        arm.send_action(dict(zip(KEYS, actions[-1], strict=True)))
    return np.array(states), np.array(actions)


def record(folder, use_degrees=True, episodes=6, robot_type="so_follower", change=lambda states: states):
    """Writes a data set with a file for each episode, and gives its states."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    folder = Path(folder)
    (folder / "meta").mkdir(parents=True)
    (folder / "data/chunk-000").mkdir(parents=True)
    feature = {"dtype": "float32", "names": KEYS, "shape": [len(KEYS)]}
    features = {"action": feature, "observation.state": feature}
    info = {"codebase_version": "v3.0", "robot_type": robot_type, "fps": FPS, "features": features}
    (folder / "meta/info.json").write_text(json.dumps(info))
    recorded = [episode(number, use_degrees) for number in range(episodes)]
    for number, (states, actions) in enumerate(recorded):
        columns = {
            "action": pa.array(actions.tolist(), pa.list_(pa.float32(), len(KEYS))),
            "observation.state": pa.array(change(states).tolist(), pa.list_(pa.float32(), len(KEYS))),
            "timestamp": pa.array(np.arange(len(states)) / FPS, pa.float32()),
            "frame_index": np.arange(len(states)),
            "episode_index": np.full(len(states), number),
        }
        pq.write_table(pa.table(columns), folder / f"data/chunk-000/file-{number:03}.parquet")
    return [states for states, _ in recorded]


def urdf():
    """An arm with the SO-101's joint names and ranges, and about its size. Like that, it rests folded onto itself."""
    balls = {"shoulder_pan": "-0.077 0 0.024", "elbow_flex": "0 0 0"}
    parts = ['<robot name="so101"><link name="base_link"/>']
    parent = "base_link"
    axes = ["0 0 1", "0 1 0", "0 1 0", "0 1 0", "1 0 0", "0 1 0"]
    places = ["0 0 0.06", "0.03 0 0.05", "0 0 0.11", "0.13 0 0", "0.06 0 0", "0.02 0 0"]
    for motor, axis, place, limit in zip(MOTORS, axes, places, [*LIMITS, 1.7], strict=True):
        ball = f'<origin xyz="{balls.get(motor)}"/><geometry><sphere radius="0.01"/></geometry>'
        shape = f"<collision>{ball}</collision>" if motor in balls else ""
        parts.append(
            f'<link name="{motor}_link">{shape}<inertial><origin xyz="0.03 0 0.03"/><mass value="0.1"/>'
            '<inertia ixx="1e-4" iyy="1e-4" izz="1e-4" ixy="0" ixz="0" iyz="0"/></inertial></link>'
            f'<joint name="{motor}" type="revolute"><parent link="{parent}"/><child link="{motor}_link"/>'
            f'<origin xyz="{place}"/><axis xyz="{axis}"/>'
            f'<limit effort="10" velocity="10" lower="{-limit}" upper="{limit}"/></joint>'
        )
        parent = f"{motor}_link"
    return "\n".join([*parts, "</robot>"])


if __name__ == "__main__":
    record(sys.argv[1], use_degrees=sys.argv[2:] != ["percent"])
    Path("my_arm.json").write_text(json.dumps(calibration()))
    Path("so101_new_calib.urdf").write_text(urdf())
