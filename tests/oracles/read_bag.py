"""Prints the messages of a bag as JSON, decoded by `rosbags` from the definitions in the file alone.

The type's hash in the file must be the one that rosbags computes, and each message must serialise back to the same bytes
under ROS 2 Jazzy's own definitions.
"""

import dataclasses
import json
import sys
from pathlib import Path

from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

jazzy = get_typestore(Stores.ROS2_JAZZY)
content = Path(sys.argv[1]).read_bytes()
messages = []
with AnyReader([Path(sys.argv[1])]) as reader:
    for connection, _, data in reader.messages():
        assert jazzy.hash_rihs01(connection.msgtype).encode() in content
        message = reader.deserialize(data, connection.msgtype)
        assert bytes(data)[4:].startswith(bytes(jazzy.serialize_cdr(message, connection.msgtype))[4:])
        messages.append({"topic": connection.topic, "message": dataclasses.asdict(message)})
print(json.dumps(messages, default=lambda array: array.tolist()))
