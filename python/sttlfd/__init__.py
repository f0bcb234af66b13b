"""Teach a robot by demonstration: learn a tube around the recordings, and keep the robot inside it.

    tube = sttlfd.learn(arrays, rate=100)
    controller = sttlfd.tune(tube, robot="fr3", payload=1)
    print(sttlfd.check(controller))
    effort = controller.step(t, x, v)

Each function runs the `stt` command of its name. Its keyword arguments are that command's options, with underscores.
Units are SI, with angles in radians. This is not a certified safety function.
"""

from ._commands import (
    adapt,
    check,
    compare,
    convert,
    coordinate,
    demo,
    export,
    inspect,
    join,
    learn,
    load,
    monitor,
    read,
    record,
    reproduce,
    retime,
    run,
    simulate,
    sweep,
    tune,
)
from ._controller import Controller, Obstacle, RunState, Status, StopReason, Yielding
from ._errors import ArgumentError, InputError, RefusedError, StepError, SttWarning
from ._recordings import Demonstration
from ._results import Result, Run, Verdict
from ._tube import Monitor, Reading, Tube

__all__ = [
    "ArgumentError",
    "Controller",
    "Demonstration",
    "InputError",
    "Monitor",
    "Obstacle",
    "Reading",
    "RefusedError",
    "Result",
    "Run",
    "RunState",
    "Status",
    "StepError",
    "StopReason",
    "SttWarning",
    "Tube",
    "Verdict",
    "Yielding",
    "adapt",
    "check",
    "compare",
    "convert",
    "coordinate",
    "demo",
    "export",
    "inspect",
    "join",
    "learn",
    "load",
    "monitor",
    "read",
    "record",
    "reproduce",
    "retime",
    "run",
    "simulate",
    "sweep",
    "tune",
]

# So that tracebacks and help() show the names that users type.
for _name in __all__:
    globals()[_name].__module__ = __name__
