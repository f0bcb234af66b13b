"""Keyword arguments as the command's options. The table is the command's own, taken when the package is built."""

from __future__ import annotations

import difflib
import inspect
import json
import keyword
import numbers
import os
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._errors import ArgumentError
from ._library import FOLDER

Path = str | os.PathLike[str]
Option = ArrayLike | Path | Sequence[object] | Mapping[str, object] | None
"""A flag's True, a number, a text or path, a list for `a,b`, a pair for `T:X`, or a dict for `NAME=VALUE`."""

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Entry(NamedTuple):
    name: str
    value: str
    description: str
    kind: str


def _argument(option: str) -> str:
    name = option.removeprefix("--").replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


_COMMANDS = json.loads((FOLDER / "commands.json").read_bytes())
_TABLE = {
    command: {_argument(each["name"]): _Entry(**each) for each in about["options"] if each["name"] != "--json"}
    for command, about in _COMMANDS.items()
}


def words(command: str, options: Mapping[str, object]) -> list[str]:
    """The command line for some keyword arguments."""
    entries = _TABLE[command]
    line = []
    for argument, value in options.items():
        entry = entries.get(_argument(argument))
        if entry is None:
            guesses = difflib.get_close_matches(argument, entries, n=1)
            hint = f"Did you mean {guesses[0]}?" if guesses else f"See help(sttlfd.{command})."
            raise ArgumentError(f"sttlfd.{command} has no argument {argument}. {hint}")
        if value is None:
            continue
        if entry.kind != "flag":
            line += [f"{entry.name}={text}" for text in _texts(entry, argument, plain(value))]
        elif not isinstance(value, bool | np.bool_):
            raise ArgumentError(f"{argument} takes True or False, not {value!r}.")
        elif value:
            line.append(entry.name)
        elif "no_" + argument in entries:
            line.append(entries["no_" + argument].name)
    return line


def documented(command: str) -> Callable[[_Function], _Function]:
    """Adds a command's options to a function's docstring and signature, for help() and completion."""

    def add(function: _Function) -> _Function:
        signature = inspect.signature(function)
        own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
        entries = {name: entry for name, entry in _TABLE[command].items() if name not in signature.parameters}
        lines = [
            textwrap.fill(f"{name}: {entry.description} ({entry.value or 'True'})", 100, subsequent_indent="  ")
            for name, entry in entries.items()
        ]
        listed = textwrap.indent("\n".join(lines), "    ")
        function.__doc__ = f"{inspect.getdoc(function)}\n\nOptions, as those of `stt {command}`:\n{listed}"
        more = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in entries]
        function.__signature__ = signature.replace(parameters=own + more)  # type: ignore[attr-defined]
        return function

    return add


def plain(value: object) -> object:
    """With arrays as lists, and paths as texts."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    return [plain(each) for each in value] if isinstance(value, list | tuple | range) else value


def _texts(entry: _Entry, argument: str, value: object) -> list[str]:
    """A text for each time that the option is to be given."""
    if isinstance(value, dict):
        pairs = [f"{key}={_text(entry, argument, each)}" for key, each in value.items()]
        return pairs if entry.kind == "repeated" or not pairs else [",".join(pairs)]
    if entry.kind == "repeated" and isinstance(value, list) and not _is_one(entry, value):
        return [_text(entry, argument, each) for each in value]
    return [_text(entry, argument, value)]


def _is_one(entry: _Entry, items: list[object]) -> bool:
    """Whether a list is one value of a repeated option, as (x, y, r), (t, x) and (center, half_sides) are."""
    if any(isinstance(item, numbers.Real) for item in items):
        return True
    flat = all(isinstance(item, list) and not any(isinstance(part, list) for part in item) for item in items)
    return ":" in entry.value and flat and len(items) > 0


def _text(entry: _Entry, argument: str, value: object) -> str:
    if isinstance(value, list) and value:
        parts = [_text(entry, argument, part) for part in value]
        if not any(isinstance(part, list) for part in value):
            return ",".join(parts)
        # Groups of numbers are parted as the option's help shows: T:X, X,R[@V] or X:H[@V].
        if entry.kind == "repeated" and len(parts) in (2, 3):
            return "@".join([(":" if ":" in entry.value else ",").join(parts[:2]), *parts[2:]])
    elif isinstance(value, str | int | float) and not isinstance(value, bool) and value != "" and "\0" not in str(value):
        return str(value)
    raise ArgumentError(f"{argument} cannot be {value!r}. It takes {entry.value}: {entry.description}")
