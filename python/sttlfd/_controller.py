"""A controller, and its control loop."""

from __future__ import annotations

import ctypes
import enum
import math
import threading
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy import empty
from numpy.typing import ArrayLike

from . import _files, _library
from ._arrays import Array, as_array, as_number, as_vector
from ._errors import ArgumentError, InputError, StepError
from ._library import Handle
from ._options import Path
from ._results import Result
from ._step import step as native_step
from ._tube import Tube, tube_of

_BUSY = "Another thread is using this controller. Give each thread its own; only stop() may come from any."
_COMMANDS: tuple[Literal["effort", "velocity", "position"], ...] = ("effort", "velocity", "position")
_VERDICTS: tuple[Literal["certified", "simulated", "infeasible"], ...] = ("certified", "simulated", "infeasible")
_FRAMES = ("tube", "base", "tool")  # the stt_frame of sttlfd.h
_LOGGED_STEPS = 2000
_WAITS_FOR_SIGNAL, _TIMED_OUT = 1, 2  # the stt_wait of sttlfd.h


class Status(enum.IntEnum):
    """What a step found: the `stt_status` of sttlfd.h. With 0 or more, its command is valid."""

    STALE_STATE = -2
    INVALID_INPUT = -1
    OK = 0
    OUTSIDE_FUNNEL = 1
    """Inside the tube, with some effort saturated."""
    OUTSIDE_TUBE = 2
    FINISHED = 3
    STOPPING = 4
    STOPPED = 5
    BLOCKED = 6


class StopReason(enum.IntEnum):
    """Why supervision has stopped a run: the `stt_stop_reason` of sttlfd.h."""

    NONE = 0
    REQUESTED = 1
    STALE_STATE = 2
    INVALID_STATE = 3
    TOO_FAR_OUTSIDE = 4
    TOO_FAST = 5
    BLOCKED = 6
    NO_SIGNAL = 8
    TOO_MUCH_FORCE = 10
    NO_WRENCH = 11
    SURFACE_NOT_FOUND = 12
    SURFACE_LOST = 13


class RunState(enum.IntEnum):
    """How far a supervised run has come: the `stt_run_state` of sttlfd.h. From FINISHED on it is over."""

    NOT_STARTED = 0
    LEAD_IN = 1
    RUNNING = 2
    PAUSED = 3
    AWAITING_SIGNAL = 4
    HOLDING = 5
    STOPPING = 6
    FINISHED = 7
    STOPPED = 8


class Yielding(enum.IntFlag):
    """What the run does about obstacles."""

    WAITING = 1
    GIVING_WAY = 2


class Obstacle(NamedTuple):
    """Every point within `radius` of an axis-aligned box, in a base's plane or an arm's base frame [m and m/s]."""

    center: ArrayLike
    radius: float = 0.0
    half_extents: ArrayLike = (0.0, 0.0, 0.0)
    velocity: ArrayLike = (0.0, 0.0, 0.0)


class Controller:
    """Keeps a robot inside a tube. `tune` and `load` give one.

    It holds the state of one run, so use it from one thread at a time. `sttlfd.check`, `simulate` and `save` take only what was
    tuned, and leave that state alone; a copy starts afresh. Arrays are in the order of `axes`.
    """

    def __init__(self, file: bytes, result: Result | None = None) -> None:
        handle = Handle("controller", "controller_open_memory", file, len(file))
        self._file = file
        self._handle: Handle | None = handle
        self._turn = threading.RLock()
        self._status: int | None = None
        self._plain_step, self._aged_step = (
            ctypes.cast(_library.function(name), ctypes.c_void_p).value or 0  # type: ignore[arg-type]
            for name in ("controller_step", "controller_step_aged")
        )
        self.result = result
        """What `tune` found, such as `gains`; None for one that was loaded."""
        self.axes = handle.names("axes", "axis_name")
        """The robot's joints, also where the tube is its tool's."""
        self.channels = handle.names("channels", "channel_name")
        """The names of the channels: signals that are replayed but not controlled."""
        self.rate = float(handle.call("rate"))
        """The control rate that it was tuned for [Hz]."""
        self.command = _COMMANDS[int(handle.call("command"))]
        """What a step gives."""
        self.hardware = bool(handle.call("hardware"))
        """Whether the gains suit a real arm. If not, do not drive one that takes efforts."""
        self._joints = len(self.axes)

    @cached_property
    def tube(self) -> Tube:
        """The motion that it follows."""
        return tube_of(self._file)

    @property
    def duration(self) -> float:
        """In seconds, with all cycles; and with the lead-in, once begun."""
        return float(self._call("duration"))

    @property
    def lead_in(self) -> float:
        """How long the lead-in that `begin` has planned takes, in seconds; 0 before that."""
        return float(self._call("lead_in"))

    @property
    def status(self) -> Status | None:
        """What the last step found; None before the first."""
        return None if self._status is None else Status(self._status)

    def step(self, t: float, x: ArrayLike, v: ArrayLike, age: float | None = None) -> Array:
        """One control cycle, t seconds into the run, with the measured position x and velocity v.

        Gives a new array: the effort without any gravity term, or the velocity or position if it was tuned for that.
        Look at `status` for whether the robot is inside. `age` is the state's, in seconds, and needs `supervise`.
        Raises StepError for a state that is stale, not finite or of the wrong shape: stop the robot then.
        """
        if not self._turn.acquire(False):
            raise RuntimeError(_BUSY)
        try:
            handle = self._handle
            if handle is None or _library.forked:
                handle = self._open()
            function = self._plain_step if age is None else self._aged_step
            command = empty(self._joints)
            status = None
            if type(x) is np.ndarray is type(v):
                status = native_step(function, handle.address, t, age, x, v, command)
            if status is None:
                try:
                    state = as_vector(x, "x", self._joints), as_vector(v, "v", self._joints)
                    times = as_number(t, "t"), None if age is None else as_number(age, "age")
                except InputError as error:
                    # It is a state that cannot be used, like one that is not finite, and supervision must hear of it.
                    unknown = np.full(self._joints, np.nan)
                    self._status = native_step(self._plain_step, handle.address, math.nan, None, unknown, unknown, command)
                    raise self._refusal(str(error), command) from None
                status = native_step(function, handle.address, *times, *state, command)
            self._status = status
            if status is None or status < 0:
                raise self._refusal(_library.last_error(), command)
            return command
        finally:
            self._turn.release()

    def begin(self, x: ArrayLike, v: ArrayLike | None = None) -> None:
        """Plans a lead-in from this state, by default at rest, to the tube's start. It ends a stop, and t counts from 0."""
        position = as_vector(x, "x", self._joints)
        velocity = np.zeros(self._joints) if v is None else as_vector(v, "v", self._joints)
        self._call("begin", position.ctypes.data, velocity.ctypes.data)
        self._status = None

    def check(self) -> Literal["certified", "simulated", "infeasible"]:
        """After `begin`: judges that run, from where the robot stands. See `objections` too.

        It takes seconds, so call `begin` again with a fresh state: that keeps the run that was judged if the robot has not moved.
        """
        return _VERDICTS[int(self._call("check"))]

    @property
    def objections(self) -> tuple[str, ...] | None:
        """The reasons that `check` found not to drive a real robot. None if the run that is begun now has not been checked."""
        text = self._call("objections", raises=False)
        return None if text is None else tuple(text.decode().splitlines())

    def reset(self) -> None:
        """As just tuned: no lead-in, stop, supervision, avoidance or learned load. Objects keep the places given."""
        self._status = None
        self._call("reset")

    def stop(self) -> None:
        """Asks the next steps to brake and hold. Keep stepping until `stopped`. Any thread or signal handler may call it."""
        self._open().call("stop")

    @property
    def stopped(self) -> bool:
        """Whether a stop has brought the reference to rest. The robot may trail it."""
        return bool(self._call("stopped"))

    def speed(self, fraction: float) -> None:
        """Runs at this fraction of the taught pace, 0 to 1, reached smoothly. 0 pauses, and keeps the channels and the load."""
        self._call("speed", as_number(fraction, "fraction"))

    @property
    def waiting(self) -> bool:
        """Whether the run slows for a mark of `wait_at`, or stands at it."""
        return bool(self._call("waiting") == _WAITS_FOR_SIGNAL)

    @property
    def timed_out(self) -> bool:
        """Whether the run has stopped permanently because no signal came."""
        return bool(self._call("waiting") == _TIMED_OUT)

    def signal(self) -> bool:
        """Lets the run pass the mark that it waits for. False if it waits for none; the signal is then not kept."""
        return bool(self._call("signal"))

    def supervise(self, stale_after: float, stop_beyond: float = 3.0) -> None:
        """Ends the run on a state older than `stale_after` seconds, too fast, or `stop_beyond` half-widths from the centre."""
        self._call("supervise", as_number(stale_after, "stale_after"), as_number(stop_beyond, "stop_beyond"))

    def end_after(self, hold: float) -> None:
        """After `supervise`: the run is `over` when the pose has been held for `hold` seconds after the tube or a stop."""
        self._call("end_after", as_number(hold, "hold"))

    @property
    def state(self) -> RunState:
        """How far the supervised run had come at the last step."""
        return RunState(self._call("state"))

    @property
    def over(self) -> bool:
        """Whether the supervised run has finished or stopped, so that the loop may end."""
        return self.state >= RunState.FINISHED

    @property
    def max_tube_error(self) -> float:
        """The largest distance from the centre, in half-widths: above 1 the robot left its tube. NaN if unsupervised."""
        return float(self._call("max_tube_error"))

    @property
    def stop_reason(self) -> StopReason:
        """Why supervision has stopped the run."""
        return StopReason(self._call("stop_reason"))

    def log(self) -> Array:
        """The last 2,000 supervised steps, oldest first. A row is t, age, status, x, v and the command."""
        rows = np.empty((_LOGGED_STEPS, 3 + 3 * self._joints))
        return rows[: self._call("log", rows.ctypes.data, len(rows))]

    def channel_values(self) -> Array:
        """The value of each of `channels` at the last step."""
        values = np.empty(len(self.channels))
        self._call("channel_values", values.ctypes.data)
        return values

    def avoid(
        self, capacity: int, *, clearance: float, stale_after: float, give_way: float | None = None, patience: float = math.inf
    ) -> None:
        """Turns avoidance on, for up to `capacity` obstacles. The base, or the arm's tool, keeps `clearance` from each.

        The tube moves aside by up to `give_way`; with 0 it only waits. The run is blocked when it has been held up for
        `patience` seconds, or `obstacles` has not been called for `stale_after` seconds.
        """
        if not isinstance(capacity, int | np.integer) or not 0 <= capacity < 2**31:
            raise ArgumentError(f"capacity must be a count, not {capacity!r}.")
        if give_way is not None and as_number(give_way, "give_way") < 0:
            raise InputError(f"give_way must be 0 or more, not {give_way}.")
        aside = -1.0 if give_way is None else float(give_way)
        waits = as_number(patience, "patience"), as_number(stale_after, "stale_after")
        self._call("avoid", int(capacity), as_number(clearance, "clearance"), aside, *waits)

    def obstacles(self, obstacles: Iterable[Obstacle]) -> None:
        """Replaces the obstacles. Each keeps its velocity until the next call. If this raises, the robot is stopped."""
        try:
            rows = np.array([_row(obstacle) for obstacle in obstacles])
        except Exception:
            self._call("obstacles", None, -1, raises=False)
            raise
        self._call("obstacles", rows.ctypes.data, len(rows))

    def wrench(self, wrench: ArrayLike) -> None:
        """Gives the force that the tool exerts, and perhaps the torque, in the tube's frame. See `wrench_in`."""
        self.wrench_in(wrench, "tube")

    def wrench_in(self, wrench: ArrayLike, frame: Literal["tube", "base", "tool"]) -> None:
        """Gives 3 or 6 numbers along the axes of a frame, before each step. If this raises, a run that uses them stops."""
        try:
            vector = as_array(wrench, "wrench")
            if vector.shape not in ((3,), (6,)):
                raise InputError(f"wrench must have the shape (3,) or (6,), not {vector.shape}.")
            if not isinstance(frame, str) or frame not in _FRAMES:
                raise InputError(f"frame must be one of {_FRAMES}, not {frame!r}.")
        except Exception:
            self._call("wrench_in", None, 0, raises=False)
            raise
        whole = np.zeros(6)
        whole[: len(vector)] = vector
        self._call("wrench_in", whole.ctypes.data, _FRAMES.index(frame))

    @property
    def needs_wrench(self) -> bool:
        """Whether steps fail until `wrench` is called."""
        return bool(self._call("needs_wrench"))

    @property
    def yielding(self) -> Yielding:
        """What the last step did about obstacles."""
        return Yielding(self._call("yielding"))

    def place(self, name: str, pose: ArrayLike) -> None:
        """Says where an object of `learn` is, in the tube's frame: x, y, z[, qx, qy, qz, qw], or in a plane x, y[, yaw].

        With no orientation it keeps its last. Before `begin` it plans the motion anew. During a run the approach follows it.
        After `stop` it is kept for the next `begin` or `reset`, so several objects take one plan.
        `tube`, `save` and `sttlfd.check` know only the places that were tuned for: for a verdict on new ones, `adapt` and `tune`.
        """
        if not isinstance(name, str):
            raise ArgumentError(f"name must be a text, not {type(name).__name__}.")
        vector = as_array(pose, "pose")
        if vector.ndim != 1:
            raise InputError(f"pose must be a list of numbers, not of the shape {vector.shape}.")
        self._call("object_at", _library.encode(name), vector.ctypes.data, len(vector))

    def gripper(self, width: float) -> bool:
        """Takes the measured distance between the fingers. If they have missed their object: False, and the run stops."""
        return bool(self._call("gripper", as_number(width, "width")) == 0)

    def save(self, path: Path) -> None:
        """Writes the file that `stt tune` would, whole or not at all."""
        self._open()
        _files.save(path, self._file)

    def close(self) -> None:
        """Frees it at once, as leaving a `with` block does. Any use after that raises."""
        self._handle = None

    def __enter__(self) -> Controller:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Controller: {self.command} for {list(self.axes)} at {self.rate:g} Hz>"

    def __reduce__(self) -> tuple[Callable[[bytes], Controller], tuple[bytes]]:
        return Controller, (self._file,)

    def _open(self) -> Handle:
        _library.function("controller_step")
        if (handle := self._handle) is None:
            raise InputError("The controller has been closed. Load or tune it again.")
        return handle

    def _call(self, name: str, *arguments: object, raises: bool = True) -> Any:  # noqa: ANN401
        if not self._turn.acquire(False):
            raise RuntimeError(_BUSY)
        try:
            return self._open().call(name, *arguments)
        except InputError:
            if raises:
                raise
        finally:
            self._turn.release()

    def _refusal(self, cause: str, resting: Array) -> StepError:
        error = StepError(cause)
        error.status = self.status or Status.INVALID_INPUT
        error.command = resting if np.isfinite(resting).all() else None
        return error


def _row(obstacle: Obstacle) -> Array:
    """As an `stt_obstacle`. A plane has no z."""
    if not isinstance(obstacle, Obstacle):
        raise ArgumentError(f"obstacles must hold Obstacle objects, not {type(obstacle).__name__}.")
    row = np.zeros(10)
    for start, name in (0, "center"), (3, "velocity"), (6, "half_extents"):
        vector = as_array(getattr(obstacle, name), name)
        if vector.shape not in ((2,), (3,)):
            raise InputError(f"An obstacle's {name} must be x, y and perhaps z; not of the shape {vector.shape}.")
        row[start : start + len(vector)] = vector
    row[9] = as_number(obstacle.radius, "radius")
    return row
