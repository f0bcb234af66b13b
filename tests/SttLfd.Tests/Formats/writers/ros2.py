"""Writes the motion as rosbag2 does, in CDR, MCAP and SQLite, from their specifications and with none of the product's code."""

import math
import os
import shutil
import sqlite3
import struct
import sys
import zlib

import pyarrow as pa
from motion import JOINTS, STEP_NS, Cases, nanoseconds, rows

JOINT_STATE = "sensor_msgs/msg/JointState"
CUSTOM = f"""bool ok true
Nothing nothing
string<=8 label "a=b"
int64 COUNT=3
float64[<=3] q
builtin_interfaces/Time stamp
{"=" * 80}
MSG: maker/Nothing
"""
# As rosidl writes it, with the lines that rosbag2 puts before each file.
IDL = f"""{"=" * 80}
IDL: maker/msg/State
// generated from rosidl_adapter/resource/msg.idl.em
#include "builtin_interfaces/msg/Time.idl"
module maker {{
  module msg {{
    typedef double double__3[3];
    module State_Constants {{
      const string WORD = "a; b }}";
    }};
    @verbatim (language="comment", text=
      "Joints (in rad); see \\"the manual\\"." "\\n" "{{")
    struct State {{
      @default (value=TRUE)
      boolean ok;
      wstring<8> label; /* wide */
      sequence<string<4>, 2> words;
      unsigned short low, high;
      double__3 q;
      builtin_interfaces::msg::Time stamp;
    }};
  }};
}};
"""


class Cdr:
    def __init__(self, order="<", widest=8):
        self.order, self.widest, self.body = order, widest, b""

    def put(self, code, *values):
        if values:
            self.body += bytes(-len(self.body) % min(struct.calcsize(code), self.widest)) + struct.pack(
                f"{self.order}{len(values)}{code}", *values
            )
        return self

    def text(self, word):
        return self.put("I", len(word) + 1).put("B", *word.encode(), 0)

    def texts(self, words):
        self.put("I", len(words))
        for word in words:
            self.text(word)
        return self

    def header(self, stamp, frame="base"):
        return self.put("i", stamp // 10**9).put("I", stamp % 10**9).text(frame)

    def numbers(self, values):
        return self.put("I", len(values)).put("d", *values)

    def done(self):
        return bytes([0, (self.order == "<") + (6 if self.widest == 4 else 0), 0, 0]) + self.body + bytes(-len(self.body) % 4)


def joint_state(stamp, names, positions, order="<"):
    return Cdr(order).header(stamp).texts(names).numbers(positions).numbers([]).numbers([]).done()


def joints(order="<"):
    return [
        (1, stamp + index, joint_state(stamp, JOINTS[:: -1 if index % 2 else 1], row[:: -1 if index % 2 else 1], order))
        for index, (stamp, row) in enumerate(zip(nanoseconds(), rows(), strict=True))
    ]


def sized(data):
    return struct.pack("<I", len(data)) + data


def record(kind, data):
    return struct.pack("<BQ", kind, len(data)) + data


def write_mcap(path, topics, messages, packing="zstd", summary=True, chunk_size=1500):
    """Topics are (name, type, definition), from 1; messages are (topic, time, bytes). A packing of None means no chunks."""
    magic = b"\x89MCAP0\r\n"
    declared = b"".join(
        record(
            3,
            struct.pack("<H", n) + sized(kind.encode()) + sized(b"ros2idl" if text is IDL else b"ros2msg") + sized(text.encode()),
        )
        for n, (_, kind, text) in enumerate(topics, 1)
    )
    declared += b"".join(
        record(4, struct.pack("<HH", n, n) + sized(name.encode()) + sized(b"cdr") + sized(b""))
        for n, (name, _, _) in enumerate(topics, 1)
    )
    counts, times, index, crc = {}, [], [], 0
    with open(path, "wb") as file:

        def put(data):
            nonlocal crc
            crc = zlib.crc32(data, crc)
            file.write(data)

        def flush(chunk, held):
            if packing is None:
                return put(chunk)
            packed = pa.Codec(packing).compress(chunk, asbytes=True) if packing else chunk
            index.append(
                record(8, struct.pack("<4Q", 0, 0, file.tell(), 0) + sized(b"".join(struct.pack("<HQ", n, 0) for n in held)))
            )
            put(
                record(
                    6,
                    struct.pack("<3QI", 0, 0, len(chunk), zlib.crc32(chunk))
                    + sized(packing.encode())
                    + struct.pack("<Q", len(packed))
                    + packed,
                )
            )

        put(magic + record(1, sized(b"ros2") + sized(b"")) + record(0x80, b"private"))
        chunk, held = bytearray(declared), set()
        for topic, time, data in messages:
            chunk += record(5, struct.pack("<HIQQ", topic, 0, time, time) + data)
            held.add(topic)
            counts[topic] = counts.get(topic, 0) + 1
            times = [min(times + [time]), max(times + [time])]
            if len(chunk) > chunk_size:
                flush(bytes(chunk), held)
                chunk, held = bytearray(), set()
        flush(bytes(chunk), held)
        put(record(0x0F, struct.pack("<I", crc)))
        start, tail = file.tell(), b""
        if summary:
            tail = (
                declared
                + b"".join(index)
                + record(
                    0x0B,
                    struct.pack("<QH4I2Q", sum(counts.values()), 0, 0, 0, 0, 0, *times)
                    + sized(b"".join(struct.pack("<HQ", *pair) for pair in counts.items())),
                )
            )
        tail += struct.pack("<BQQQ", 2, 20, start if summary else 0, 0)
        file.write(tail + struct.pack("<I", zlib.crc32(tail)) + magic)


def write_db3(path, topics, messages, close=True):
    database = sqlite3.connect(path)
    database.execute("PRAGMA journal_mode = " + ("MEMORY" if close else "WAL"))
    database.execute("CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT)")
    database.execute("CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB)")
    if any(text for _, _, text in topics):
        database.execute("CREATE TABLE message_definitions(topic_type TEXT, encoding TEXT, encoded_message_definition TEXT)")
        database.executemany("INSERT INTO message_definitions VALUES (?, 'ros2msg', ?)", [topic[1:] for topic in topics])
    database.executemany("INSERT INTO topics VALUES (NULL, ?, ?, 'cdr')", [topic[:2] for topic in topics])
    database.executemany("INSERT INTO messages VALUES (NULL, ?, ?, ?)", messages)
    database.commit()
    return database.close() if close else database


def write_publishers(add):
    """An arm and a gripper share a topic. The gripper sends just before every tenth sample, and closes at the fortieth."""
    topics, stamps = [("/joint_states", JOINT_STATE, "")], nanoseconds()
    closing = [[[*row, 0.04 if index < 40 else 0] for index, row in enumerate(rows())]]

    def gripper(clock, topic=1):
        return [(topic, s - 9, joint_state(clock(s - 9), ["finger"], [0.04 if s < stamps[40] else 0])) for s in stamps[::10]]

    def write(name, messages, options="--columns a1,a2,a3,finger", **expected):
        more = [("/hand", JOINT_STATE, "")] if "/hand" in options else []
        write_db3(add(f"{name}.db3", options, **expected), topics + more, sorted(messages, key=lambda each: each[1]))

    clocks = {"uptime": lambda s: s - stamps[0] + 3 * 10**9, "ahead": lambda s: s + 6 * 10**8, "behind": lambda s: s - 10**11}
    write("takes-turns", joints() + gripper(lambda s: s), values=closing, warns="finger came in messages of their own")
    write("unstamped-gripper", joints() + gripper(lambda s: 0), values=closing, warns="messages of their own")
    for name, clock in clocks.items():
        write(f"gripper-{name}", joints() + gripper(clock), values=closing, warns="another clock", within=1e-6)
        write(f"arm-alone-{name}", joints() + gripper(clock), "--columns a1,a2,a3", within=1e-6)
        joined = "--signal /joint_states --signal /hand"
        write(f"hand-{name}", joints() + gripper(clock, 2), joined, values=closing, warns="another clock")
        mixed = [(1, s, joint_state(clock(s) if at % 4 == 1 else s, JOINTS, rows()[at])) for at, s in enumerate(stamps)]
        if name != "ahead":
            write(f"two-clocks-{name}", mixed, "", warns="more than one clock")

    # A second arm moves steadily, and sends half way between the first one's samples.
    other = [
        (1, s, joint_state(s, ["b"], [at - 0.5])) for at, s in enumerate(range(stamps[0] - 10**7, stamps[-1] + 10**8, STEP_NS))
    ]
    ramp = [[[*row, index] for index, row in enumerate(rows())]]
    write("two-arms", joints() + other, "--columns a1,a2,a3,b", values=ramp, warns="b came in", within=1e-6)
    lamp = [(2, s, joint_state(s, ["lamp"], [1])) for s in stamps]
    write(
        "shared-and-joined",
        joints() + gripper(lambda s: s) + lamp,
        "--signal /joint_states --signal /hand --columns a1,a2,a3,finger,lamp",
        values=[[[*row, 1] for row in closing[0]]],
        warns="messages of their own",
    )


def write_interfaces(add):
    """ros2_control lists joints and interfaces in the order of a hash table, and its sensors among them."""
    topics = [("/dynamic_joint_states", "control_msgs/msg/DynamicJointState", ""), ("/joint_states", JOINT_STATE, "")]
    messages = []
    for index, (stamp, row) in enumerate(zip(nanoseconds(), rows(), strict=True)):
        states = [
            (name, [("velocity", -value), ("position", value), ("effort", 9)]) for name, value in zip(JOINTS, row, strict=True)
        ]
        states.insert(1, ("sensor", [(f"force.{axis}", value) for axis, value in zip("xyz", row, strict=True)]))
        states = states[index % 4 :] + states[: index % 4]
        message = Cdr().header(stamp).texts([name for name, _ in states]).put("I", len(states))
        for _, pairs in states:
            pairs = pairs[index % 3 :] + pairs[: index % 3]
            message.texts([name for name, _ in pairs]).numbers([value for _, value in pairs])
        messages.append((1, stamp, message.done()))

    def write(name, interface, **expected):
        write_db3(add(f"{name}.db3", interface and f"--signal /dynamic_joint_states/{interface}", **expected), topics, messages)

    write("interfaces", "", axes=JOINTS)
    write("interface-speeds", "velocity", axes=JOINTS, values=[[[-value for value in row] for row in rows()]])
    write("interface-sensor", "force.*", axes=[f"sensor.force.{axis}" for axis in "xyz"])
    write("interface-unknown", "current", refused="/dynamic_joint_states/effort")
    write_db3(add("both-joint-topics.db3", axes=JOINTS), topics, messages[:9] + [(2, *rest) for _, *rest in joints()])


def main(folder):
    cases = Cases(folder)
    add = cases.add
    topics = [("/joint_states", JOINT_STATE, ""), ("/silent", JOINT_STATE, "")]
    for packing in (None, "", "zstd", "lz4"):
        for summary in (True, False):
            write_mcap(add(f"{packing}-{summary}.mcap", axes=JOINTS), topics, joints(), packing, summary)

    wide = "bool ok\nwstring<=8 label\nstring[] words\nuint16 low\nuint16 high\nfloat64[3] q\nbuiltin_interfaces/Time stamp"
    for name, definition in ("idl", IDL), ("wstring", wide):
        messages = []
        for s, row in zip(nanoseconds(), rows(), strict=True):
            label = [*map(ord, "λambda"[: s % 7])]
            start = Cdr().put("B", 1).put("I", len(label), *label).texts(["ab"]).put("H", 1, 2)
            messages.append((1, 7, start.put("d", *row).put("i", s // 10**9).put("I", s % 10**9).done()))
        write_mcap(add(f"{name}.mcap", "--signal /state/q"), [("/state", "maker/msg/State", definition)], messages)

    zstd = pa.Codec("zstd")
    for ending, write in (("mcap", write_mcap), ("db3", write_db3)):
        write(add(f"big-endian.{ending}", axes=JOINTS), topics, joints(">"))
        write(add(f"silent.{ending}", "--signal /silent", refused="no messages"), topics, joints())
        write(
            add(f"packed-messages.{ending}"), topics, [(n, time, zstd.compress(data, asbytes=True)) for n, time, data in joints()]
        )
        write(
            add(f"undefined.{ending}", "--signal /state", refused="does not define"),
            [("/state", "maker/msg/State", "")],
            joints(),
        )
        for widest in (8, 4):
            write(
                add(f"custom-{widest}.{ending}", "--signal /state/q"),
                [("/state", "maker/msg/State", CUSTOM)],
                [
                    (
                        1,
                        7,
                        Cdr(widest=widest)
                        .put("B", 1, 0)
                        .text("label"[: s % 5])
                        .numbers(row)
                        .put("i", s // 10**9)
                        .put("I", s % 10**9)
                        .done(),
                    )
                    for s, row in zip(nanoseconds(), rows(), strict=True)
                ],
            )
        for kind, child, after in [
            ("geometry_msgs/msg/PoseStamped", False, 0),
            ("geometry_msgs/msg/PoseWithCovarianceStamped", False, 36),
            ("geometry_msgs/msg/TransformStamped", True, 0),
            ("nav_msgs/msg/Odometry", True, 78),
        ]:
            write(
                add(
                    f"{kind.split('/')[-1]}.{ending}",
                    warns="--frame base",
                    axes=["x", "y", "z", "qx", "qy", "qz", "qw"],
                    values=[[[*row, 0.1, 0.7, 0.5, -0.5] for row in rows()]],
                ),
                [("/pose", kind, "")],
                [
                    (
                        1,
                        s,
                        (Cdr().header(s).text("tool") if child else Cdr().header(s))
                        .put("d", *row, 0.1, 0.7, 0.5, -0.5, *[9] * after)
                        .done(),
                    )
                    for s, row in zip(nanoseconds(), rows(), strict=True)
                ],
            )
        for style in ("described", "bare", "packed"):
            bag = add(f"{style}-{ending}", axes=JOINTS, warns="split" if style == "bare" else None)
            os.mkdir(bag)
            names = [f"arm_{part}.{ending}" for part in range(12)]
            for part, name in enumerate(names):
                write(f"{bag}/{name}", topics, joints()[part * 7 : part * 7 + 7])
                if style == "packed":
                    with open(f"{bag}/{name}", "rb") as plain, open(f"{bag}/{name}.zstd", "wb") as packed:
                        packed.write(zstd.compress(plain.read(), asbytes=True))
                    os.remove(f"{bag}/{name}")
            if style != "bare":
                with open(f"{bag}/metadata.yaml", "w") as file:
                    file.write(
                        "rosbag2_bagfile_information:\n  relative_file_paths:\n"
                        + "".join(f"    - {name}{'.zstd' * (style == 'packed')}\n" for name in names)
                    )

    def two_robots(name, options="", **expected):
        messages = [
            (1, stamp, Cdr().header(stamp, f"/{robot}/odom").text(f"{robot}/base").put("d", *place, 0, 0, 0, 1).done())
            for stamp, row in zip(nanoseconds(), rows(), strict=True)
            for robot, place in (("left", row), ("right", [9, 9, 9]))
        ]
        write_db3(add(name, options, **expected), [("/pose", "geometry_msgs/msg/TransformStamped", "")], messages)

    two_robots("two-frames.db3", refused="/pose/right/odom:right/base")
    two_robots(
        "one-of-two-frames.db3",
        "--signal /pose/left/odom:left/base",
        warns="--frame left/odom",
        values=[[[*row, 0, 0, 0, 1] for row in rows()]],
    )
    two_robots("none-of-two-frames.db3", "--signal /pose/map:", refused="/pose/left/odom:left/base")

    def join(name, sent, expected, warns=None):
        """A second topic has the values in `sent` at those samples of the first."""
        stamps = nanoseconds()
        write_db3(
            add(
                f"{name}.db3",
                "--signal /joint_states --signal /hand",
                warns=warns,
                values=[[[*row, expected(index)] for index, row in enumerate(rows())]],
            ),
            [topics[0], ("/hand", JOINT_STATE, "")],
            joints() + [(2, stamps[at], joint_state(stamps[at], ["wrist"], [value])) for at, value in sent.items()],
        )

    write_publishers(add)
    write_interfaces(add)

    def turning(index):
        return math.remainder(3 + index / 100, math.tau)

    join("stops", dict.fromkeys(range(0, 40, 2), 1) | {39: 1}, lambda at: 1 if at < 50 else None, "0.6 s")
    join("drops-out", dict.fromkeys([*range(20), *range(60, 80)], 1), lambda at: None if 20 <= at < 60 else 1, "0.8 s")
    join("on-change", {0: 0, 30: 1, 55: 0.5}, lambda at: 0 if at < 30 else 1 if at < 55 else 0.5, "held")
    closing = {0: 20} | {at: 59 - at for at in range(40, 50)}
    join("burst", closing, lambda at: 20 if at < 40 else max(59 - at, 10), "held")
    join("wraps", {at: turning(at) for at in [*range(0, 80, 4), 79]}, turning)
    join("millimetres", {at: at for at in [*range(0, 80, 4), 79]}, lambda at: at)

    # A recorder that dies leaves its last messages in SQLite's write-ahead log.
    running = write_db3(os.path.join(folder, "open.tmp"), topics, joints(), close=False)
    crashed = add("crashed.db3")
    shutil.copy(os.path.join(folder, "open.tmp"), crashed)
    shutil.copy(os.path.join(folder, "open.tmp-wal"), crashed + "-wal")
    running.close()
    cases.save()


if __name__ == "__main__":
    main(sys.argv[1])
