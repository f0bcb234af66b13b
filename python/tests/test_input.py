"""What users pass, and what they are told."""

import os
import pickle

import numpy as np
import pytest
import sttlfd

TIMES = np.linspace(0, 6, 30)


@pytest.mark.parametrize(
    "form",
    [
        lambda array: array.tolist(),
        np.asfortranarray,
        lambda array: np.repeat(np.repeat(array, 2, 0), 3, 1)[::2, ::3],
        lambda array: array[::-1].copy()[::-1],
        lambda array: array.astype(">f8"),
        lambda array: array.astype(np.float32),
    ],
)
def test_any_form_of_array_gives_the_same_tube(arrays, tube, form):
    again = sttlfd.learn((form(array) for array in arrays), rate=100)
    np.testing.assert_allclose(again.sample(TIMES), tube.sample(TIMES), atol=1e-5)


def test_named_arrays_keep_their_names_order_and_stamps(arrays, tube):
    tables = [{"y": array[:, 1], "t": 5 + np.arange(len(array)) / 100, "x": array[:, 0]} for array in arrays]
    for given in tables, [np.rec.fromarrays(list(table.values()), names=list(table)) for table in tables]:
        again = sttlfd.learn(given)
        assert again.axes == ("y", "x")
        np.testing.assert_allclose(again.sample(TIMES)[0][:, ::-1], tube.sample(TIMES)[0], atol=1e-6)


def test_a_stack_is_many_demonstrations_and_a_mask_is_a_gap(arrays):
    stack = np.ma.masked_array([array[:500] for array in arrays])
    stack[2, 7, 1] = np.ma.masked
    read = sttlfd.read(stack, rate=100)
    assert [len(one) for one in read] == [500] * 8
    np.testing.assert_array_equal(read[2], stack[2].filled(np.nan))
    np.testing.assert_allclose(read[2].times, np.arange(500) / 100)
    np.testing.assert_array_equal(sttlfd.read(arrays[0].T, rate=100, layout="axis,sample")[0].values, arrays[0])


def test_what_was_read_keeps_its_wrapping_angles(arrays):
    wrapped = [np.column_stack([array[:, 1], np.angle(np.exp(1j * (2.6 + array[:, 0])))]) for array in arrays]
    tube = sttlfd.learn(sttlfd.read(wrapped, rate=100, angles=1), rate=100)
    assert np.ptp(tube.sample(TIMES)[0][:, 1]) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: sttlfd.learn(a), "rate"),
        (lambda a: sttlfd.learn(a, rate=-1), "rate"),
        (lambda a: sttlfd.learn(a, rate=float("nan")), "`rate` takes a finite number"),
        (lambda a: sttlfd.learn(a, rate=100, seed=1.5), "`seed` takes a whole number"),
        (lambda a: sttlfd.learn(a, rate=True), "rate cannot be True"),
        (lambda a: sttlfd.learn(a, rate=100, min_with=1), "Did you mean min_width"),
        (lambda a: sttlfd.learn(a, rate=100, min_width=[1, 2, 3]), "min_width"),
        (lambda a: sttlfd.learn(a, rate=100, leave_one_out="no"), "True or False"),
        (lambda a: sttlfd.learn(a, rate=100, time=""), "time cannot be"),
        (lambda a: sttlfd.learn(a, rate=100, time="a\0b"), "time cannot be"),
        (lambda a: sttlfd.learn(a, rate=100, names=["x"]), "names has 1"),
        (lambda a: sttlfd.learn([], rate=100), "is empty"),
        (lambda a: sttlfd.learn(None, rate=100), "not NoneType"),
        (lambda a: sttlfd.learn([a[0], a[1].T], rate=100), r"demonstrations\[1\] has the shape \(2,"),
        (lambda a: sttlfd.learn([a[0], a[1][:, :1]], rate=100), r"demonstrations\[1\] has the axes"),
        (lambda a: sttlfd.learn([a[0][:, 0]], rate=100), "must be .sample, axis."),
        (lambda a: sttlfd.learn([a[0][:0]], rate=100), "must be .sample, axis."),
        (lambda a: sttlfd.learn([[[1, 2], [3]]], rate=100), "not an array of numbers"),
        (lambda a: sttlfd.learn([a[0] + 1j], rate=100), "real numbers"),
        (lambda a: sttlfd.learn([a[0] + np.inf], rate=100), "infinite"),
        (lambda a: sttlfd.learn(sttlfd.read(a, rate=100), rate=50), "`rate` says how to read"),
        (lambda a: sttlfd.learn(sttlfd.read(a, rate=100), degrees=True), "degrees"),
        (lambda a: sttlfd.learn([*sttlfd.read(a, rate=100), a[0]], rate=100), "Read all of them"),
        (lambda a: sttlfd.learn([a[0], a[1] + np.inf, a[2] + np.inf], rate=100), r"^demonstrations\[1\]"),
        (lambda a: sttlfd.convert(a, rate=100), "`output` is required"),
        (lambda a: sttlfd.read("no such file"), "no such file"),
        (lambda a: sttlfd.load("no such file"), "no such file"),
        (lambda a: sttlfd.load(__file__), "test_input.py: The file is"),
        (lambda a: sttlfd.tune(a, robot="omni", effort_limit=2, speed_limit=1), "takes a Tube"),
        (lambda a: sttlfd.tune(sttlfd.learn(a, rate=100)), "robot='fr3'"),
        (lambda a: sttlfd.check(sttlfd.learn(a, rate=100)), "sttlfd.tune makes one"),
        (lambda a: sttlfd.learn(a, rate=100).sample([0, np.nan]), r"times\[1\]"),
    ],
)
def test_bad_input_is_named_in_pythons_words(arrays, call, message):
    with pytest.raises(sttlfd.InputError, match=message) as error:
        call(arrays)
    assert "--" not in str(error.value)


def test_what_was_read_cannot_be_inspected(arrays):
    with pytest.raises(sttlfd.InputError, match="read already"):
        sttlfd.inspect(sttlfd.read(arrays, rate=100))


def test_a_file_name_is_not_taken_for_an_option():
    with pytest.raises(sttlfd.InputError, match="^-a--rate: no such file"):
        sttlfd.read("-a--rate")


def test_a_warning_points_at_the_callers_line(arrays):
    with pytest.warns(sttlfd.SttWarning, match="degrees=True") as caught:
        sttlfd.read([100 * array for array in arrays], rate=100)
    assert caught[0].filename == __file__


def test_saving_loading_and_pickling_lose_nothing(controller, tube, tmp_path):
    controller.save(tmp_path / "new/c.json")
    controller.tube.save(tmp_path / "t.json")
    loaded, within = sttlfd.load(tmp_path / "new/c.json"), sttlfd.load(str(tmp_path / "t.json"))
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(within)).sample(TIMES), tube.sample(TIMES))
    state = 1.0, [0.05, 0.05], [0.1, 0.1]
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(loaded)).step(*state), controller.step(*state))
    with pytest.raises(sttlfd.InputError, match="not a plain file"):
        tube.save(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["new", "t.json"]


def test_files_are_written_only_when_asked_for(arrays, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sttlfd.simulate(sttlfd.tune(sttlfd.learn(sttlfd.read(arrays, rate=100)), robot="omni", effort_limit=2, speed_limit=1))
    assert not os.listdir()
    tube = sttlfd.learn(arrays, rate=100, output="t.json", report=tmp_path / "t.html")
    assert sorted(os.listdir()) == ["t.html", "t.json"]
    assert tube.duration == sttlfd.load("t.json").duration


def test_a_list_of_masked_rows_keeps_its_masks(arrays, lenient):
    masked = np.ma.array(arrays[0], copy=True)
    masked[100, 1] = np.ma.masked
    (read,) = sttlfd.read([list(masked)], rate=100)
    np.testing.assert_array_equal(read.values, masked.filled(np.nan))


def test_a_word_that_python_reserves_is_named_as_its_argument(controller):
    with pytest.raises(sttlfd.InputError, match="`from_`"):
        sttlfd.check(controller, from_=[0, 0, 0])
