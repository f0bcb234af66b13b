"""The control loop, the monitor, plants of one's own, and what must never crash the interpreter."""

import contextlib
import copy
import gc
import os
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import sttlfd
from sttlfd import Status


def point_mass(t, x, v, command, dt):
    return x + dt * v + dt * dt / 2 * command, v + dt * command


def drive(controller, x, each_step=lambda t: None):
    x, v, dt = np.array(x, float), np.zeros(2), 1 / controller.rate
    for step in range(int(60 * controller.rate)):
        each_step(step * dt)
        x, v = point_mass(0, x, v, controller.step(step * dt, x, v), dt)
        if controller.status not in (Status.OK, Status.OUTSIDE_FUNNEL, Status.STOPPING):
            break
    return x


def test_steps_give_the_efforts_of_a_simulated_run(controller):
    run = sttlfd.simulate(controller, ideal=True)
    efforts = [controller.step(*state) for state in zip(run.times, run.position, run.velocity, strict=True)]
    np.testing.assert_allclose(efforts, run.effort, atol=1e-12)
    assert np.abs(run.effort).max() > 0.05


def test_a_lead_in_ends_at_the_tubes_end(controller, tube):
    controller.begin([-0.3, 0.2])
    assert controller.duration > tube.duration
    center, half_width = tube.sample(tube.duration)
    assert (np.abs(drive(controller, [-0.3, 0.2]) - center) < half_width).all()
    assert controller.status == Status.FINISHED


def test_a_motion_follows_its_object(lenient):
    random, ease = np.random.default_rng(2), (1 - np.cos(np.linspace(0, np.pi, 600)))[:, None] / 2
    places = random.normal([1, 0.3], 0.1, (8, 2))
    paths = [ease * (place - [0.05, 0]) + random.normal(0, 0.002, 2) for place in places]
    tables = [np.column_stack([path, np.tile(place, (600, 1))]) for path, place in zip(paths, places, strict=True)]
    tube = sttlfd.learn(tables, rate=100, names=["x", "y", "cup.x", "cup.y"], object="cup")
    moved = sttlfd.adapt(tube, object={"cup": [1.3, -0.2]})
    np.testing.assert_allclose(moved.sample(moved.duration)[0], [1.25, -0.2], atol=0.01)

    controller = sttlfd.tune(tube, robot="omni", effort_limit=2, speed_limit=1)
    controller.place("cup", [1.3, -0.2, 0, 0, 0, 0, 1])
    controller.begin([0, 0])
    np.testing.assert_allclose(drive(controller, [0, 0]), [1.25, -0.2], atol=0.01)

    # A pose with no yaw keeps the last, and a reset plans for what was given after the run.
    controller.place("cup", [1, 0.1, np.pi / 4])
    controller.place("cup", [1, 0.5])
    controller.reset()
    np.testing.assert_allclose(drive(controller, tube.sample(0)[0]), np.array([1, 0.5]) - 0.05 / 2**0.5, atol=0.01)
    with pytest.raises(sttlfd.InputError, match="'cup' must be finite numbers: x,y or"):
        controller.place("cup", [1, 0, 0, 0])
    with pytest.raises(sttlfd.InputError, match="mug"):
        controller.place("mug", [1, 0, 0, 0, 0, 0, 1])


def test_supervision_stops_and_logs(controller, tube):
    controller.supervise(stale_after=0.05)
    drive(controller, tube.sample(0)[0], lambda t: t > 2 and controller.stop())
    assert (controller.status, controller.stop_reason, controller.stopped) == (Status.STOPPED, sttlfd.StopReason.REQUESTED, True)
    assert controller.log()[-1, 2] == Status.STOPPED
    with pytest.raises(sttlfd.StepError) as stale:
        controller.step(9, [0, 0], [0, 0], age=1)
    assert stale.value.status == controller.status == Status.STALE_STATE


def test_an_obstacle_on_the_path_blocks_the_run_and_so_does_a_bad_one(controller, tube):
    wall = sttlfd.Obstacle(tube.sample(3)[0], radius=0.05)
    controller.avoid(1, clearance=0.02, stale_after=np.inf, give_way=0, patience=1)
    controller.obstacles([wall])
    assert np.linalg.norm(drive(controller, tube.sample(0)[0]) - wall.center) > 0.07
    assert controller.status == Status.BLOCKED

    controller.reset()
    controller.avoid(1, clearance=0, stale_after=np.inf)
    controller.obstacles([])
    with pytest.raises(sttlfd.InputError, match="center"):
        controller.obstacles([sttlfd.Obstacle([1])])
    controller.step(0, tube.sample(0)[0], [0, 0])
    assert controller.status == Status.BLOCKED


@pytest.mark.parametrize(
    "form", [list, np.float32, lambda a: np.repeat(a, 3)[::3], lambda a: a[::-1].copy()[::-1], lambda a: a.astype(">f8")]
)
def test_a_step_takes_any_form_of_vector(controller, form):
    x, v = np.array([0.0625, 0.03125]), np.array([0.125, 0.25])
    np.testing.assert_array_equal(copy.copy(controller).step(1, form(x), form(v)), controller.step(1, x, v))


@pytest.mark.parametrize("bad", [0.0, [0.0], np.zeros(3), np.zeros((1, 2)), np.zeros((2, 1)), None, "ab", np.zeros(2, complex)])
def test_a_step_refuses_a_wrong_shape(controller, bad):
    for state in (0, bad, np.zeros(2)), (0, np.zeros(2), bad):
        with pytest.raises(sttlfd.StepError, match="^[xv] must"):
            controller.step(*state)
    assert controller.status == Status.INVALID_INPUT


def test_a_wrong_shape_stops_a_supervised_run_and_gives_the_effort_that_carries_the_load(controller, tube):
    controller.supervise(stale_after=0.05)
    x, v, dt, load = tube.sample(0)[0], np.zeros(2), 1 / controller.rate, np.array([0.0, 0.5])
    controller.speed(0)
    for step in range(int(3 * controller.rate)):
        x, v = point_mass(0, x, v, controller.step(step * dt, x, v, age=0) - load, dt)
    with pytest.raises(sttlfd.StepError, match="shape") as refusal:
        controller.step(3, x[:1], v, age=0)
    np.testing.assert_allclose(refusal.value.command, load, atol=0.02)
    assert controller.stop_reason == sttlfd.StopReason.INVALID_STATE


def test_a_wrench_is_taken_in_any_frame_and_a_bad_one_stops_the_run(lenient):
    ready = np.array([0, -0.4, 0, -2.2, 0, 1.8, 0.8])
    ease = (1 - np.cos(np.linspace(0, np.pi, 200)))[:, None] / 2
    arm = sttlfd.tune(sttlfd.learn([ready + 0.1 * ease], rate=100, min_width=0.02), robot="fr3", force_limit=10)

    def backs_off(give):
        """The reason for the stop, and the effort with which the arm leaves the contact."""
        controller = copy.copy(arm)
        for step in range(30):
            give(controller)
            effort = controller.step(step / 1000, ready, np.zeros(7))
        return controller.stop_reason.name, effort

    # The tool points down, so its z is the base's −z.
    down = backs_off(lambda controller: controller.wrench([0, 0, -20]))
    along = backs_off(lambda controller: controller.wrench_in([0, 0, 20, 0, 0, 0], "tool"))
    up = backs_off(lambda controller: controller.wrench_in([0, 0, 20], "base"))
    assert down[0] == along[0] == up[0] == "TOO_MUCH_FORCE"
    np.testing.assert_allclose(along[1], down[1], atol=0.01)
    assert down[1] @ up[1] < 0

    arm.wrench([0, 0, 0])
    arm.step(0, ready, np.zeros(7))
    with pytest.raises(sttlfd.InputError, match="frame must be"):
        arm.wrench_in([0, 0, 0], "world")
    arm.step(0.001, ready, np.zeros(7))
    assert arm.stop_reason == sttlfd.StopReason.NO_WRENCH


def test_skills_are_joined_from_a_list_too(tube, lenient):
    assert sttlfd.join([tube, tube]).duration == sttlfd.join(tube, tube).duration > 2 * tube.duration


def test_a_state_that_is_not_finite_raises_with_the_resting_command(controller, tube):
    for x in [np.nan, 0], np.ma.masked_array([0.0, 0.0], [True, False]):
        with pytest.raises(sttlfd.StepError) as refusal:
            controller.step(0, x, np.zeros(2))
        np.testing.assert_array_equal(refusal.value.command, [0, 0])
    with pytest.raises(sttlfd.StepError, match="t must be a number"):
        controller.step("0", np.zeros(2), np.zeros(2))


def test_a_closed_controller_raises(controller):
    with controller:
        pass
    controller.close()
    uses = [lambda: controller.step(0, [0, 0], [0, 0]), controller.stop, controller.reset, lambda: sttlfd.check(controller)]
    for use in uses:
        with pytest.raises(sttlfd.InputError, match="closed"):
            use()


def test_a_second_thread_is_refused_and_closing_waits_for_the_step(controller):
    inside, go_on, efforts = threading.Event(), threading.Event(), []

    class Slow:
        def __array__(self, dtype=None, copy=None):
            inside.set()
            go_on.wait()
            return np.zeros(2)

    first = threading.Thread(target=lambda: efforts.append(controller.step(0, Slow(), [0, 0])))
    first.start()
    inside.wait()
    try:
        with pytest.raises(RuntimeError, match="Another thread"):
            controller.step(0, [0, 0], [0, 0])
        controller.stop()
        controller.close()
    finally:
        go_on.set()
        first.join()
    assert np.isfinite(efforts[0]).all()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_raises_and_does_not_hang(controller):
    if (child := os.fork()) == 0:
        raised = 0
        for use in lambda: controller.step(0, np.zeros(2), np.zeros(2)), lambda: sttlfd.check(controller):
            try:
                use()
            except RuntimeError as error:
                raised += "spawn" in str(error)
        os._exit(raised)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 2


def test_a_monitor_agrees_with_the_sampled_tube(tube):
    monitor, random = sttlfd.Monitor(tube), np.random.default_rng(1)
    for t in random.uniform(0, tube.duration, 200):
        center, half_width = tube.sample(t)
        offset = random.uniform(-1.5, 1.5, 2)
        reading = monitor.check(t, center + offset * half_width)
        assert (reading.error, reading.axis) == (pytest.approx(np.abs(offset).max()), "xy"[np.abs(offset).argmax()])
        assert bool(reading) == (np.abs(offset).max() <= 1) == (reading.excess <= 0)

    path = tube.sample(tube.duration * np.linspace(0, 1, 900) ** 2)[0]
    assert all(monitor.follow(x) for x in path[:500]) and not monitor.finished
    assert all(monitor.follow(x) for x in path[500:]) and monitor.finished
    monitor.reset()
    assert not monitor.follow(path[-1])
    with pytest.raises(sttlfd.InputError, match="not finite"):
        monitor.follow([np.nan, 0])


def test_recorded_runs_are_judged(tube):
    path = tube.sample(np.arange(0, tube.duration, 0.01))[0]
    assert sttlfd.monitor(tube, [path], rate=100, names=tube.axes)
    result = sttlfd.monitor(tube, [path, path + 0.2], rate=100, names=tube.axes)
    assert not result and [run["inside"] for run in result.runs] == [True, False]


def test_ones_own_plant_is_what_moves(controller):
    run = sttlfd.simulate(controller, plant=point_mass, ideal=True)
    dt = 1 / controller.rate
    assert run.inside
    np.testing.assert_allclose(run.velocity[1:], run.velocity[:-1] + dt * run.effort[:-1], atol=1e-14)
    stuck = sttlfd.simulate(controller, plant=lambda t, x, v, command, dt: (x, 0 * v))
    assert not stuck and not stuck.inside


def test_trials_take_turns_on_ones_own_plant(controller):
    times = []
    sttlfd.simulate(controller, plant=lambda t, *rest: times.append(t) or point_mass(t, *rest), trials=3)
    assert times == times[: len(times) // 3] * 3


@pytest.mark.parametrize(
    ("plant", "options", "error", "message"),
    [
        (lambda *_: 1 / 0, {}, ZeroDivisionError, "division"),
        (lambda t, x, *_: x, {}, sttlfd.InputError, "a pair"),
        (lambda t, x, *_: (x, [0]), {}, sttlfd.InputError, "velocity that plant returns"),
        (lambda t, x, *_: (x, x * np.nan), {}, sttlfd.InputError, "not finite"),
        (point_mass, {"payload": 1e-3}, sttlfd.InputError, "`payload` cannot act"),
    ],
)
def test_a_failing_plant_raises(controller, plant, options, error, message):
    with pytest.raises(error, match=message):
        sttlfd.simulate(controller, plant=plant, **options)


def test_long_work_tells_its_progress_lets_threads_run_and_stops_on_ctrl_c(controller):
    told, begun = [], threading.Event()
    presser = threading.Thread(target=lambda: begun.wait() and os.kill(os.getpid(), signal.SIGINT), daemon=True)
    presser.start()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sttlfd.simulate(controller, trials=10_000, hold=60, progress=lambda *now: told.append(now) or begun.set())
    finally:
        signal.signal(signal.SIGINT, before)
    assert told[-1][0] == "simulating" and 0 < told[-1][1] < 1
    assert sttlfd.simulate(controller).inside


def test_progress_goes_to_standard_error(controller, capsys, monkeypatch):
    monkeypatch.setattr(sys.modules["sttlfd._job"], "_QUIET_FOR", 0)
    monkeypatch.setattr(sys.modules["sttlfd._job"], "_LOOK_EVERY", 0.001)
    sttlfd.simulate(controller, trials=200, hold=20)
    assert "simulating: " in capsys.readouterr().err


def test_memory_stays_flat(arrays, tube, controller):
    def resident():
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    def work(rounds):
        for index in range(rounds):
            controller.step(1, [0, 0], np.zeros(2))
            tube.sample([0, 1])
            sttlfd.read(arrays[0], rate=100)[0].values.sum()
            if index % 50 == 0:
                copy.copy(controller)
                sttlfd.Monitor(sttlfd.learn(arrays, rate=100))
                with contextlib.suppress(sttlfd.InputError):
                    sttlfd.learn(arrays)

    work(2000)
    before = resident()
    work(10_000)
    assert resident() - before < 40 << 20
