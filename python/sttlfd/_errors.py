"""What goes wrong, as exceptions and warnings."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._arrays import Array
    from ._controller import Status
    from ._results import Result


class InputError(ValueError):
    """Bad input. The message names the cause, and what to do."""


class ArgumentError(InputError, TypeError):
    """An argument that the function does not have, or a value of the wrong kind."""


class StepError(InputError):
    """A state that is stale, not finite or of the wrong shape. Stop the robot."""

    status: Status
    command: Array | None
    """The resting command: the effort that carries the load, zero velocity, or the last position if there has been one."""


class RefusedError(Exception):
    """The input was good, and the answer is no: there is no way round an obstacle, or no clock that the robot can keep."""

    result: Result


class SttWarning(UserWarning):
    """What `stt` prints as a warning: a guess that was made, data that was repaired or left out, or a risk."""
