"""What commands answer."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any, Literal, TypedDict

from . import _files, _plots
from ._arrays import Array
from ._errors import InputError
from ._job import Job
from ._library import Handle
from ._options import Path


class Gap(TypedDict):
    """Where the robot is nearest to something, or hits it."""

    link: str
    obstacle: str
    self: bool
    """Whether the obstacle is another of its links."""
    time: float
    """On the tube's clock, and negative in the lead-in [s]."""
    position: list[float]
    """The joints then."""


class Remedy(TypedDict):
    """A change that would give a better verdict."""

    kind: str
    figures: list[float]
    sentence: str


class Margin(TypedDict):
    """What one axis needs and is allowed, at its worst time. None is infinite."""

    axis: str
    needed: float | None
    allowed: float | None
    margin: float | None
    time: float


class Condition(TypedDict):
    """One of the inequalities that `check` has weighed."""

    name: str
    title: str
    holds: bool
    margins: list[Margin]


class Result:
    """A command's answer. Each key of its `--json` is an attribute, and an item. It is true if the answer is good."""

    def __init__(self, job: Job) -> None:
        self._job = job

    @property
    def ok(self) -> bool:
        """Whether the answer is good, as when `stt` exits with 0."""
        return self._job.ok

    @property
    def notes(self) -> list[str]:
        """The command's remarks beside its result."""
        return list(self._job.notes)

    @cached_property
    def json(self) -> dict[str, Any]:
        """What the command prints with `--json`. For one that has no JSON, its text is under "text"."""
        printed = self._job.text("result")
        return json.loads(printed) if printed.startswith("{") else {"text": printed}

    def report(self, path: Path) -> None:
        """Writes the report: one HTML page that works offline."""
        _files.save(path, self._job.text("report").encode())

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401
        return self.json[key]

    def __getattr__(self, key: str) -> Any:  # noqa: ANN401
        if key.startswith("_") or key == "json" or key not in self.json:
            raise AttributeError(f"This {type(self).__name__} has no {key!r}. Its `json` shows what it has.")
        return self.json[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.json]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.json.get('summary') or self.json}>"


class Verdict(Result):
    """What `check` can promise. It is true unless infeasible; only `verdict == "certified"` is a proof."""

    verdict: Literal["certified", "simulated", "infeasible"]
    summary: str
    covers: list[Literal["lead-in", "tube", "hold", "stop"]]
    """The parts of the run that are proved. The lead-in is judged only with `from_`."""
    tool_error_mm: float | None
    """The proved bound on the tool's distance from the centre's, over the tube; None without a proof."""
    tool_speed: float | None
    """The proved bound on the tool's speed [m/s]; None without a proof."""
    tube_allows_mm: list[float] | None
    """How far the tube lets the tool stray, where it is narrowest and where widest."""
    lead_in_fails: bool
    """Whether a trial with a lead-in left its tube, or broke a limit."""
    clearance_mm: float | None
    """The whole robot's least distance from the `scene`, never more than the truth; None without a scene."""
    nearest: Gap | None
    hit: Gap | None
    """The first contact with the scene, or of the arm with itself."""
    peak_force: float | None
    """The largest force in the trials of contact [N]."""
    thin_margin: bool
    """Whether every trial passed, but only just."""
    not_checked: list[str]
    """What the robot's figures leave no way to check."""
    reasons: list[str]
    remedies: list[Remedy]
    scope: list[str]
    """What the verdict assumes, and what it leaves out."""
    conditions: list[Condition]

    def plot(self, ax: _plots.Axes | None = None) -> _plots.Axes:
        """Draws each condition's least margin as a bar, on these matplotlib axes or on new ones."""
        return _plots.margins(ax, self.verdict, self.conditions)

    def __repr__(self) -> str:
        return f"<Verdict {self.verdict}: {self.summary}>"

    def __str__(self) -> str:
        return "\n- ".join([f"{self.verdict}: {self.summary}", *self.reasons])

    def _repr_html_(self) -> str:
        return _files.framed(self._job.text("report"))


class Run(Result):
    """What `simulate` found, over all its trials. It is true if they stayed inside, finished, and kept the robot's limits.

    The arrays are of the first trial, with a row for each control step, and are read-only.
    """

    inside: bool
    finished: bool
    within_limits: bool
    summary: str
    trials: int
    max_tube_error: float | None
    """In half-widths: 1 is the wall."""
    rms_error_mm: float | None
    """Of the tool; None for a robot that has none."""
    max_effort: float | None
    max_speed: float | None
    rms_effort_change: float | None
    """From one step to the next: a measure of chatter."""
    first_exit: dict[str, Any] | None
    """The `axis` and the `time` of the earliest exit from the tube."""
    clearance_mm: float | None
    """The whole robot's least distance from the `scene`; None without a scene."""
    nearest: Gap | None
    hit: Gap | None
    """The first contact with the scene, or of the arm with itself."""
    contact: dict[str, Any] | None
    """How the force was kept, for a controller that keeps or limits one."""
    obstacles: dict[str, Any] | None
    """How the obstacles of `obstacle` and `box` were passed."""
    warnings: list[str]

    @cached_property
    def tube_axes(self) -> tuple[str, ...]:
        """The names of the tube's axes. Unless it is the tool's, they name the columns of the arrays."""
        return Handle("tube", "job_tube", self._job.handle.address, b"simulated").names("axes", "axis_name")

    @cached_property
    def times(self) -> Array:
        """Since the run began, with any lead-in [s]."""
        return self._job.values("times")[:, 0]

    @cached_property
    def tube_times(self) -> Array:
        """The tube's own time [s]. It is negative during a lead-in, and stands while the robot waits."""
        return self._job.values("tube_times")[:, 0]

    @cached_property
    def position(self) -> Array:
        """[step, joint]: the true position [m or rad]."""
        return self._job.values("position")

    @cached_property
    def velocity(self) -> Array:
        """[step, joint]: the true velocity."""
        return self._job.values("velocity")

    @cached_property
    def effort(self) -> Array:
        """[step, joint]: the command that acted."""
        return self._job.values("effort")

    def plot(self, ax: _plots.AnyAxes | None = None) -> _plots.AnyAxes:
        """Draws the run in its tube over time: all on one matplotlib axes, or on one for each of the tube's axes."""
        if "text" in self.json:
            raise InputError("A run on ROS 2 keeps no steps. Give it trace, and plot that file.")
        center, half_width, tracked = (self._job.values(name) for name in ("center", "half_width", "tracked"))
        return _plots.bands(ax, self.tube_axes, self.times, center, half_width, tracked)

    def _repr_html_(self) -> str:
        return _files.framed(self._job.text("report"))
