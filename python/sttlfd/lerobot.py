"""Runs a controller on a LeRobot robot: `run(controller, robot)`, or from a shell, with LeRobot's own `--robot` options:

    python -m sttlfd.lerobot task.controller.json --robot.type=so101_follower --robot.port=/dev/ttyACM0 --robot.id=my_arm

This is not a certified safety function. Keep the robot's power switch at hand.
"""

import argparse
import contextlib
import dataclasses
import importlib
import pkgutil
import sys
from typing import Any

from ._commands import load
from ._controller import Controller
from ._errors import InputError
from ._lerobot_run import Outcome, run

__all__ = ["Outcome", "run"]

_GOOD, _NO, _BAD_INPUT, _INTERRUPTED = 0, 1, 2, 130


def _connect(words: list[str]) -> Any:  # noqa: ANN401
    """The robot of these `--robot` options, as `lerobot-replay` connects it."""
    try:
        import draccus
        from lerobot import robots
        from lerobot.utils.import_utils import register_third_party_plugins
    except ImportError as error:
        raise InputError(f"LeRobot cannot be imported ({error}). Install sttlfd into LeRobot's environment.") from error

    # A robot's module registers its type. One whose own dependencies are missing cannot be the one in use.
    for module in pkgutil.iter_modules(robots.__path__, "lerobot.robots."):
        with contextlib.suppress(ImportError):
            importlib.import_module(module.name)
    register_third_party_plugins()
    options = dataclasses.make_dataclass("Options", [("robot", robots.RobotConfig)])
    try:
        config = draccus.parse(config_class=options, args=words).robot
    except draccus.utils.DraccusException as error:
        raise InputError(f"{error} Give --robot.type, --robot.port and --robot.id, as for lerobot-replay.") from error

    # LeRobot lets the arm go limp when it disconnects, and an arm that was stopped in the air would fall.
    if not any("disable_torque_on_disconnect" in word for word in words):
        for arm in config, getattr(config, "left_arm_config", None), getattr(config, "right_arm_config", None):
            if arm is not None and hasattr(arm, "disable_torque_on_disconnect"):
                arm.disable_torque_on_disconnect = False

    # A motor that is missing is a RuntimeError, and a port that is missing an OSError.
    try:
        robot = robots.make_robot_from_config(config)
        robot.connect()
    except (ImportError, RuntimeError, ValueError) as error:
        raise InputError(f"LeRobot cannot connect the robot: {error}") from error
    return robot


def _main() -> int:
    parser = argparse.ArgumentParser(
        "python -m sttlfd.lerobot", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("controller", help="a controller from `stt tune`")
    parser.add_argument("--dry-run", action="store_true", help="check and plan, but send nothing")
    parser.add_argument("--slow", type=float, default=1.0, metavar="TIMES", help="take this many times as long")
    parser.add_argument("--force", action="store_true", help="run in spite of objections")
    options, words = parser.parse_known_args()
    try:
        if unknown := [word for word in words if word.startswith("-") and not word.startswith("--robot.")]:
            raise InputError(f"There is no option {unknown[0]}. See --help.")
        controller = load(options.controller)
        if not isinstance(controller, Controller):
            raise InputError(f"{options.controller} is a tube. Make a controller of it with `stt tune`.")
        robot = _connect(words)
        try:
            outcome = run(controller, robot, dry_run=options.dry_run, slow=options.slow, force=options.force)
            print(outcome)
        finally:
            # A robot that has gone silent cannot be disconnected, and the cause is already told.
            with contextlib.suppress(OSError, RuntimeError):
                robot.disconnect()
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    if outcome.interrupted:
        return _INTERRUPTED
    return _GOOD if outcome else _NO


if __name__ == "__main__":
    sys.exit(_main())
