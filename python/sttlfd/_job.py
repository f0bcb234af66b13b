"""One run of one command in the library, on data in memory."""

from __future__ import annotations

import ctypes
import json
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Mapping
from ctypes import POINTER, byref, c_double, c_int, c_size_t, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _options
from ._arrays import Array, as_vector
from ._errors import ArgumentError, InputError, SttWarning
from ._library import FOLDER, Handle, encode, texts

Progress = bool | Callable[[str, float], object]
"""True shows long work on standard error. A function is told the work's name, and the share that is done."""

Plant = Callable[[float, Array, Array, Array, float], tuple[ArrayLike, ArrayLike]]
"""plant(t, x, v, command, dt) gives the position and velocity dt seconds later."""

_GOOD, _NO, _BAD_INPUT, _INTERRUPTED, _NOT_YET = 0, 1, 2, 130, 256
_SCENES = ("scene", "shape")
_LOOK_EVERY = 0.05
_QUIET_FOR = 1.0
_PLANT = ctypes.CFUNCTYPE(c_int, c_void_p, c_double, c_double, c_int, *[POINTER(c_double)] * 3)

_abandoned: list[Job] = []
"""Jobs that a second Ctrl-C left running. They may still call their plants, so they are never freed."""


class Job:
    def __init__(self, command: str) -> None:
        self.command = command
        self.handle = Handle("job", "job_open")
        self.ok = False
        self.notes: list[str] = []
        self._warned = 0
        self._plant_errors: list[BaseException] = []
        self._answering = threading.RLock()

    def add_file(self, name: str, data: bytes) -> str:
        self.handle.call("file", encode(name), data, len(data))
        return name

    def add_array(self, name: str, signal: str | None, array: Array, axes: list[str] | None) -> None:
        shape = (c_size_t * array.ndim)(*array.shape)
        self.handle.call(
            "array", encode(name), signal and encode(signal), array.ctypes.data, shape, array.ndim, axes and texts(axes)
        )

    def keep(self, name: str) -> str:
        self.handle.call("keep", encode(name))
        return name

    def set_plant(self, plant: Plant) -> None:
        errors = self._plant_errors

        def advance(_: int, t: float, dt: float, axes: int, *pointers: Any) -> int:  # noqa: ANN401
            try:
                x, v, command = (np.array(pointer[:axes]) for pointer in pointers)
                state = plant(t, x, v, command, dt)
                if not isinstance(state, tuple | list) or len(state) != 2:
                    raise InputError("plant must return a pair: the next position and the next velocity.")
                for pointer, given, name in zip(pointers, state, ("position", "velocity"), strict=False):
                    vector = as_vector(given, f"The {name} that plant returns", axes)
                    ctypes.memmove(pointer, vector.ctypes.data, vector.nbytes)
                return 0
            except BaseException as error:
                errors.append(error)
                return 1

        self._plant = _PLANT(advance)
        self.handle.call("plant", self._plant, None)

    def run(self, inputs: list[str], options: Mapping[str, object], progress: Progress) -> Job:
        """Runs the command, passes its warnings on, and raises its error."""
        on_ros = self.command in ("record", "run") or bool(options.get("ros2"))
        as_json = [] if options.get("ros2") or self.command == "sample" else ["--json"]
        options = {name: self._as_files(name, value) if name in _SCENES else value for name, value in options.items()}
        words = [self.command, *_options.words(self.command, options), *as_json, "--", *inputs]
        line = _ProgressLine()
        tell = line.show if progress is True else progress or None
        code = None
        try:
            code = self.handle.call("start", len(words), texts(words)) or _NOT_YET
            while (code := self.handle.call("wait", _LOOK_EVERY)) == _NOT_YET:
                state = self._hear(on_ros)
                if tell and state["work"]:
                    tell(state["work"].lower(), state["progress"])
        finally:
            line.end()
            if code in (None, _NOT_YET):
                self._stop()
        error = self._hear(on_ros)["error"]
        if self._plant_errors:
            raise self._plant_errors.pop(0)
        if code == _INTERRUPTED:
            raise KeyboardInterrupt
        if code not in (_GOOD, _NO):
            raise InputError(error) if code == _BAD_INPUT else RuntimeError(error)
        self.ok = code == _GOOD
        return self

    def text(self, what: str) -> str:
        with self._answering:
            return str(self.handle.call(what).decode())

    def output(self, name: str) -> bytes:
        size = c_size_t()
        with self._answering:
            return ctypes.string_at(self.handle.call("output", encode(name), byref(size)), size.value)

    def values(self, name: str) -> Array:
        rows, columns = c_size_t(), c_size_t()
        with self._answering:
            address = self.handle.call("values", encode(name), byref(rows), byref(columns))
            data = ctypes.string_at(address, 8 * rows.value * columns.value)
        return np.frombuffer(data).reshape(rows.value, columns.value)

    def _as_files(self, name: str, value: object) -> object:
        """With each dict as the JSON file that would hold it."""
        if isinstance(value, list | tuple):
            return [self._as_files(f"{name}[{index}]", each) for index, each in enumerate(value)]
        if not isinstance(value, Mapping):
            return value
        try:
            text = json.dumps(_options.plain(value), allow_nan=False)
        except (TypeError, ValueError) as error:
            raise ArgumentError(f"{name} must hold only finite numbers, texts, lists and dicts: {error}") from error
        return self.add_file(f"the {name}.json", text.encode())

    def _hear(self, print_notes: bool) -> dict[str, Any]:
        state: dict[str, Any] = json.loads(self.text("state"))
        for note in state["notes"][len(self.notes) :]:
            self.notes.append(note)
            if print_notes:
                print(_printable(self.notes[-1]), file=sys.stderr)
        for warning in state["warnings"][self._warned :]:
            self._warned += 1
            warnings.warn(_printable(warning), SttWarning, stacklevel=_user_level())
        return state

    def _stop(self) -> None:
        """Cancels the work, and waits for its end: a robot brakes in that time."""
        try:
            self.handle.call("cancel")
            while self.handle.call("wait", _LOOK_EVERY) == _NOT_YET:
                pass
        except InputError:
            pass  # It had not started.
        except BaseException:
            self.handle.address = 0
            _abandoned.append(self)
            raise


class _ProgressLine:
    """Redrawn in a terminal or a notebook; elsewhere, a line for each quarter. Short work shows nothing."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._shown = ""
        self._redraws = False

    def show(self, work: str, share: float) -> None:
        if time.monotonic() - self._began < _QUIET_FOR or sys.stderr is None:
            return
        self._redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        line = f"{work}: {int(100 * share) if self._redraws else 25 * int(4 * share)} %"
        if line != self._shown:
            sys.stderr.write(f"\r{line:{len(self._shown) or 1}}" if self._redraws else line + "\n")
            sys.stderr.flush()
            self._shown = line

    def end(self) -> None:
        if self._redraws:
            sys.stderr.write(f"\r{'':{len(self._shown)}}\r")
            sys.stderr.flush()


def _printable(text: str) -> str:
    """With the characters that could drive a terminal spelled out, since a file's names may hold any."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _user_level() -> int:
    """The stack level of the first caller outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == str(FOLDER):
        level, frame = level + 1, frame.f_back
    return level
