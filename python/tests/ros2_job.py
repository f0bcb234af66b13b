"""Records a simulated base over ROS 2, and drives it. test_ros2.py starts this in a network and a folder of its own."""

import contextlib
import json
import os
import signal
import subprocess
import warnings
from pathlib import Path

import sttlfd

PROGRAM = Path(sttlfd.__file__).with_name("stt")


@contextlib.contextmanager
def robot(*options):
    words = [PROGRAM, "simulate", "base.controller.json", "--ros2", *options]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as played:
        try:
            yield
        finally:
            played.terminate()


def is_interrupted():
    """Whether a slow run raises when Ctrl-C is pressed, once the robot moves."""
    presses = [signal.SIGINT]

    def press(work, share):
        if work == "running" and share > 0.03 and presses:
            os.kill(os.getpid(), presses.pop())

    try:
        sttlfd.run(controller, timeout=30, slow=20, log="stopped.csv", progress=press)
    except KeyboardInterrupt:
        return True
    return False


warnings.simplefilter("ignore", sttlfd.SttWarning)
signal.signal(signal.SIGINT, signal.default_int_handler)
controller = sttlfd.load("base.controller.json")
found = {}
with robot("--demonstrate", "1"):
    recorded = sttlfd.record(output="demos", silence=3)
    found["recorded"] = bool(recorded)
    found["recorded_end"] = sttlfd.read("demos")[0].values[-1, :2].tolist()
with robot():
    driven = sttlfd.run(controller, timeout=30)
    found["driven"] = driven.json
with robot():
    found["interrupted"] = is_interrupted()
print(json.dumps(found))
