"""The checks before motion and the control loop, for a LeRobot robot."""

from __future__ import annotations

import contextlib
import json
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ._arrays import Array, as_number
from ._controller import Controller, StopReason
from ._errors import ArgumentError, InputError, StepError
from ._lerobot_arm import Arm, OtherJoints, Robot

_HOLD = 0.5  # after the end or a stop [s]
_TIMEOUT = 10  # periods between two observations that end the run
_LISTENED = 10  # observations before the run
_AT_REST = 0.02  # the most that a joint may move meanwhile [rad]
_LEAP = 0.1  # a joint may rest this far beyond its range, as on a stop that gives [rad]
_LEFT_BEHIND = 0.6  # a robot this far from the centre is asked for a clear motion; a clock that waits stands at 0.8 [half-widths]
_PATIENCE = 2.0  # the time that it then gets to start [s]
_LEAST_MOTION = 0.005  # over three ticks of a 12-bit encoder [rad]
_FOLLOWS_WITHIN = 0.03  # a joint that stands still this far from its command does not follow [rad]

_SUSPECTS = "an obstacle, torque that is off, or old states"
_CAUSES = {
    StopReason.REQUESTED: "it was asked to",
    StopReason.INVALID_STATE: "the robot's state was not finite",
    StopReason.TOO_FAR_OUTSIDE: "the robot was too far outside its tube",
    StopReason.TOO_FAST: "a joint passed its speed limit",
    StopReason.NO_SIGNAL: "no signal came at a wait mark",
}


@dataclass
class Outcome:
    """What came of a run. It is true if the robot finished inside its tube, or a dry run found nothing in the way."""

    ending: Literal["ready", "refused", "finished", "stopped"]
    verdict: str
    lead_in: float
    """[s]"""
    furthest: str
    """A sentence on the joint that is furthest from the tube's start. A wrong unit or zero shows in it."""
    objections: list[str] = field(default_factory=list)
    cause: str | None = None
    """Why it stopped."""
    interrupted: bool = False
    """Whether it was stopped by Ctrl-C or `Controller.stop`."""
    steps: int = 0
    max_tube_error: float = 0.0
    """In half-widths: 1 is the wall."""

    @property
    def inside(self) -> bool:
        """Whether it went the whole way, and never left its tube."""
        return self.ending == "finished" and self.max_tube_error <= 1

    def __bool__(self) -> bool:
        return self.inside or self.ending == "ready"

    def __str__(self) -> str:
        if self.ending == "refused":
            return "\n- ".join(["Refused, and nothing was sent.", *self.objections])
        if self.ending == "ready":
            plan = f"The verdict is '{self.verdict}', and the lead-in takes {self.lead_in:.3g} s. {self.furthest}"
            return "\n- ".join([f"Ready, and nothing was sent. {plan}", *self.objections])
        if self.ending == "stopped":
            return f"Stopped: {self.cause}. The servos hold their last command."
        place = "inside the tube" if self.inside else "but the robot left its tube"
        return f"Finished {place}: at most {self.max_tube_error:.2g} half-widths from the centre."


def run(
    controller: Controller,
    robot: Robot,
    *,
    dry_run: bool = False,
    slow: float = 1.0,
    force: bool = False,
    each_step: Callable[[Controller], object] | None = None,
) -> Outcome:
    """Leads a connected LeRobot robot in from where it stands, and follows the tube. It leaves the robot connected.

    `dry_run` checks and plans, but sends nothing. `slow` takes this many times as long. `force` runs in spite of objections.
    `each_step` is called with the controller before each step, as for `signal`, `speed` or `place`.
    Ctrl-C brakes along the tube, and a second one ends the run at once. A robot that does not fit raises InputError.
    """
    _require_fit(controller, robot, as_number(slow, "slow"), each_step is not None)
    arm = Arm(controller, robot)
    position, objections = _listen(arm, controller)
    controller.supervise(_TIMEOUT / controller.rate)
    controller.end_after(_HOLD)
    controller.speed(1)
    controller.begin(position)
    verdict = controller.check()
    objections += [*(controller.objections or ()), *_out_of_range(arm, controller, position)]

    # The check takes a while, and its verdict is for the place that it began from.
    moved, _ = _listen(arm, controller)
    if np.abs(moved - position).max() > _AT_REST:
        objections.append("The arm was moved while its run was checked. Let it stand.")
    outcome = Outcome("ready", verdict, controller.lead_in, _furthest(controller, position), objections)
    arm.hold_others()
    if objections and not force:
        outcome.ending = "refused"
    elif not dry_run:
        controller.speed(1 / slow)
        with _braking_on_signals(controller):
            _drive(controller, arm, moved, outcome, each_step)
    return outcome


def _require_fit(controller: Controller, robot: Robot, slow: float, has_hook: bool) -> None:
    if not isinstance(controller, Controller):
        raise ArgumentError(f"controller must be a Controller, from tune or load; not {type(controller).__name__}.")
    if controller.command != "position":
        raise InputError(f"A LeRobot arm takes positions, but this controller gives {controller.command}. Tune it for positions.")
    if not 1 <= slow <= 1000:
        raise InputError("slow takes a number from 1 to 1000: 3 takes three times as long.")
    if not has_hook and (controller.needs_wrench or "waits" in json.loads(controller._file)["tube"]):
        raise InputError("This controller needs a wrench or a signal, which a LeRobot robot has not. Give them in each_step.")
    if not robot.is_connected:
        raise InputError("The robot is not connected. Call its connect() first.")
    if not getattr(robot, "is_calibrated", True):
        raise InputError("The robot's motors do not hold its calibration. Check its id, or run lerobot-calibrate.")


def _listen(arm: Arm, controller: Controller) -> tuple[Array, list[str]]:
    """Where the arm stands, and what speaks against its link."""
    period = 1 / controller.rate
    positions, durations = [], []
    for _ in range(_LISTENED):
        began = time.monotonic()
        try:
            positions.append(arm.position())
        except (OtherJoints, OSError, RuntimeError) as error:
            raise InputError(f"The robot's joints cannot be read: {error}") from error
        durations.append(time.monotonic() - began)
        time.sleep(max(0.0, period - durations[-1]))
    if not np.isfinite(positions).all():
        raise InputError("The robot gives a position that is not finite. Check its driver.")
    objections = []
    if (usual := float(np.median(durations))) > period:
        objections.append(
            f"An observation takes {1000 * usual:.0f} ms, but a period is {1000 * period:.0f} ms. "
            f"Connect the robot without its cameras, or tune for a control rate of {0.8 / usual:.2g} Hz."
        )
    if np.ptp(positions, axis=0).max() > _AT_REST:
        objections.append("The arm is moving. Let it come to rest, and stop whatever else drives it.")
    return positions[-1], objections


def _out_of_range(arm: Arm, controller: Controller, position: Array) -> Iterator[str]:
    """Where the robot would cut its commands short. A tube of the tool has no joints, so there only the start is judged."""
    tube = controller.tube
    center, half_width = tube.sample(np.linspace(0, tube.duration, 1000))
    for name, key, (low, high, fix), at in zip(controller.axes, arm.keys, arm.ranges, position, strict=True):
        allowed = f"the robot keeps it from {low:.3g} to {high:.3g} rad. {fix}"
        if not low - _LEAP <= at <= high + _LEAP:
            yield f"{key} stands at {at:.3g} rad, and would leap at the first command: {allowed}"
        elif name in tube.axes:
            middle, half = center[:, tube.axes.index(name)], half_width[:, tube.axes.index(name)]
            if (middle - half).max() > high or (middle + half).min() < low:
                yield f"The tube takes {key} from {middle.min():.3g} to {middle.max():.3g} rad, but {allowed}"


def _furthest(controller: Controller, position: Array) -> str:
    starts = dict(zip(controller.tube.axes, controller.tube.sample(0)[0], strict=True))
    joints = [(name, at, starts[name]) for name, at in zip(controller.axes, position, strict=True) if name in starts]
    if not joints:
        return ""
    name, at, start = max(joints, key=lambda joint: abs(joint[1] - joint[2]))
    return f"Furthest from its start is {name}, at {at:.3g} rad for {start:.3g}."


@contextlib.contextmanager
def _braking_on_signals(controller: Controller) -> Iterator[None]:
    """The first signal brakes. Its own handler is then back, for a second one."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}

    # A handler that was not set from Python cannot be put back, and under nohup a hang-up is no reason to stop.
    before = {number: handler for number, handler in handlers.items() if handler is not None}
    if before.get(signal.SIGHUP) == signal.SIG_IGN:
        del before[signal.SIGHUP]

    def restore() -> None:
        for number, handler in before.items():
            signal.signal(number, handler)

    def brake(*_: object) -> None:
        controller.stop()
        restore()

    for number in before:
        signal.signal(number, brake)
    try:
        yield
    finally:
        restore()


class _Response:
    """Finds a robot that has not moved at all while its tube left it behind. A clock that waits would wait for it for ever."""

    def __init__(self, start: Array) -> None:
        self._start = start
        self._has_moved = False
        self._behind_since = math.inf

    def is_missing(self, now: float, position: Array, tube_error: float) -> bool:
        self._has_moved |= bool(np.abs(position - self._start).max() > _LEAST_MOTION)
        if tube_error > _LEFT_BEHIND:
            self._behind_since = min(self._behind_since, now)
        return not self._has_moved and now - self._behind_since > _PATIENCE


def _drive(
    controller: Controller, arm: Arm, position: Array, outcome: Outcome, each_step: Callable[[Controller], object] | None
) -> None:
    """The run's clock counts periods. The servos hold their goal while this computer stalls, so the tube waits too."""
    period = 1 / controller.rate
    observed = due = time.monotonic()
    still_since = np.zeros(len(position))
    lost_at: float | None = None
    behind = np.zeros(len(position), dtype=bool)
    clipped: set[str] = set()
    response = _Response(position)
    outcome.ending = "stopped"
    while not controller.over:
        due = max(due + period, time.monotonic())
        time.sleep(max(0.0, due - time.monotonic()))
        if each_step is not None:
            each_step(controller)
        now = outcome.steps * period
        before, then = position, observed
        try:
            position = arm.position()
            observed = time.monotonic()
            velocity = (position - before) / max(observed - then, period)
            command = controller.step(now, position, velocity, age=observed - then)
            arm.send(command, controller.channel_values())
        except StepError:
            late = f"the robot gave no state for {observed - then:.2g} s"
            outcome.cause = late if controller.stop_reason == StopReason.STALE_STATE else _cause(controller)
            break
        except OtherJoints as error:
            outcome.cause = str(error)
            break
        except (OSError, RuntimeError) as error:
            outcome.cause = f"the robot went silent ({error})"
            break
        still_since[position != before] = now
        outcome.steps += 1
        if controller.stop_reason == StopReason.NONE and response.is_missing(now, position, controller.max_tube_error):
            outcome.cause = _why_still(arm.clipped)
            controller.stop()
        if controller.stop_reason == StopReason.TOO_FAR_OUTSIDE and lost_at is None:
            lost_at = now
            behind = np.abs(command - position) > _FOLLOWS_WITHIN
            clipped = arm.clipped
    if lost_at is not None:
        stuck = behind & (still_since < lost_at)
        outcome.cause = _why_outside([key for key, is_stuck in zip(arm.keys, stuck, strict=True) if is_stuck], clipped)
    outcome.max_tube_error = controller.max_tube_error
    outcome.interrupted = controller.stop_reason == StopReason.REQUESTED and outcome.cause is None
    if outcome.cause is None and controller.stop_reason == StopReason.NONE:
        outcome.ending = "finished"
    else:
        outcome.cause = outcome.cause or _cause(controller)


def _cause(controller: Controller) -> str:
    return _CAUSES.get(controller.stop_reason, controller.stop_reason.name.lower().replace("_", " "))


def _why_still(clipped: set[str]) -> str:
    return "the robot has not moved at all. " + (_cut_short(clipped) if clipped else f"Look for {_SUSPECTS}")


def _why_outside(stuck: list[str], clipped: set[str]) -> str:
    outside = _CAUSES[StopReason.TOO_FAR_OUTSIDE]
    if clipped:
        return f"{outside}. {_cut_short(clipped)}"
    if stuck:
        return f"{outside}. {', '.join(stuck)} did not follow: look for {_SUSPECTS}"
    return outside


def _cut_short(clipped: set[str]) -> str:
    return f"It cut short the commands of {', '.join(sorted(clipped))}: raise its max_relative_target"
