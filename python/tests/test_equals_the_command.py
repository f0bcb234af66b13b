"""The same input gives the command's results."""

import importlib.resources
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sttlfd


def plain_words(sentence):
    """Without what Python and the command line spell in their own ways."""
    return [word for word in re.findall(r"[^\W_]+", sentence) if word not in ("stt", "sttlfd", "True", "with")]


def assert_same(ours, theirs, place="result"):
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys(), place
        for key in theirs.keys() - {"learn_seconds"}:
            assert_same(ours[key], theirs[key], f"{place}.{key}")
    elif isinstance(theirs, list):
        assert len(ours) == len(theirs), place
        for one, other in zip(ours, theirs, strict=True):
            assert_same(one, other, place)
    elif isinstance(theirs, str) and ("--" in theirs or "`stt " in theirs):
        assert "--" not in ours, place
        assert plain_words(ours) == plain_words(theirs), place
    else:
        assert ours == (pytest.approx(theirs, rel=1e-7, abs=1e-10) if isinstance(theirs, float) else theirs), place


def assert_same_tubes(ours, theirs):
    assert (ours.axes, ours.channels) == (theirs.axes, theirs.channels)
    assert ours.duration == pytest.approx(theirs.duration, rel=1e-9)
    times = np.linspace(0, theirs.duration, 50)
    np.testing.assert_allclose(ours.sample(times), theirs.sample(times), atol=1e-9)


def test_the_main_job_on_real_recordings(stt, shared, tmp_path, lenient):
    folder, signal = shared / "demos/fr3_stack", "data/*/obs/joint_pos"
    learned = stt("learn", folder, "--signal", signal, "--rate", "20", "-o", tmp_path / "t.json")
    tuned = stt("tune", tmp_path / "t.json", "--robot", "fr3", "--payload", "0.5", "-o", tmp_path / "c.json")

    tube = sttlfd.learn(sttlfd.read(folder, signal=signal, rate=20))
    controller = sttlfd.tune(tube, robot="fr3", payload=0.5)
    assert_same(tube.result.json, learned)
    assert_same(controller.result.json, tuned)
    tube.save(tmp_path / "ours.json")
    assert_same(*(json.loads((tmp_path / name).read_text()) for name in ("ours.json", "t.json")))
    assert_same(sttlfd.check(controller, trials=2).json, stt("check", tmp_path / "c.json", "--trials", "2"))

    run = sttlfd.simulate(controller, payload=0.5)
    assert_same(run.json, stt("simulate", tmp_path / "c.json", "--payload", "0.5", "--trace", tmp_path / "trace.csv"))
    trace = np.loadtxt(tmp_path / "trace.csv", delimiter=",", skiprows=1)
    assert run.inside
    np.testing.assert_allclose(run.times, trace[:, 0])
    np.testing.assert_allclose(np.stack([run.position, run.velocity, run.effort], 2).reshape(-1, 21), trace[:, 1:], atol=1e-6)


def test_arrays_are_read_as_their_files_are(stt, arrays, tmp_path):
    for index, array in enumerate(arrays):
        np.save(tmp_path / f"demo_{index}.npy", 1000 * array)
    words = "--rate 100 --scale 0.001 --offset=-1,2 --lambda 1.5,2 --columns y=1,x=0 --exclude 0,3".split()
    stt("learn", tmp_path, *words, "-o", tmp_path / "t.tube.json")
    tube = sttlfd.learn(
        [1000 * array for array in arrays],
        rate=100,
        scale=1e-3,
        offset=[-1, 2],
        lambda_=np.array([1.5, 2]),
        columns={"y": 1, "x": 0},
        exclude=[0, 3],
    )
    assert_same_tubes(tube, sttlfd.load(tmp_path / "t.tube.json"))


@pytest.mark.parametrize("name", ["hdf5", "mat", "mcap", "npy", "npz", "parquet", "rosbag1", "rosbag2_db3"])
def test_each_format_shows_the_command_what_it_holds(stt, shared, name, lenient):
    files = [each for each in (shared / "formats" / name).rglob("*.*") if each.suffix not in (".json", ".jsonl", ".yaml", ".md")]
    path = min(files, key=os.path.getsize)
    assert_same(sttlfd.inspect(path).files, stt("inspect", path)["files"])


def test_sampling_equals_the_csv_of_the_wheels_stt(tube, tmp_path):
    tube.save(tmp_path / "t.json")
    program = shutil.which("stt", path=Path(sys.executable).parent)
    printed = subprocess.run([program, "sample", tmp_path / "t.json"], env={}, capture_output=True, text=True, check=True).stdout
    table = np.loadtxt(printed.splitlines()[1:], delimiter=",")
    center, half_width = tube.sample(table[:, 0])
    np.testing.assert_array_equal(center, table[:, 1::3])
    np.testing.assert_array_equal(half_width, table[:, 2::3])


@pytest.mark.parametrize(
    ("command", "options", "words"),
    [
        ("adapt", {"goal": [1.1, -0.1]}, "--goal 1.1,-0.1"),
        ("adapt", {"via": (3, [0.5, 0.4])}, "--via 3:0.5,0.4"),
        ("adapt", {"via": [(2, [0.2, 0.3]), (4, [0.8, 0.3])]}, "--via 2:0.2,0.3 --via 4:0.8,0.3"),
        ("adapt", {"obstacle": (0.5, 0.3, 0.04)}, "--obstacle 0.5,0.3,0.04"),
        ("adapt", {"obstacle": [([0.5, 0.3], 0.04), "5,5,1"]}, "--obstacle 0.5,0.3,0.04 --obstacle 5,5,1"),
        ("adapt", {"box": ([0.5, 0.3], [0.03, 0.02])}, "--box 0.5,0.3:0.03,0.02"),
        ("retime", {"robot": "omni", "fastest": True, "no_simulation": True}, "--robot omni --fastest --no-simulation"),
    ],
)
def test_changes_to_a_tube(stt, tube, tmp_path, lenient, command, options, words):
    tube.save(tmp_path / "t.json")
    result = stt(command, tmp_path / "t.json", *words.split(), "-o", tmp_path / "new.json")
    changed = getattr(sttlfd, command)(tube, **options)
    assert_same(changed.result.json, result)
    assert_same_tubes(changed, sttlfd.load(tmp_path / "new.json"))


def test_a_moving_obstacle(stt, controller, tmp_path, lenient):
    controller.save(tmp_path / "c.json")
    theirs = stt("simulate", tmp_path / "c.json", "--obstacle=0.5,-0.6,0.05@0,0.3")
    assert_same(sttlfd.simulate(controller, obstacle=([0.5, -0.6], 0.05, [0, 0.3])).json, theirs)


def test_coordinated_tubes_stay_apart(arrays, tube, lenient):
    crossing = sttlfd.learn([array[:, ::-1] + [0.2, -0.2] for array in arrays], rate=100, names=["x", "y"])
    one, other = sttlfd.coordinate([tube, crossing], clearance=0.05)
    times = np.linspace(0, max(one.duration, other.duration), 2000)
    assert np.linalg.norm(tube.sample(times)[0] - crossing.sample(times)[0], axis=1).min() < 0.05
    assert np.linalg.norm(one.sample(times)[0] - other.sample(times)[0], axis=1).min() > 0.05


def test_a_refusal_is_raised_with_its_result(tube):
    with pytest.raises(sttlfd.RefusedError) as refusal:
        sttlfd.adapt(tube, obstacle=[*tube.sample(tube.duration)[0], 0.2])
    assert refusal.value.result.succeeded is False


def test_every_command_and_option_is_there():
    table = json.loads(importlib.resources.files(sttlfd).joinpath("commands.json").read_text())
    assert set(table) - set(sttlfd.__all__) == {"sample"}
    for command in table.keys() - {"sample"}:
        doc = getattr(sttlfd, command).__doc__
        for option in table[command]["options"]:
            assert option["name"] == "--json" or option["name"][2:].replace("-", "_") in doc


def test_no_option_faults_on_a_value_that_it_cannot_read():
    """The unknown option ends each command before it does anything."""
    for command, entries in sttlfd._options._TABLE.items():
        words = [command, *(f"{entry.name}=?" for entry in entries.values() if entry.kind != "flag"), "--unknown"]
        job = sttlfd._job.Job(command)
        job.handle.call("start", len(words), sttlfd._library.texts(words))
        assert job.handle.call("wait", np.inf) == 2, job.text("state")


def test_the_example_runs_without_dotnet(checkout):
    done = subprocess.run([sys.executable, checkout / "examples/04_arrays_to_mujoco.py"], env={}, capture_output=True, text=True)
    assert "Stayed inside the tube" in done.stdout, done.stderr


def test_the_manuals_samples_run(checkout, tmp_path, monkeypatch, lenient):
    monkeypatch.chdir(tmp_path)
    for page in "README.md", "docs/python.md":
        blocks = [part.split("```")[0] for part in (checkout / page).read_text().split("```python\n")[1:]]
        assert blocks or page == "README.md"
        sttlfd.demo()
        exec("\n".join(blocks), {})
