"""A LeRobot robot in a controller's axes and units."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from ._arrays import Array
from ._controller import Controller
from ._errors import InputError

_DEGREE = math.pi / 180
_FEETECH_MODELS = ("sts", "scs", "sm")


class Robot(Protocol):
    """What is used of `lerobot.robots.Robot`."""

    @property
    def action_features(self) -> Mapping[str, object]: ...

    @property
    def is_connected(self) -> bool: ...

    def get_observation(self) -> Mapping[str, Any]: ...

    def send_action(self, action: dict[str, Any]) -> Mapping[str, Any]: ...


class OtherJoints(Exception):
    """An observation that lacks some of the controller's joints."""


class _Wire(NamedTuple):
    """One key of the robot's: value = scale * robot's number + offset."""

    key: str
    scale: float
    offset: float


class Range(NamedTuple):
    """What a robot cuts a joint's commands to, without a word [rad], and how that is changed."""

    low: float
    high: float
    fix: str


class Arm:
    """Reads positions in radians, and sends them and the channels in the robot's own units."""

    def __init__(self, controller: Controller, robot: Robot) -> None:
        recording = json.loads(controller._file)["tube"].get("recording", {})
        self._robot = robot
        self._recorded = {unit["name"]: unit for unit in recording.get("units", [])}
        self._is_own_recording = "arm" in recording
        self._joints = [self._joint(name) for name in controller.axes]
        self._channels = [self._stored(name, self._key(name)) for name in controller.channels]
        self._scale = np.array([wire.scale for wire in self._joints])
        self._offset = np.array([wire.offset for wire in self._joints])
        self._others: dict[str, float] = {}
        self.keys = [wire.key for wire in self._joints]
        self.ranges = [_range_now(robot, wire) for wire in self._joints]
        self.clipped: set[str] = set()
        """The joints whose last command the robot cut short."""

    def position(self) -> Array:
        observation = self._robot.get_observation()
        if missing := [key for key in self.keys if key not in observation]:
            raise OtherJoints(f"the robot answered without {', '.join(missing)}")
        position: Array = np.array([observation[key] for key in self.keys], dtype=float) * self._scale + self._offset
        return position

    def hold_others(self) -> None:
        """From now on the joints that the controller does not drive stay where they are, and a base stands."""
        observation = self._robot.get_observation()
        driven = {wire.key for wire in self._joints + self._channels}
        others = [key for key in self._robot.action_features if key not in driven]
        if unknown := [key for key in others if not key.endswith(".vel") and key not in observation]:
            raise InputError(f"The robot takes {', '.join(unknown)} too, and no value is known that keeps them still.")
        self._others = {key: 0.0 if key.endswith(".vel") else float(observation[key]) for key in others}

    def send(self, position: Array, channels: Array) -> None:
        wires = zip(self._joints + self._channels, [*position, *channels], strict=True)
        action = {wire.key: float((value - wire.offset) / wire.scale) for wire, value in wires}
        sent = self._robot.send_action(self._others | action) or {}
        self.clipped = {key for key in self.keys if not math.isclose(sent.get(key, action[key]), action[key], abs_tol=1e-4)}

    def _key(self, name: str) -> str:
        column = self._recorded.get(name, {}).get("column", name)
        for key in column, name, name + ".pos":
            if key in self._robot.action_features:
                return str(key)
        raise InputError(
            f"The controller drives {name}, but this robot takes {', '.join(self._robot.action_features)}. "
            "Run it on the robot that it was taught on, or learn from this robot's recordings."
        )

    def _stored(self, name: str, key: str) -> _Wire:
        unit = self._recorded.get(name, {})
        return _Wire(key, unit.get("scale", 1.0), unit.get("offset", 0.0))

    def _joint(self, name: str) -> _Wire:
        """The unit that the robot has now counts. It need not be that of the recordings: `use_degrees` may have changed."""
        key = self._key(name)
        if key.endswith((".vel", ".torque")):
            raise InputError(f"The controller would send a position as {key}. Learn from the columns that end in .pos.")
        now = _unit_now(self._robot, key)
        stored = self._stored(name, key)
        if now is None:
            if name not in self._recorded:
                raise InputError(
                    f"Neither the robot nor the tube says in which unit {key} is. Learn from this robot's LeRobot data set."
                )
            return stored
        if not self._is_own_recording or name not in self._recorded:
            return now
        unit = self._recorded[name]["unit"]
        if unit == "percent":
            return now._replace(offset=stored.offset)
        if unit == "deg":
            return now._replace(scale=now.scale * stored.scale / _DEGREE, offset=stored.offset)
        if not math.isclose(abs(stored.scale), abs(now.scale), rel_tol=0.02):
            raise InputError(
                f"{key} was learned with a scale of {stored.scale:.4g}, but one of the robot's units is {now.scale:.4g} rad. "
                "Learn again without a scale, or set the robot's use_degrees as it was for the recordings."
            )
        return stored


def _motor(robot: object, key: str) -> tuple[Any, str]:
    """The arm that a key is of, which is one of two on a bimanual robot, and its own name for that motor."""
    for side in "left", "right":
        if key.startswith(f"{side}_") and hasattr(robot, f"{side}_arm"):
            return _motor(getattr(robot, f"{side}_arm"), key.removeprefix(f"{side}_"))
    return robot, key.removesuffix(".pos")


def _mode(arm: object, name: str) -> str | None:
    """The motor's `MotorNormMode`; None if the arm has no motor bus."""
    motor = getattr(getattr(arm, "bus", None), "motors", {}).get(name)
    return getattr(getattr(motor, "norm_mode", None), "value", None)


def _calibrated_turns(arm: Any, name: str) -> float:  # noqa: ANN401
    calibration = arm.bus.calibration[name]
    turn = arm.bus.model_resolution_table[arm.bus.motors[name].model] - 1
    return float((calibration.range_max - calibration.range_min) / turn)


def _unit_now(robot: object, key: str) -> _Wire | None:
    """The unit by the robot's motor bus, as `MotorsBus._normalize` applies it; None if it has no such bus."""
    arm, name = _motor(robot, key)
    if _mode(arm, name) == "degrees":
        return _Wire(key, _DEGREE, 0.0)
    if _mode(arm, name) != "range_m100_100":
        return None
    sign = -1 if arm.bus.apply_drive_mode and arm.bus.calibration[name].drive_mode else 1
    return _Wire(key, sign * math.tau * _calibrated_turns(arm, name) / 200, 0.0)


def _range_now(robot: object, wire: _Wire) -> Range:
    """A percent is cut at 100, and a Feetech servo keeps to its calibrated range in degrees too. Arms on CAN have settings."""
    arm, name = _motor(robot, wire.key)
    limits = getattr(getattr(arm, "config", None), "joint_limits", {})
    fix = "Calibrate over its whole range, or teach again."
    if name in limits:
        ends, fix = limits[name], "Set the robot's joint_limits, or its side."
    elif _mode(arm, name) == "range_m100_100":
        ends = -100, 100
    elif _mode(arm, name) == "degrees" and arm.bus.motors[name].model.startswith(_FEETECH_MODELS):
        ends = -180 * _calibrated_turns(arm, name), 180 * _calibrated_turns(arm, name)
    else:
        ends = -math.inf, math.inf
    low, high = sorted(wire.scale * end + wire.offset for end in ends)
    return Range(low, high, fix)
