"""Drawing with matplotlib, which is imported only to make new axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array
from ._errors import InputError

if TYPE_CHECKING:
    from ._results import Condition, Margin

Axes = Any
"""A matplotlib.axes.Axes."""

AnyAxes = Any
"""One, or a list or array of them."""


def bands(ax: AnyAxes, names: Sequence[str], times: Array, center: Array, half_width: Array, run: Array | None = None) -> AnyAxes:
    if ax is None:
        ax = _subplots(len(names), 1, sharex=True, figsize=(7, 1 + 1.2 * len(names)))
    panels = np.ravel(ax)
    if len(panels) not in (1, len(names)):
        raise InputError(f"ax must be one matplotlib axes, or {len(names)}: one for each axis. It is {len(panels)}.")
    for axis, name in enumerate(names):
        panel = panels[axis % len(panels)]
        middle, half = center[:, axis], half_width[:, axis]
        (line,) = panel.plot(times, middle, linewidth=1, linestyle="-" if run is None else "--", label=_literal(name))
        panel.fill_between(times, middle - half, middle + half, color=line.get_color(), alpha=0.25, linewidth=0)
        if run is not None:
            panel.plot(times, run[:, axis], linewidth=1, color=line.get_color() if len(panels) < len(names) else "C1")
        if len(panels) == len(names):
            panel.set_ylabel(_literal(name))
    if len(panels) < len(names):
        panels[0].legend()
    panels[-1].set_xlabel("time [s]")
    return ax


def margins(ax: Axes, verdict: str, conditions: list[Condition]) -> Axes:
    if ax is None:
        ax = _subplots(1, 1, figsize=(7, 1.2 + 0.3 * len(conditions)))
    least = [max(-1.0, min(_share(margin, each["holds"]) for margin in each["margins"])) for each in conditions]
    colours = ["C0" if each["holds"] else "C3" for each in conditions]
    ax.barh([_literal(each["name"]) for each in conditions], [100 * share for share in least], color=colours)
    ax.axvline(0, color="black", linewidth=1)
    ax.invert_yaxis()
    ax.set_xlabel("least margin [% of what is allowed; cut off at −100]")
    ax.set_title(verdict)
    return ax


def _share(margin: Margin, holds: bool) -> float:
    """JSON has null for an infinite margin: there is no limit, or no bound on what is needed."""
    if margin["margin"] is None:
        return 1.0 if holds or margin["allowed"] is None else -1.0
    return float(margin["margin"])


def _literal(name: str) -> str:
    """So that matplotlib does not read it as a formula."""
    return name.replace("$", r"\$")


def _subplots(rows: int, columns: int, **style: Any) -> AnyAxes:  # noqa: ANN401
    from matplotlib import pyplot

    return pyplot.subplots(rows, columns, constrained_layout=True, **style)[1]
