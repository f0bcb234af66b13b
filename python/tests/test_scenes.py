"""Scenes, proofs, joins and several arms, with Python's own forms of their options."""

import json
import typing

import numpy as np
import pytest
import sttlfd

pytestmark = pytest.mark.filterwarnings("ignore::sttlfd.SttWarning")

READY = np.array([0, -0.4, 0, -2.2, 0, 1.9, 0.8])
TURN = np.eye(7)[0]


def swing(start, end):
    """An FR3's base turns between two angles, in generated demonstrations of 3 s."""
    ease = (1 - np.cos(np.linspace(0, np.pi, 150)))[:, None] / 2
    arrays = [READY + TURN * (start + (end - start) * ease) + shift for shift in (-0.01, 0, 0.01)]
    return sttlfd.learn(arrays, rate=50, names=[f"fr3_joint{number}" for number in range(1, 8)], min_width=0.03)


def table(height):
    return {"planes": [{"name": "table", "point": np.array([0, 0, height]), "normal": (0, 0, 1)}]}


@pytest.fixture(scope="module")
def arm():
    return sttlfd.tune(swing(-0.3, 0.3), robot="fr3", certify=True, scene={"spheres": [{"center": [0.8, 0, 0.5], "radius": 0.1}]})


@pytest.fixture(scope="module")
def verdict(arm):
    return sttlfd.check(arm, from_=READY - 0.35 * TURN, no_remedies=True)


def conforms(value, kind):
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if typing.is_typeddict(kind):
        return all(conforms(value[key], each) for key, each in typing.get_type_hints(kind).items())
    if origin is typing.Literal:
        return value in parts
    if origin is list:
        return all(conforms(item, parts[0]) for item in value)
    if type(None) in parts:
        return value is None or conforms(value, parts[0])
    return isinstance(value, int | float if kind is float else origin or kind)


def test_a_verdict_from_a_start_in_a_scene_is_the_commands(stt, arm, verdict, tmp_path):
    arm.save(tmp_path / "c.json")
    theirs = stt("check", tmp_path / "c.json", "--from=" + ",".join(map(str, READY - 0.35 * TURN)), "--no-remedies")
    assert (verdict.verdict, verdict.covers) == (theirs["verdict"], theirs["covers"])
    assert "lead-in" in verdict.covers
    assert (verdict.tool_error_mm, verdict.clearance_mm) == pytest.approx((theirs["tool_error_mm"], theirs["clearance_mm"]))
    assert verdict.nearest["obstacle"] == "sphere 1"


def test_results_have_the_types_that_they_declare(arm, verdict):
    for result in verdict, sttlfd.simulate(arm):
        for key, kind in typing.get_type_hints(type(result), vars(sttlfd._results)).items():
            assert conforms(getattr(result, key), kind), key


def test_a_dict_is_read_as_its_file_is(arm, tmp_path):
    ball = {"spheres": [{"center": [0, 0, 0.1], "radius": 0.05}]}
    (tmp_path / "ball.json").write_text(json.dumps(ball))
    (tmp_path / "cell.json").write_text(json.dumps(table(-0.1), default=list))
    ours = sttlfd.simulate(arm, scene=table(-0.1), shape=["hand", ball])
    assert (
        ours.clearance_mm
        == sttlfd.simulate(arm, scene=tmp_path / "cell.json", shape=["hand", tmp_path / "ball.json"]).clearance_mm
    )
    assert sttlfd.simulate(arm, scene={}).clearance_mm is None

    flooded = sttlfd.simulate(arm, scene=table(0.6))
    assert (bool(flooded), flooded.hit["obstacle"]) == (False, "table")
    with pytest.raises(sttlfd.InputError, match="the scene.json.*box"):
        sttlfd.simulate(arm, scene={"box": []})
    with pytest.raises(sttlfd.ArgumentError, match="scene must hold only finite"):
        sttlfd.simulate(arm, scene=table(np.nan))


def test_joined_tubes_run_one_after_the_other():
    first, second = swing(-0.3, 0), swing(0.2, 0.5)
    joined = sttlfd.join(first, second, robot="fr3", scene=table(-0.1))
    assert joined.duration > first.duration + second.duration
    np.testing.assert_allclose(joined.sample([0, joined.duration])[0], [first.sample(0)[0], second.sample(99)[0]], atol=1e-6)


def test_arms_on_their_bases_are_coordinated_as_by_the_command(stt, tmp_path):
    tubes = [swing(-1, 1), swing(-1, 1)]
    for name, tube in zip("ab", tubes, strict=True):
        tube.save(tmp_path / f"{name}.json")
    words = "--robot fr3 --clearance 0.05 --base 0,0,0 --base 0.9,0,0,0,0,1,0".split()
    stt("coordinate", tmp_path / "a.json", tmp_path / "b.json", *words, "-o", tmp_path / "together")
    ours = sttlfd.coordinate(tubes, robot="fr3", clearance=0.05, base=[np.zeros(3), (0.9, 0, 0, 0, 0, 1, 0)])
    theirs = [sttlfd.load(tmp_path / f"together/{name}.json") for name in "ab"]
    assert [tube.duration for tube in ours] == pytest.approx([tube.duration for tube in theirs])
    assert max(tube.duration for tube in ours) > tubes[0].duration + 0.1
