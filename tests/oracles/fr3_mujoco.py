"""The published MuJoCo model of the FR3, loaded without its meshes and actuators."""

import xml.etree.ElementTree as ET

import mujoco


def bare(path):
    root = ET.parse(path).getroot()
    for parent in root.iter():
        for child in list(parent):
            if child.tag in ("asset", "geom", "actuator", "keyframe", "contact"):
                parent.remove(child)
    return root


def load(path, payload=0.0):
    root = bare(path)
    if payload > 0:
        link = root.find(".//body[@name='fr3_link7']")
        body = ET.SubElement(link, "body", pos="0 0 0.107")
        ET.SubElement(body, "inertial", pos="0 0 0", mass=repr(payload), diaginertia="1e-9 1e-9 1e-9")
    model = mujoco.MjModel.from_xml_string(ET.tostring(root, encoding="unicode"))
    model.opt.timestep = 1e-3
    return model, mujoco.MjData(model)
