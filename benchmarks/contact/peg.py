"""A round peg on the FR3's flange and a chamfered hole, in MuJoCo's own contact."""

import copy
import xml.etree.ElementTree as ET

import mujoco
import numpy as np
from bench import Array, Bench

DIAMETER, LENGTH = 0.008, 0.05  # of the peg [m]
DEPTH, CHAMFER = 0.02, 0.002  # how far it goes in, and the chamfer's size [m]
SIDES = 32
CONTACT = {"friction": "0.3"}  # All else is MuJoCo's default.


class Insertion:
    """Gives a bench's arm the peg. The play is the difference of the diameters."""

    def __init__(self, bench: Bench, play: float) -> None:
        root = copy.deepcopy(bench.description)
        wrist, world = root.find(".//body[@name='fr3_link7']"), root.find("worldbody")
        assert wrist is not None and world is not None
        peg = ET.SubElement(wrist, "body", name="peg", pos=f"0 0 {0.107 + LENGTH / 2}")
        ET.SubElement(peg, "geom", CONTACT, type="cylinder", size=f"{DIAMETER / 2} {LENGTH / 2}", mass="0.02")

        # MuJoCo's shapes are convex, so the hole is a ring of blocks, each with a face that touches its circle.
        radius = (DIAMETER + play) / 2
        outline = [(radius, -0.03), (radius, -CHAMFER), (radius + CHAMFER, 0), (0.02, 0), (0.02, -0.03)]
        corners = " ".join(f"{x} {y} {z}" for x, z in outline for y in (-0.002, 0.002))
        ET.SubElement(ET.SubElement(root, "asset"), "mesh", name="block", vertex=corners)
        hole = ET.SubElement(world, "body", name="hole", mocap="true")
        for side in range(SIDES):
            ET.SubElement(hole, "geom", CONTACT, type="mesh", mesh="block", euler=f"0 0 {2 * np.pi * side / SIDES}")
        ET.SubElement(root, "option", timestep="0.001", cone="elliptic", ccd_tolerance="1e-8")

        self.model = bench.model = mujoco.MjModel.from_xml_string(ET.tostring(root, encoding="unicode"))
        self.data = bench.data = mujoco.MjData(self.model)
        self.peg = self.model.body("peg").id
        self.overlap = 0.0
        """The deepest that the peg has been in the wall below the chamfer [m]."""

    def place(self, mouth: Array) -> None:
        """Sets where the hole's mouth is from the next run on."""
        self.model.body("hole").pos = mouth

    def force(self, _point: Array, _velocity: Array) -> Array:
        """The force that the peg exerted in the last step."""
        if self.data.ncon == 0:
            return np.zeros(3)
        in_bore = np.abs(self.data.contact.frame[:, 2]) < 0.1
        self.overlap = max(self.overlap, -self.data.contact.dist.min(initial=0, where=in_bore))
        mujoco.mj_rnePostConstraint(self.model, self.data)
        return -np.array(self.data.cfrc_ext[self.peg, 3:])
