import os
import re
import shutil
import subprocess

import numpy as np
import pytest
import shapely
import trimesh

needs_slicer = pytest.mark.skipif(
    not shutil.which("prusa-slicer") and not os.environ.get("CI"), reason="install prusa-slicer"
)


def section(mesh, z):
    """The material at this height."""
    segments = trimesh.intersections.mesh_plane(mesh, (0, 0, 1), (0, 0, z))[:, :, :2]
    # A point that lay exactly between two roundings could go either way, and leave a ring open.
    segments = (segments + 3.14e-8).round(6)
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    return shapely.build_area(shapely.multilinestrings(shapely.linestrings(segments)))


def laid(shape, source, target, mirrored=False):
    """The shape, moved rigidly so that the segment ``source`` lies along ``target``."""
    (a, b), (c, d) = (np.array(ends) @ (1, 1j) for ends in (source, target))

    def move(points):
        local = (points @ (1, 1j) - a) * abs(b - a) / (b - a)
        placed = c + (local.conj() if mirrored else local) * (d - c) / abs(d - c)
        return np.column_stack([placed.real, placed.imag])

    return shapely.transform(shape, move)


def assert_printable(mesh, bodies=1):
    """Closed, outward-facing, on the bed, and with no overhang past the 45° chamfer."""
    assert mesh.is_volume and mesh.body_count == bodies
    assert mesh.euler_number == 2 * bodies
    assert mesh.bounds[0, 2] == 0
    assert mesh.area_faces.min() > 0
    aloft = mesh.triangles[:, :, 2].max(axis=1) > 0
    assert mesh.area_faces[aloft & (mesh.face_normals[:, 2] < -0.8)].sum() < 0.05 * bodies


def assert_walls(shape, width):
    """A disc of that width rolls everywhere in the shape, but into blunt corners."""
    core = shape.buffer(-width / 2 + 0.015)
    assert len(shapely.get_parts(core)) == len(shapely.get_parts(shape))
    assert core.buffer(width / 2 + 0.03).contains(shape)


def slicer(*arguments):
    done = subprocess.run(["prusa-slicer", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def assert_slicer_finds_manifold(path):
    report = slicer("--info", path)
    assert set(re.findall(r"manifold = (\w+)", report)) == {"yes"}, report
    assert not re.search("degenerate|edges_fixed|facets_(removed|reversed)|backwards", report)
