"""What `python -m sttlfd.lerobot` uses of draccus, LeRobot's parser of options."""

import dataclasses
from types import SimpleNamespace

utils = SimpleNamespace(DraccusException=TypeError)


def parse(config_class, args):
    given = dict(word.removeprefix("--robot.").split("=") for word in args)
    values = {name: {"true": True, "false": False}.get(value, value) for name, value in given.items()}
    return config_class(dataclasses.fields(config_class)[0].type(**values))
