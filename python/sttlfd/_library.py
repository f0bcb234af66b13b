"""The C library, as sttlfd.h and sttlfd-full.h declare it."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

from ._errors import InputError

FOLDER = Path(__file__).parent

# Each function's result, then its arguments: int, double, size, text, pointer, or - for nothing.
_TYPES = {"i": c_int, "d": c_double, "n": c_size_t, "t": c_char_p, "p": c_void_p, "-": None}
_PROTOTYPES = {
    "last_error": "t",
    "controller_open_memory": "i pnp",
    "controller_close": "- p",
    "controller_reset": "i p",
    "controller_begin": "i ppp",
    "controller_check": "i p",
    "controller_objections": "t p",
    "controller_step": "i pdppp",
    "controller_step_aged": "i pddppp",
    "controller_stop": "i p",
    "controller_avoid": "i pidddd",
    "controller_obstacles": "i ppi",
    "controller_wrench_in": "i ppi",
    "controller_needs_wrench": "i p",
    "controller_yielding": "i p",
    "controller_stopped": "i p",
    "controller_speed": "i pd",
    "controller_signal": "i p",
    "controller_waiting": "i p",
    "controller_axes": "i p",
    "controller_axis_name": "t pi",
    "controller_duration": "d p",
    "controller_lead_in": "d p",
    "controller_rate": "d p",
    "controller_command": "i p",
    "controller_hardware": "i p",
    "controller_channels": "i p",
    "controller_channel_name": "t pi",
    "controller_channel_values": "i pp",
    "controller_supervise": "i pdd",
    "controller_end_after": "i pd",
    "controller_state": "i p",
    "controller_max_tube_error": "d p",
    "controller_stop_reason": "i p",
    "controller_log": "i ppi",
    "controller_object_at": "i ptpi",
    "controller_gripper": "i pd",
    "tube_open": "i tp",
    "tube_open_memory": "i pnp",
    "tube_close": "- p",
    "tube_file": "i ppi",
    "tube_axes": "i p",
    "tube_channels": "i p",
    "tube_axis_name": "t pi",
    "tube_channel_name": "t pi",
    "tube_duration": "d p",
    "tube_sample": "i ppnppp",
    "monitor_open": "i pp",
    "monitor_close": "- p",
    "monitor_check": "i pdpp",
    "monitor_follow": "i ppp",
    "monitor_finished": "i p",
    "monitor_reset": "i p",
    "job_open": "i p",
    "job_close": "- p",
    "job_file": "i ptpn",
    "job_array": "i pttppip",
    "job_demonstration": "i ptpi",
    "job_keep": "i pt",
    "job_plant": "i ppp",
    "job_start": "i pip",
    "job_wait": "i pd",
    "job_cancel": "i p",
    "job_tube": "i ptp",
    "job_state": "t p",
    "job_result": "t p",
    "job_report": "t p",
    "job_output": "p ptp",
    "job_values": "p ptpp",
}

forked = False
"""Whether this process is a fork of one that had used the library, whose threads did not come along."""


def _note_fork() -> None:
    global forked
    forked = True


@cache
def _load() -> dict[str, Callable[..., Any]]:
    library = ctypes.CDLL(str(FOLDER / "libsttlfd-full.so"))
    library.stt_use_python_names()
    os.register_at_fork(after_in_child=_note_fork)
    functions: dict[str, Callable[..., Any]] = {}
    for name, prototype in _PROTOTYPES.items():
        functions[name] = found = getattr(library, "stt_" + name)
        found.restype = _TYPES[prototype[0]]
        found.argtypes = [_TYPES[letter] for letter in prototype[2:]]
    return functions


def function(name: str) -> Callable[..., Any]:
    if forked:
        raise RuntimeError("sttlfd cannot be used after a fork. Start processes with multiprocessing.get_context('spawn').")
    return _load()[name]


def last_error() -> str:
    return str(function("last_error")().decode(errors="replace"))


def call(name: str, *arguments: object) -> Any:  # noqa: ANN401
    """Calls a function, and raises what it says if it gives null or a negative number."""
    answer = function(name)(*arguments)
    if answer is None or (type(answer) is int and answer < 0):
        raise InputError(last_error())
    return answer


def encode(text: str) -> bytes:
    """A text for C, which would cut it short at a NUL."""
    if "\0" in text or (not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text)):
        raise InputError(f"{text!r} holds a NUL, or is not Unicode text.")
    return text.encode()


def texts(words: list[str]) -> ctypes.Array[c_char_p]:
    return (c_char_p * len(words))(*map(encode, words))


class Handle:
    """A controller, tube, monitor or job. It is closed when its last user lets go, and so never during a call."""

    __slots__ = ("address", "kind")

    def __init__(self, kind: str, opener: str, *arguments: object) -> None:
        self.kind = kind
        self.address = 0
        opened = c_void_p()
        call(opener, *arguments, ctypes.byref(opened))
        self.address = opened.value or 0

    def call(self, name: str, *arguments: object) -> Any:  # noqa: ANN401
        return call(f"{self.kind}_{name}", self.address, *arguments)

    def names(self, counter: str, namer: str) -> tuple[str, ...]:
        return tuple(self.call(namer, index).decode() for index in range(self.call(counter)))

    def __reduce__(self) -> str:
        raise TypeError(f"A native {self.kind} cannot be copied or pickled.")

    def __del__(self) -> None:
        if self.address and not forked:
            function(self.kind + "_close")(self.address)
