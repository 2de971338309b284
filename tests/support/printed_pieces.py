"""Puzzle pieces as sections of STL files that another library has read."""

import io
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import shapely
import trimesh

from quasitile.core import generate
from quasitile.exporters import PuzzleOptions
from quasitile.exporters.formats.meshes import stl
from quasitile.exporters.jobs.puzzle.pieces import make_pieces
from quasitile.exporters.jobs.puzzle.printer.pieces import flat_kind
from quasitile.exporters.meshes.mesh import PlacedMesh

from .solids import laid, section
from .tilings import ARROWS, kind_names


@cache
def exported(**settings):
    """Each kind's mesh and ideal corners."""
    options, found = PuzzleOptions(**settings), {}
    for piece in make_pieces(options):
        stl.write(stream := io.BytesIO(), [PlacedMesh(flat_kind(piece, options).mesh)])
        mesh = trimesh.load_mesh(io.BytesIO(stream.getvalue()), file_type="stl")
        found[piece.tile.name] = (mesh, piece.tile.outline * options.edge)
    return found


def pairings(pieces, slide=0.0):
    """Every side against every side: whether it is legal, both sections and both ideal tiles."""
    sides = [
        (ARROWS[kind][k], section(mesh, 2), shapely.Polygon(corners), corners[[k, (k + 1) % 4]])
        for kind, (mesh, corners) in pieces.items()
        for k in range(4)
    ]
    for (arrow, shape, tile, ends), other, face_up in product(sides, sides, (True, False)):
        legal = face_up and other[0] == (arrow[0], not arrow[1])
        target = ends + slide * (ends[1] - ends[0])
        source = other[3][::-1] if face_up else other[3]
        placed = [laid(part, source, target, mirrored=not face_up) for part in other[1:3]]
        yield legal, shape, placed[0], tile, placed[1]


def nearest_wrong_join(pieces, edge, up_to):
    """The least gap, at the side's middle, at which a wrong join has no overlap; or ``up_to``."""
    sides = []
    for kind, (mesh, corners) in pieces.items():
        for k, arrow in enumerate(ARROWS[kind]):
            ends = corners[[k, (k + 1) % 4]]
            half = np.hypot(*(ends[1] - ends[0])) / 2
            shape = laid(section(mesh, 2).simplify(0.005), ends, [(-half, 0), (half, 0)])
            sides.append((arrow, shape, half))
    slides, least = np.linspace(-0.1, 0.1, 41) * edge, up_to
    for (arrow, fixed, half), (other, shape, its_half) in combinations_with_replacement(sides, 2):
        shapely.prepare(fixed)
        ends = {round(half - its_half, 6), round(its_half - half, 6)}
        for end, tilt in product(ends, (-3, -1.5, 0, 1.5, 3)):
            turned = shapely.get_coordinates(shapely.affinity.rotate(shape, 180 + tilt, (0, 0)))
            for gap in np.arange(0, least, edge / 150) if other != (arrow[0], not arrow[1]) else ():
                moves = np.column_stack([end + slides, -gap + 0 * slides])
                if not shapely.intersects(fixed, shapely.polygons(turned + moves[:, None])).all():
                    least = gap
                    break
    return least


def assembled(tiling, z, **settings):
    """Sections of a patch, the tile nearest the middle first."""
    pieces, patch = exported(tiling=tiling, **settings), generate(tiling, radius=3)
    sections = {kind: section(mesh, z) for kind, (mesh, _) in pieces.items()}
    order = np.argsort(np.hypot(*patch.polygons.mean(axis=1).T))
    kinds = np.array(kind_names(patch))[order]
    return [
        laid(sections[kind], pieces[kind][1][:2], corners[:2])
        for kind, corners in zip(kinds, patch.polygons[order] * 30, strict=True)
    ]
