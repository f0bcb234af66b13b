"""Distances between the FR3 and a scene, by Pinocchio and Coal on Franka's own meshes. It shares no code with the product."""

from pathlib import Path
from typing import Any

import coal
import numpy as np
import pinocchio as pin
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

Array = NDArray[np.float64]
Scene = dict[str, list[dict[str, Any]]]
FOLDER = Path(__file__).resolve().parents[3] / "shared/data/robots/fr3"


def convex(points: Array) -> coal.Convex:
    hull = ConvexHull(points)
    index = {vertex: at for at, vertex in enumerate(hull.vertices)}
    vertices, faces = coal.StdVec_Vec3s(), coal.StdVec_Triangle()
    vertices.extend(list(points[hull.vertices]))
    faces.extend([coal.Triangle(*(index[corner] for corner in face)) for face in hull.simplices])
    return coal.Convex(vertices, faces)


def obstacles(scene: Scene) -> list[tuple[Any, Any]]:
    """The boxes, spheres, cylinders and planes of a JSON scene, each with its pose."""

    def pose(item: dict[str, Any]) -> coal.Transform3s:
        return coal.Transform3s(pin.rpy.rpyToMatrix(*map(float, item.get("rpy", [0, 0, 0]))), np.array(item["center"], float))

    def halfspace(plane: dict[str, Any]) -> coal.Halfspace:
        normal = np.array(plane["normal"]) / np.linalg.norm(plane["normal"])
        return coal.Halfspace(normal, float(normal @ plane["point"]))

    return [
        *((coal.Box(2 * np.array(box["half_extents"], float)), pose(box)) for box in scene.get("boxes", [])),
        *((coal.Sphere(ball["radius"]), pose(ball)) for ball in scene.get("spheres", [])),
        *((coal.Cylinder(rod["radius"], rod["length"]), pose(rod)) for rod in scene.get("cylinders", [])),
        *((halfspace(plane), coal.Transform3s()) for plane in scene.get("planes", [])),
    ]


def distance(
    one: coal.CollisionGeometry, one_pose: coal.Transform3s, other: coal.CollisionGeometry, other_pose: coal.Transform3s
) -> float:
    return float(coal.distance(one, one_pose, other, other_pose, coal.DistanceRequest(), coal.DistanceResult()))


def is_floor(scene: Scene) -> bool:
    """Whether all of a scene is at most 5 mm above the plane that the arm stands on, where the base may touch it."""
    above = coal.Halfspace(np.array([0.0, 0.0, -1.0]), -0.005)
    return "planes" not in scene and all(distance(above, coal.Transform3s(), *thing) > 0 for thing in obstacles(scene))


class Arm:
    """The FR3's links, in the frames of their joints. A finger is the hull of its boxes, open and shut."""

    def __init__(self, hand: bool = True) -> None:
        urdf = str(FOLDER / "fr3.urdf")
        self.model = pin.buildModelFromUrdf(urdf)
        self.data = self.model.createData()
        self.meshes: list[tuple[int, Any, Any]] = []
        self.points: dict[tuple[str, int], Array] = {}
        corners = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
        for part in pin.buildGeomFromUrdf(self.model, urdf, pin.COLLISION, package_dirs=[str(FOLDER)]).geometryObjects:
            name, joint = self.model.frames[part.parentFrame].name, min(part.parentJoint, 7)
            if not hand and "link" not in name:
                continue
            local = corners * part.geometry.halfSide if "finger" in name else np.array(part.geometry.vertices())
            for opening in (0.0, 0.04) if "finger" in name else (0.0,):
                pin.forwardKinematics(self.model, self.data, np.array([0.0] * 7 + [opening] * 2))
                place = self.data.oMi[joint].inverse() * self.data.oMi[part.parentJoint] * part.placement
                self.meshes.append((joint, part.geometry, place))
                earlier = self.points.get((name, joint), np.empty((0, 3)))
                self.points[name, joint] = np.vstack([earlier, local @ place.rotation.T + place.translation])

    def frames(self, pose: Array) -> list[Any]:
        pin.forwardKinematics(self.model, self.data, np.r_[pose, 0, 0])
        return [frame.copy() for frame in self.data.oMi]

    def mesh_distance(self, pose: Array, scene: Scene) -> float:
        """From the triangles themselves, at one pose [m]; 0 where they touch."""
        frames = self.frames(pose)
        placed = [(mesh, frames[joint] * place) for joint, mesh, place in self.meshes]
        things = obstacles(scene)
        gaps = [distance(mesh, coal.Transform3s(at.rotation, at.translation), *thing) for mesh, at in placed for thing in things]
        return max(0.0, min(gaps))


class Motion:
    """The convex hulls of an arm's meshes along a run, which are never farther from anything than the meshes."""

    def __init__(self, arm: Arm, poses: Array) -> None:
        frames = [arm.frames(pose) for pose in poses]
        self.links = []
        for (_, joint), points in arm.points.items():
            turns = np.array([each[joint].rotation for each in frames])
            places = np.array([each[joint].translation for each in frames])
            corners = points[ConvexHull(points).vertices]
            steps = np.diff(turns, axis=0) @ corners.T + np.diff(places, axis=0)[:, :, None]
            travelled = np.r_[0, np.cumsum(np.linalg.norm(steps, axis=1).max(axis=1))]
            placed = [coal.Transform3s(turn, place) for turn, place in zip(turns, places, strict=True)]
            self.links.append((convex(points), placed, travelled))

    def least(self, scene: Scene, claimed: float | None = None, base: bool = True) -> float:
        """The least signed distance [m], to 0.5 mm. Given a claim, the result is below it exactly if that of some pose is."""
        least = np.inf
        for thing in obstacles(scene):
            for hull, placed, travelled in self.links[0 if base else 1 :]:
                step = 0
                while step < len(placed):
                    gap = distance(hull, placed[step], *thing)
                    least = min(least, gap)
                    room = gap - (least - 5e-4 if claimed is None else claimed)
                    step = max(step + 1, int(travelled.searchsorted(travelled[step] + room)))
        return float(least)


def least_distance(poses: Array, scene: Scene, hand: bool = True) -> float:
    return Motion(Arm(hand), poses).least(scene)
