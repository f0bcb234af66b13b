"""`record` and `run`, against the simulated robot of `stt simulate --ros2`."""

import ctypes.util
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sttlfd

LOOPBACK_ONLY = 'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && exec "$@"'


@pytest.fixture
def apart():
    """The words that start a program in a network with loopback only, so that no robot can hear it."""
    words = ["unshare", "--net", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    if not (shutil.which("unshare") and shutil.which("ip")) or subprocess.run([*words, "true"]).returncode:
        pytest.skip("Needs unshare, ip, and the right to make a network namespace.")
    if ctypes.util.find_library("ddsc") is None:
        pytest.skip("Needs Cyclone DDS; install cyclonedds-dev.")
    return [*words, "sh", "-c", LOOPBACK_ONLY, "sh"]


def test_a_base_is_recorded_driven_and_stopped_by_ctrl_c(apart, tmp_path, lenient):
    ease = (1 - np.cos(np.linspace(0, np.pi, 150)))[:, None] / 2
    tube = sttlfd.learn([ease * [0.2, 0.1]], rate=100, names=["x", "y"], min_width=0.05)
    base = {"robot": "omni", "command": "velocity", "speed_limit": 2, "effort_limit": 4}
    sttlfd.tune(tube, **base, control_rate=50).save(tmp_path / "base.controller.json")
    plain = {name: value for name, value in os.environ.items() if not name.startswith(("ROS_", "CYCLONEDDS_"))}

    job = [*apart, sys.executable, Path(__file__).with_name("ros2_job.py")]
    done = subprocess.run(job, cwd=tmp_path, env=plain, capture_output=True, text=True, timeout=180)

    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["driven"]["ending"] == "finished" and found["driven"]["inside"], done.stdout + done.stderr
    assert found["recorded"] and found["interrupted"], done.stdout + done.stderr
    np.testing.assert_allclose(found["recorded_end"], [0.2, 0.1], atol=0.05)
    assert np.loadtxt(tmp_path / "stopped.csv", delimiter=",", skiprows=1)[-1, 2] == sttlfd.Status.STOPPED
