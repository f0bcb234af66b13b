"""What `python -m sttlfd.lerobot` uses of `lerobot.robots`. The robot leaves its log in stand-in.json."""

import json
import time
from dataclasses import dataclass
from pathlib import Path

import so101


@dataclass
class RobotConfig:
    type: str
    port: str
    id: str
    use_degrees: bool = True
    disable_torque_on_disconnect: bool = True


class Connected(so101.Follower):
    def __init__(self, config):
        super().__init__(so101.Clock(), config.use_degrees)
        self.config = config
        self.is_connected = False

    def connect(self):
        if self.config.port == "unpowered":
            raise RuntimeError("FeetechMotorsBus motor check failed on port 'unpowered'")
        self.is_connected = True
        time.monotonic = self.clock.monotonic
        time.sleep = self.clock.sleep

    def disconnect(self):
        Path("stand-in.json").write_text(json.dumps({"log": self.log, "limp": self.config.disable_torque_on_disconnect}))


def make_robot_from_config(config):
    return Connected(config)
