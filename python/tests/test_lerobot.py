"""From a LeRobot data set to a run, on the stand-in of tests/peers/python. Runs are judged by the stand-in's true joints."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import sttlfd
from sttlfd import _lerobot_run, lerobot

PEERS = Path(__file__).resolve().parents[2] / "tests/peers/python"
sys.path.insert(0, str(PEERS))
import so101  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::sttlfd.SttWarning")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lerobot")
    so101.record(folder / "degrees")
    so101.record(folder / "percent", use_degrees=False)
    (folder / "arm.json").write_text(json.dumps(so101.calibration()))
    (folder / "so101.urdf").write_text(so101.urdf())
    return folder


@pytest.fixture(scope="module")
def tuned(files):
    return {unit: sttlfd.tune(sttlfd.learn(files / unit), robot=files / "so101.urdf") for unit in ("degrees", "percent")}


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(_lerobot_run, "time", made := so101.Clock())
    return made


def joints_of(folder, **options):
    return np.concatenate([one.values[:, :5] for one in sttlfd.read(folder, **options)])


def true_joints(episodes=6):
    return np.radians(np.concatenate([so101.episode(number, True)[0][:, :5] for number in range(episodes)]))


def tube_error(tube, log):
    """In half-widths. The tube ended half a second before the run did, and this is the better of the two nearest periods."""
    true = np.array(log)[:, :5]
    errors = []
    for hold in 0.5, 0.5 + 1 / so101.FPS:
        times = tube.duration + hold - np.arange(len(true))[::-1] / so101.FPS
        center, half_width = tube.sample(times[times >= 0])
        errors.append(np.abs((true[times >= 0] - center) / half_width).max())
    return min(errors)


def test_the_commands_of_the_manual_lead_to_a_run_that_squeezes(checkout, tmp_path):
    so101.record(tmp_path / "pick")
    (tmp_path / "so101_new_calib.urdf").write_text(so101.urdf())
    script = re.search(r"```sh\n(stt learn.*?)```", (checkout / "docs/lerobot.md").read_text(), re.S)[1]
    paths = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "PYTHONPATH": str(PEERS)}
    environment = os.environ | paths | {"DATASET": "pick", "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Finished inside the tube" in done.stdout
    robot = json.loads((tmp_path / "stand-in.json").read_text())
    assert len(robot["log"]) > 3 * 9 * so101.FPS
    assert max(row[5] for row in robot["log"]) == pytest.approx(22, abs=1)
    assert not robot["limp"]


@pytest.mark.parametrize("recorded", ["degrees", "percent"])
@pytest.mark.parametrize("use_degrees", [True, False])
def test_a_run_is_inside_whatever_unit_the_robot_has_now(tuned, clock, recorded, use_degrees):
    robot = so101.Follower(clock, use_degrees, start=[20, -60, 60, 40, -30])
    outcome = lerobot.run(tuned[recorded], robot)
    assert outcome.inside, outcome
    assert outcome.lead_in > 0.5
    assert tube_error(tuned[recorded].tube, robot.log) < 1

    # The leader closed to 8 %, and the jaw stalled at 30 %.
    assert max(row[5] for row in robot.log) == pytest.approx(22, abs=1)


def test_a_robot_without_a_motor_bus_gets_the_units_of_its_recordings(tuned, clock):
    robot = so101.Follower(clock, use_degrees=False)
    del robot.bus
    assert lerobot.run(tuned["percent"], robot).inside
    assert tube_error(tuned["percent"].tube, robot.log) < 1


@pytest.mark.parametrize("unit", ["degrees", "percent"])
def test_the_unit_is_read_from_the_ticks(files, unit):
    assert joints_of(files / unit) == pytest.approx(true_joints(), abs=so101.RADIANS_PER_TICK + 1e-6)
    assert joints_of(files / unit, degrees=True) == pytest.approx(joints_of(files / unit))
    assert joints_of(files / unit, calibration=files / "arm.json") == pytest.approx(joints_of(files / unit))


def test_the_robots_type_alone_does_not_give_the_unit(files, tmp_path):
    noise = np.random.default_rng(1)
    so101.record(tmp_path / "smoothed", False, 3, change=lambda states: 0.99 * states + noise.normal(0, 0.01, states.shape))
    with pytest.raises(sttlfd.InputError, match="does not show the unit.*degrees.*calibration"):
        sttlfd.learn(tmp_path / "smoothed")
    assert not any("degrees" in command for command in sttlfd.inspect(tmp_path / "smoothed").commands)
    assert joints_of(tmp_path / "smoothed", calibration=files / "arm.json") == pytest.approx(0.99 * true_joints(3), abs=0.003)
    assert sttlfd.learn(tmp_path / "smoothed", degrees=True).sample_channels(0)[0] == pytest.approx(1, abs=0.5)


def test_another_arms_calibration_is_refused(files, tmp_path):
    leader = so101.calibration()
    leader["elbow_flex"]["range_max"] += 31
    (tmp_path / "leader.json").write_text(json.dumps(leader))
    with pytest.raises(sttlfd.InputError, match="elbow_flex.*2219 ticks.*2250"):
        sttlfd.learn(files / "percent", calibration=tmp_path / "leader.json")
    with pytest.raises(sttlfd.InputError, match="LeRobot calibration"):
        sttlfd.learn(files / "percent", calibration=files / "percent/meta/info.json")


def test_a_joint_that_rests_in_one_episode_gets_its_unit_from_the_others(tmp_path):
    def rest_the_first(states):
        if states is so101.episode(0, False)[0]:
            states = np.column_stack([states[:, :3], np.full(len(states), states[0, 3]), states[:, 4:]])
        return states

    so101.record(tmp_path / "set", False, 2, change=rest_the_first)
    assert joints_of(tmp_path / "set")[0] == pytest.approx(true_joints()[0], abs=0.002)


def test_the_data_set_gives_the_kind_of_command_the_rate_and_the_lag(tuned):
    controller = tuned["degrees"]
    assert (controller.command, controller.rate, controller.channels) == ("position", 30, ("gripper.pos",))
    lag = json.loads(controller._file)["tube"]["recording"]["arm"]["lag"]
    assert lag == pytest.approx(so101.DELAY + so101.LAG + 0.5 / so101.FPS, abs=0.01)


def test_an_arm_may_rest_on_itself_and_on_its_stops_also_in_a_joined_job(tuned, files, clock, tmp_path):
    sttlfd.join(tuned["degrees"].tube, tuned["percent"].tube).save(tmp_path / "job.json")
    with pytest.warns(sttlfd.SttWarning, match="resting on itself.*'elbow_flex_link' and 'shoulder_pan_link'.$"):
        job = sttlfd.tune(tmp_path / "job.json", robot=files / "so101.urdf")
    assert lerobot.run(job, so101.Follower(clock)).inside
    assert "Elsewhere they were judged" in " ".join(sttlfd.check(tuned["degrees"], no_remedies=True).scope)


def test_a_contact_that_was_not_recorded_is_a_hit(files, tmp_path):
    def in_the_air(states):
        return np.maximum(states, [-180, -60, -180, -180, -180, 0])

    so101.record(tmp_path / "set", episodes=3, change=in_the_air)
    tube = sttlfd.learn(tmp_path / "set", degrees=True)
    folded = sttlfd.adapt(tube, goal=np.radians([0, -99, 90, 70, 0]))
    hit = sttlfd.simulate(folded, robot=files / "so101.urdf").hit
    assert (hit["link"], hit["obstacle"]) == ("elbow_flex_link", "shoulder_pan_link")


def test_a_bases_velocities_are_no_axes(tmp_path, monkeypatch):
    arm = so101.episode(0, False)
    monkeypatch.setattr(so101, "KEYS", [*("arm_" + key for key in so101.KEYS), "x.vel"])
    monkeypatch.setattr(so101, "episode", lambda *_: [np.column_stack([part, np.full(len(part), 0.1)]) for part in arm])
    so101.record(tmp_path / "set", episodes=1, robot_type="lekiwi_client")
    with pytest.warns(sttlfd.SttWarning, match="base was driven too .x.vel"):
        assert sttlfd.read(tmp_path / "set")[0].axes == tuple(so101.KEYS[:6])
    assert sttlfd.read(tmp_path / "set", columns="x.vel")[0].values[0] == pytest.approx([0.1])


def test_the_episodes_are_monitored_in_the_tubes_units(files):
    tube = sttlfd.learn(files / "degrees", lambda_=4)
    assert sttlfd.monitor(tube, files / "percent", align=True).ok


def test_a_tube_keeps_scale_and_offset_through_a_change_and_a_file(arrays, tmp_path):
    ticks = [1000 * array + 2048 for array in arrays]
    tube = sttlfd.learn(ticks, rate=100, names=["a", "b"], scale=0.001, offset=-2.048)
    sttlfd.adapt(tube, goal=[1.05, 0]).save(tmp_path / "moved.json")
    assert sttlfd.load(tmp_path / "moved.json").recorded_unit("b") == (0.001, -2.048)
    assert sttlfd.learn(arrays, rate=100, names=["a", "b"]).recorded_unit("a") == (1, 0)


def test_a_dry_run_and_a_refused_run_send_nothing(tuned, clock):
    robot = so101.Follower(clock, start=[40, *so101.REST[1:]])
    ready = lerobot.run(tuned["degrees"], robot, dry_run=True)
    assert ready
    assert "shoulder_pan.pos, at 0.69" in str(ready)

    observe = robot.get_observation
    robot.get_observation = lambda: clock.sleep(0.06) or observe()
    refused = lerobot.run(tuned["degrees"], robot)
    assert (refused.ending, bool(refused)) == ("refused", False)
    assert "without its cameras" in str(refused)
    assert robot.log == []


@pytest.mark.parametrize("use_degrees", [True, False])
def test_a_tube_beyond_the_calibrated_range_is_refused(tuned, clock, use_degrees):
    """The tube turns the base by 30 degrees, and the servo would stop at 20."""
    robot = so101.Follower(clock, use_degrees)
    robot.bus.calibration["shoulder_pan"].range_max = so101.LOW[0] + round(40 * 4095 / 360)
    (objection,) = lerobot.run(tuned["degrees"], robot).objections
    assert re.search(r"shoulder_pan.pos .* from -0.349 to 0.349 rad. Calibrate", objection)
    assert robot.log == []


def test_an_arm_that_its_joint_limits_would_make_leap_is_refused(tuned, clock):
    """An OpenArm whose side is not set cuts every command to 5 degrees."""
    robot = so101.Follower(clock)
    robot.config = SimpleNamespace(joint_limits={"elbow_flex": (-5.0, 5.0)})
    assert re.search("elbow_flex.pos stands at 1.7 rad, and would leap.*joint_limits", str(lerobot.run(tuned["degrees"], robot)))
    assert robot.log == []


def test_the_lead_in_of_a_cycle_does_not_count_its_repeats(clock):
    turn = np.linspace(0, 8 * np.pi, 480)
    tube = sttlfd.learn([np.radians(10) * np.column_stack([np.sin(turn), np.cos(turn)])], rate=30, periodic=True,
                        names=["shoulder_pan", "wrist_roll"], min_width=0.03)  # fmt: skip
    servo = {"command": "position", "control_rate": 30, "inertia": 0.03, "effort_limit": 3, "speed_limit": 4}
    once, thrice, ever = (
        lerobot.run(sttlfd.tune(tube, cycles=cycles, **servo), so101.Follower(clock), dry_run=True) for cycles in (1, 3, 0)
    )
    assert 0 < once.lead_in == thrice.lead_in == ever.lead_in < tube.duration


def test_a_robot_that_cannot_be_connected_is_bad_input(tuned, tmp_path, monkeypatch, capsys):
    tuned["degrees"].save(tmp_path / "c.json")
    monkeypatch.setattr(sys, "argv", ["", f"{tmp_path}/c.json", "--robot.type=so101", "--robot.port=unpowered", "--robot.id=a"])
    assert lerobot._main() == 2
    assert "motor check failed" in capsys.readouterr().err


def test_another_robot_and_another_kind_of_command_are_refused(tuned, files, clock):
    robot = so101.Follower(clock)
    with pytest.raises(sttlfd.InputError, match="takes positions"):
        lerobot.run(sttlfd.tune(tuned["degrees"].tube, robot=files / "so101.urdf", command="velocity"), robot)
    robot.action_features = {f"joint_{number}.pos": float for number in range(6)}
    with pytest.raises(sttlfd.InputError, match="drives shoulder_pan.pos, but this robot takes joint_0.pos"):
        lerobot.run(tuned["degrees"], robot)
    assert robot.log == []


def silent(robot):
    raise ConnectionError("Failed to sync read 'Present_Position'")


@pytest.mark.parametrize(
    ("observe", "cause"),
    [
        (silent, "went silent .Failed to sync read"),
        (lambda robot: robot.clock.sleep(1) or robot.last, "no state for 1 s"),
        (lambda robot: {"left_" + key: value for key, value in robot.last.items()}, "answered without shoulder_pan.pos"),
        (lambda robot: robot.last | {"elbow_flex.pos": float("nan")}, "not finite"),
        (lambda robot: robot.last, "did not follow.*old states"),
    ],
)
def test_a_fault_of_the_robot_stops_the_run_with_its_cause(tuned, clock, observe, cause):
    class Failing(so101.Follower):
        def get_observation(self):
            if len(self.log) >= 30:
                return observe(self)
            self.last = super().get_observation()
            return self.last

    robot = Failing(clock)
    outcome = lerobot.run(tuned["degrees"], robot)
    assert outcome.ending == "stopped"
    assert re.search(cause, outcome.cause)
    assert len(robot.log) < 90


def test_a_clock_that_waits_does_not_wait_for_ever_for_a_robot_without_torque(tuned, files, clock):
    robot = so101.Follower(clock)
    robot.has_torque = False
    outcome = lerobot.run(sttlfd.tune(tuned["degrees"].tube, robot=files / "so101.urdf", wait=True), robot)
    assert (outcome.ending, outcome.interrupted) == ("stopped", False)
    assert "has not moved at all" in outcome.cause
    assert len(robot.log) < 5 * so101.FPS


def test_a_robot_that_cuts_its_commands_short_is_named(tuned, clock):
    assert "max_relative_target" in lerobot.run(tuned["degrees"], so101.Follower(clock, max_relative_target=1.0)).cause


def test_ctrl_c_brakes_and_keeps_the_grip(tuned, clock):
    robot = so101.Follower(clock)
    handler = signal.getsignal(signal.SIGINT)
    outcome = lerobot.run(
        tuned["degrees"], robot, each_step=lambda _: len(robot.log) == 150 and signal.raise_signal(signal.SIGINT)
    )
    assert (outcome.ending, outcome.interrupted) == ("stopped", True)
    speed = np.abs(np.diff(robot.log, axis=0))[:, :5].max(axis=1) * so101.FPS
    assert speed[149] > 0.2
    assert speed[-1] < 0.06
    assert robot.log[-1][5] > 20
    assert signal.getsignal(signal.SIGINT) is handler
