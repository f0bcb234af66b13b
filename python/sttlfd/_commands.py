"""A function for each command of `stt`. Keyword arguments are the command's options, with underscores."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Iterable, Mapping, Sequence

from . import _recordings
from ._controller import Controller
from ._errors import ArgumentError, RefusedError
from ._job import Job, Plant, Progress
from ._library import Handle, encode
from ._options import Option, Path, documented
from ._recordings import Demonstration, Recordings
from ._results import Result, Run, Verdict
from ._tube import Tube, tube_written

Stored = Tube | Controller | Path
Names = Sequence[str] | None
AnyPlant = str | Plant | None


def load(path: Path) -> Tube | Controller:
    """Opens a file of `save`, or of `stt`: a tube or a controller."""
    if not isinstance(path, str | os.PathLike):
        raise ArgumentError(f"path must be a text or a path, not {type(path).__name__}.")
    tube = Tube(Handle("tube", "tube_open", encode(os.fsdecode(path))))
    file = pathlib.Path(path).read_bytes()
    return Controller(file) if json.loads(file)["kind"] == "stt-controller" else tube


@documented("convert")
def read(recordings: Recordings, /, *, names: Names = None, progress: Progress = True, **options: Option) -> list[Demonstration]:
    """Reads recordings of any known format: files, folders or globs."""
    job = Job("convert")
    options["output"] = options.get("output") or job.keep("the demonstrations")
    result = Result(job.run(_recorded(job, "recordings", recordings, names, options), options, progress))
    return [Demonstration(job, index, name, tuple(result.axes)) for index, name in enumerate(result.sources)]


@documented("inspect")
def inspect(recordings: Recordings, /, *, names: Names = None, progress: Progress = True, **options: Option) -> Result:
    """Shows what recordings hold, and their problems."""
    job = Job("inspect")
    return Result(job.run(_recorded(job, "recordings", recordings, names, options), options, progress))


@documented("convert")
def convert(recordings: Recordings, /, *, names: Names = None, progress: Progress = True, **options: Option) -> Result:
    """Writes recordings as plain CSV, into the folder `output`."""
    job = Job("convert")
    return Result(job.run(_recorded(job, "recordings", recordings, names, options), options, progress))


@documented("learn")
def learn(demonstrations: Recordings, /, *, names: Names = None, progress: Progress = True, **options: Option) -> Tube:
    """Learns a tube from a list of [sample, axis] arrays with their `rate`, from what `read` gave, or from files.

    A demonstration may also be a dict or DataFrame of named arrays, with its stamps under "t". `names` names the columns of
    plain arrays.
    """
    job = Job("learn")
    inputs = _recorded(job, "demonstrations", demonstrations, names, options)
    return tube_written(job, _make(job, "Learned tube", inputs, options, progress))


@documented("monitor")
def monitor(tube: Stored, runs: Recordings, /, *, names: Names = None, progress: Progress = True, **options: Option) -> Result:
    """Says whether recorded runs stayed in a tube (`inside`), and if not, where and when. For a live run see `Monitor`."""
    job = Job("monitor")
    return Result(job.run([_stored(job, tube), *_recorded(job, "runs", runs, names, options)], options, progress))


@documented("tune")
def tune(tube: Stored, /, *, progress: Progress = True, **options: Option) -> Controller:
    """Chooses the gains that keep a robot inside a tube; or tunes a controller again, in the way that it was tuned."""
    job = Job("tune")
    name = _make(job, "Tuned controller", [_stored(job, tube)], options, progress)
    return Controller(pathlib.Path(name).read_bytes() if options.get("output") else job.output(name), Result(job))


@documented("check")
def check(controller: Controller | Path, /, *, progress: Progress = True, **options: Option) -> Verdict:
    """Says what can be promised before the robot moves: its `verdict` is "certified", "simulated" or "infeasible".

    `from_` judges the whole run from rest at those joint positions. `scene` is a file, or a dict that holds what its JSON would.
    """
    job = Job("check")
    return Verdict(job.run([_stored(job, controller)], options, progress))


@documented("simulate")
def simulate(controller: Stored, /, *, plant: AnyPlant = None, progress: Progress = True, **options: Option) -> Run:
    """Runs a controller on a simulated robot; for a tube, it tunes one first.

    `plant` is "builtin", "mujoco", "gazebo", or your own function plant(t, x, v, command, dt), which gives the position and the
    velocity dt seconds later. It is called on another thread, for one trial after another, each from t = 0. The robot's noise,
    delay and limits are applied around it.
    """
    job = Job("simulate")
    return Run(job.run([_stored(job, controller)], _with_plant(job, plant, options), progress))


@documented("retime")
def retime(tube: Stored, /, *, progress: Progress = True, **options: Option) -> Tube:
    """Keeps a tube's path, and gives it a clock that a robot can keep. Raises RefusedError if there is none."""
    job = Job("retime")
    return tube_written(job, _make(job, "New tube", [_stored(job, tube)], options, progress))


@documented("adapt")
def adapt(tube: Stored, /, *, progress: Progress = True, **options: Option) -> Tube:
    """Changes a tube for moved objects, a new start, goal or via-point, or to miss obstacles or a scene.

    Raises RefusedError if it cannot.
    """
    job = Job("adapt")
    return tube_written(job, _make(job, "New tube", [_stored(job, tube)], options, progress))


@documented("join")
def join(*tubes: Stored | list[Stored] | tuple[Stored, ...], progress: Progress = True, **options: Option) -> Tube:
    """Joins skills into one run, with a smooth way between them: `join(a, b)`, or `join([a, b])`."""
    job = Job("join")
    skills = [tube for given in tubes for tube in (given if isinstance(given, list | tuple) else [given])]
    inputs = [_stored(job, tube, f"tubes[{index}].json") for index, tube in enumerate(skills)]
    return tube_written(job, _make(job, "New tube", inputs, options, progress))


@documented("coordinate")
def coordinate(tubes: Iterable[Tube | Path], /, *, progress: Progress = True, **options: Option) -> list[Tube]:
    """Times several robots' tubes so that they stay apart. Raises RefusedError if they cannot.

    With `robot`, and a pose for each in `base`, whole arms are kept apart.
    """
    if isinstance(tubes, str) or not isinstance(tubes, Iterable):
        raise ArgumentError(f"tubes must be a list of tubes, not {type(tubes).__name__}.")
    job = Job("coordinate")
    inputs = [_stored(job, tube, f"tubes[{index}].json") for index, tube in enumerate(tubes)]
    folder = _make(job, "New tubes", inputs, options, progress)
    return [tube_written(job, os.path.join(folder, os.path.basename(name))) for name in inputs]


@documented("export")
def export(tube: Stored, /, *, progress: Progress = True, **options: Option) -> Result:
    """Writes a tube's centre as a ROS 2 JointTrajectory, or a controller's Gazebo world, to `output`."""
    job = Job("export")
    return Result(job.run([_stored(job, tube)], options, progress))


@documented("record")
def record(*, progress: Progress = True, **options: Option) -> Result:
    """Records demonstrations from a robot over ROS 2, into the folder `output`."""
    return Result(Job("record").run([], options, progress))


@documented("run")
def run(controller: Controller | Path, /, *, progress: Progress = True, **options: Option) -> Result:
    """Drives a robot over ROS 2. Ctrl-C brakes it, and then raises. Call nothing else of sttlfd while it moves."""
    job = Job("run")
    return Result(job.run([_stored(job, controller)], options, progress))


@documented("compare")
def compare(
    demonstrations: Recordings, /, *, names: Names = None, plant: AnyPlant = None, progress: Progress = True, **options: Option
) -> Result:
    """Runs STT-LfD beside the paper's baselines. `plant` is as for `simulate`."""
    job = Job("compare")
    inputs = _recorded(job, "demonstrations", demonstrations, names, options)
    return Result(job.run(inputs, _with_plant(job, plant, options), progress))


@documented("sweep")
def sweep(
    demonstrations: Recordings, /, *, names: Names = None, plant: AnyPlant = None, progress: Progress = True, **options: Option
) -> Result:
    """Shows how error and effort change with the tube's width. `plant` is as for `simulate`."""
    job = Job("sweep")
    inputs = _recorded(job, "demonstrations", demonstrations, names, options)
    return Result(job.run(inputs, _with_plant(job, plant, options), progress))


@documented("demo")
def demo(robot: str = "arm", /, *, progress: Progress = True, **options: Option) -> Result:
    """Does the whole job on generated demonstrations, and writes it into `output`: "arm", "base", "stack" or "wipe"."""
    return Result(Job("demo").run([robot], options, progress))


@documented("reproduce")
def reproduce(*, progress: Progress = True, **options: Option) -> Result:
    """Runs every experiment of the paper, and writes its report into `output`."""
    return Result(Job("reproduce").run([], options, progress))


def _recorded(job: Job, argument: str, given: Recordings, names: Names, options: Mapping[str, Option]) -> list[str]:
    return _recordings.add(job, argument, given, names, has_layout=options.get("layout") is not None)


def _with_plant(job: Job, plant: AnyPlant, options: Mapping[str, Option]) -> Mapping[str, Option]:
    """A simulator's name is one more option, and a function goes to the job itself."""
    if not callable(plant):
        return {**options, "plant": plant}
    job.set_plant(plant)
    return options


def _stored(job: Job, given: Stored, name: str | None = None) -> str:
    """The word that stands for a tube or a controller."""
    if isinstance(given, Controller):
        given._open()
    if isinstance(given, Tube | Controller):
        return job.add_file(name or f"the {type(given).__name__.lower()}", given._file)
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    raise ArgumentError(f"sttlfd.{job.command} takes a Tube, a Controller or the path of one; not {type(given).__name__}.")


def _make(job: Job, name: str, inputs: list[str], options: Mapping[str, Option], progress: Progress) -> str:
    """Runs a command, and gives the name of its output. That stays in memory under this name, unless `output` is given."""
    given = options.get("output")
    if given is not None and not isinstance(given, str | os.PathLike):
        raise ArgumentError(f"output must be a path, not {given!r}.")
    output = job.keep(name) if given is None else os.fsdecode(given)
    if not job.run(inputs, {**options, "output": output}, progress).ok:
        result = Result(job)
        refusal = RefusedError(result.json.get("reason") or " ".join(result.notes))
        refusal.result = result
        raise refusal
    return output
