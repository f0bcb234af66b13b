"""A tube, and watching a live run against one."""

from __future__ import annotations

import ctypes
import json
import threading
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _files, _plots
from ._arrays import Array, as_array, as_number, as_vector
from ._errors import ArgumentError, InputError
from ._job import Job
from ._library import Handle, encode
from ._options import Path
from ._results import Result

_PLOTTED_POINTS = 501


class Tube:
    """A motion: a centre and a half-width on each axis, over time. It never changes. `learn` and `load` give one."""

    def __init__(self, handle: Handle, result: Result | None = None) -> None:
        self._handle = handle
        self.result = result
        """What the command that made it found, such as `coverage`; None for one that was loaded."""

    @cached_property
    def _file(self) -> bytes:
        buffer = ctypes.create_string_buffer(self._handle.call("file", None, 0))
        self._handle.call("file", buffer, len(buffer))
        return buffer.raw

    @cached_property
    def axes(self) -> tuple[str, ...]:
        """The names of its axes, in the order of its arrays."""
        return self._handle.names("axes", "axis_name")

    @cached_property
    def channels(self) -> tuple[str, ...]:
        """The names of the channels: signals that are replayed but not controlled, such as a gripper's."""
        return self._handle.names("channels", "channel_name")

    @property
    def duration(self) -> float:
        """In seconds."""
        return float(self._handle.call("duration"))

    def sample(self, times: ArrayLike) -> tuple[Array, Array]:
        """The centre and the half-width at these times [s], each [time, axis]; for a single time, each [axis]."""
        at = _times(times)
        center, half_width = np.empty((*at.shape, len(self.axes))), np.empty((*at.shape, len(self.axes)))
        self._handle.call("sample", at.ctypes.data, at.size, center.ctypes.data, half_width.ctypes.data, None)
        return center, half_width

    def sample_channels(self, times: ArrayLike) -> Array:
        """The channels at these times [s], as [time, channel]."""
        at = _times(times)
        values = np.empty((*at.shape, len(self.channels)))
        self._handle.call("sample", at.ctypes.data, at.size, None, None, values.ctypes.data)
        return values

    def recorded_unit(self, name: str) -> tuple[float, float]:
        """The scale and the offset of an axis or a channel: value = scale * recorded + offset. (1, 0) if it was not converted.

        A robot that takes positions in the unit of its recordings gets (command - offset) / scale.
        """
        units = json.loads(self._file)["tube"].get("recording", {}).get("units", [])
        found = [(float(unit["scale"]), float(unit["offset"])) for unit in units if unit["name"] == name]
        if not found and name not in self.axes + self.channels:
            raise InputError(f"The tube has no {name!r}, only {', '.join(self.axes + self.channels)}.")
        return found[0] if found else (1.0, 0.0)

    def save(self, path: Path) -> None:
        """Writes the file that `stt` would, whole or not at all."""
        _files.save(path, self._file)

    def report(self, path: Path) -> None:
        """Writes its report: one HTML page that works offline."""
        _files.save(path, self._page().encode())

    def plot(self, ax: _plots.AnyAxes | None = None) -> _plots.AnyAxes:
        """Draws it over time: all on one matplotlib axes, or on one for each of its own axes, which is the default."""
        times = np.linspace(0, self.duration, _PLOTTED_POINTS)
        return _plots.bands(ax, self.axes, times, *self.sample(times))

    def __repr__(self) -> str:
        return f"<Tube: {self.duration:.3g} s in {list(self.axes)}>"

    def __reduce__(self) -> tuple[Callable[[bytes], Tube], tuple[bytes]]:
        return tube_of, (self._file,)

    def _page(self) -> str:
        if self.result is not None:
            return self.result._job.text("report")
        job = Job("sample")
        job.add_file("tube", self._file)
        return job.text("report")

    def _repr_html_(self) -> str:
        return _files.framed(self._page())


def tube_of(file: bytes) -> Tube:
    """From a tube's file, or a controller's."""
    return Tube(Handle("tube", "tube_open_memory", file, len(file)))


def tube_written(job: Job, name: str) -> Tube:
    return Tube(Handle("tube", "job_tube", job.handle.address, encode(name)), Result(job))


def _times(given: ArrayLike) -> Array:
    times = as_array(given, "times")
    if times.ndim > 1:
        raise InputError(f"times must be a number or a list of them, not of the shape {times.shape}.")
    return times


class Reading(NamedTuple):
    """Where one position is in a tube. It is true if inside."""

    inside: bool
    error: float
    """The largest distance from the centre, in half-widths: 1 is the wall."""
    axis: str
    excess: float
    """How far beyond the wall on that axis [m or rad]; negative inside."""
    tube_time: float

    def __bool__(self) -> bool:
        return self.inside


class _NativeReading(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_double) for name in ("error", "excess", "tube_time")), ("axis", ctypes.c_int)]


class Monitor:
    """Watches a live run of any controller, such as a learned policy, against a tube. Use it from one thread at a time.

    Positions are in the tube's axes, and channels are not judged. For whole recordings there is `monitor`.
    """

    def __init__(self, tube: Tube) -> None:
        if not isinstance(tube, Tube):
            raise ArgumentError(f"tube must be a Tube, such as controller.tube; not {type(tube).__name__}.")
        self._axes = tube.axes
        self._handle = Handle("monitor", "monitor_open", tube._handle.address)
        self._turn = threading.RLock()

    def check(self, t: float, x: ArrayLike) -> Reading:
        """Compares a position with the tube at t seconds."""
        return self._read("check", x, as_number(t, "t"))

    def follow(self, x: ArrayLike) -> Reading:
        """The same for the next position of a run at any pace. It must begin at the tube's start, and pass through in order."""
        return self._read("follow", x)

    @property
    def finished(self) -> bool:
        """Whether the run that it follows has passed through the tube, and been inside at its end."""
        return bool(self._call("finished"))

    def reset(self) -> None:
        """Makes `follow` expect the tube's start again."""
        self._call("reset")

    def _read(self, how: str, x: ArrayLike, *time: float) -> Reading:
        position, found = as_vector(x, "x", len(self._axes)), _NativeReading()
        status = self._call(how, *time, position.ctypes.data, ctypes.byref(found))
        return Reading(status == 0, found.error, self._axes[found.axis], found.excess, found.tube_time)

    def _call(self, name: str, *arguments: object) -> int:
        if not self._turn.acquire(False):
            raise RuntimeError("Another thread is using this monitor. Give each thread its own.")
        try:
            return int(self._handle.call(name, *arguments))
        finally:
            self._turn.release()
