from collections import Counter
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import numpy as np
import shapely
import svgelements


def along_arcs(rows, closed):
    """Points along rows (x, y, bulge). A closed path repeats its first."""
    rows = np.vstack([rows, rows[:1]]) if closed else np.array(rows)
    points = [rows[:1, :2] @ (1, 1j)]
    for (x, y, bulge), (u, v, _) in pairwise(rows):
        start, end, sweep = complex(x, y), complex(u, v), 4 * np.arctan(bulge)
        if bulge:
            centre = (end - start * np.exp(1j * sweep)) / (1 - np.exp(1j * sweep))
            steps = int(abs(sweep) * np.sqrt(abs(start - centre) / 0.002)) + 3
            points.append(
                centre + (start - centre) * np.exp(1j * np.linspace(0, sweep, steps)[1:-1])
            )
        points.append([end])
    points = np.concatenate(points)
    return np.column_stack([points.real, points.imag])


def dxf_layers(path):
    """Each layer's polylines as (points, closed), in the order of the file."""
    document = ezdxf.readfile(path)
    assert document.units == ezdxf.units.MM and not document.audit().has_errors
    layers, order = {}, []
    for line in document.modelspace():
        assert line.dxftype() == "LWPOLYLINE"
        colour = 5 if line.dxf.layer == "MARK" else 1
        assert line.dxf.color == document.layers.get(line.dxf.layer).color == colour
        layers.setdefault(line.dxf.layer, []).append(
            (along_arcs(line.get_points("xyb"), line.closed), line.closed)
        )
        order.append(["MARK", "HOLES", "CUT"].index(line.dxf.layer))
    assert order == sorted(order)
    return layers


def svg_paths(path):
    """The page's size, and every path's points, in millimetres with y up."""
    for layer in ElementTree.parse(path).findall("{*}g"):
        for element in layer:
            style = dict(part.split(":") for part in element.get("style").split(";"))
            assert style["stroke"] == ("#0000ff" if layer.get("id") == "MARK" else "#ff0000")
            assert style["fill"] == "none" and float(style["stroke-width"]) <= 0.0254
    page, paths = svgelements.SVG.parse(str(path), ppi=96), []
    assert not any(isinstance(e, svgelements.Text) for e in page.elements())
    for shape in (e for e in page.elements() if isinstance(e, svgelements.Shape)):
        points = []
        for segment in shape.segments():
            curved = isinstance(segment, svgelements.Arc)
            points += (
                list(segment.npoint(np.linspace(0, 1, 200))) if curved else [tuple(segment.end)]
            )
        paths.append((np.array(points) * (1, -1) + (0, page.height)) * 25.4 / 96)
    return np.array([page.width, page.height]) * 25.4 / 96, paths


def in_meerk40t(path):
    """How many paths MeerK40t puts in each type of operation, as it loads the file."""
    from meerk40t.core import core
    from meerk40t.device import basedevice, dummydevice
    from meerk40t.dxf.plugin import plugin as dxf_plugin
    from meerk40t.kernel import Kernel

    kernel = Kernel("MeerK40t", "0", "quasitile-tests", ansi=False, ignore_settings=True)
    for plugin in (basedevice.plugin, dummydevice.plugin, core.plugin, dxf_plugin):
        kernel.add_plugin(plugin)
    kernel(partial=True)
    try:
        kernel.console("service device start dummy 0\n")
        kernel.elements.load_default(performclassify=False)
        assert kernel.elements.load(str(path))
        filed = [(op.type, id(path.node)) for op in kernel.elements.ops() for path in op.children]
        # Its DXF reader files a layer named CUT once for the name, and again for the colour.
        return Counter(kind for kind, _ in (set(filed) if path.suffix == ".dxf" else filed))
    finally:
        kernel()


def cut_parts(path):
    """What falls out of the sheet, before the kerf is taken off."""
    layers = dxf_layers(path)
    holes = [shapely.Polygon(points) for points, _ in layers.get("HOLES", ())]
    if all(closed for _, closed in layers["CUT"]):
        outlines = [shapely.Polygon(points) for points, _ in layers["CUT"]]
    else:
        lines = [shapely.LineString(points) for points, _ in layers["CUT"]]
        # Snapped, since a line's end lies on another only to the digits written.
        points = shapely.multipoints(shapely.get_coordinates(lines))
        noded = shapely.union_all(shapely.snap(lines, points, 1e-4), grid_size=1e-4)
        assert abs(noded.length - shapely.length(lines).sum()) < 0.1, "a line is cut twice"
        outlines = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return [
        part.difference(shapely.union_all([h for h in holes if h.within(part)]))
        for part in outlines
    ]


def are_within(a, b, distance):
    """Whether each point of either line (points, 2) lies so near the other line.

    This is the Hausdorff distance with an index, without which long curves take minutes.
    """
    for points, other in ((a, b), (b, a)):
        line = shapely.LineString(other)
        shapely.prepare(line)
        if not shapely.dwithin(line, shapely.points(points), distance).all():
            return False
    return True


def _likely_turns(shape, target):
    """Those at which the two hulls reach about as far in every direction."""
    a, b = (
        (shapely.get_coordinates(s.convex_hull.simplify(1e-3)) - s.centroid.coords[0]) @ (1, 1j)
        for s in (shape, target)
    )
    far, ways = b[np.abs(b).argmax()], np.exp(2j * np.pi * np.arange(23) / 23)
    rough = np.angle(far / a[np.abs(np.abs(a) - abs(far)) < 0.3])
    for turn in rough[np.unique(rough.round(1), return_index=True)[1]]:
        for span in (0.1, 0.01, 1e-3, 1e-4, 1e-5):
            turns = turn + np.linspace(-span, span, 21)
            reach = (a[:, None, None] * np.exp(1j * turns)[:, None] * ways).real.max(axis=0)
            turn = turns[((reach - (b[:, None] * ways).real.max(axis=0)) ** 2).sum(axis=1).argmin()]
        yield turn


def misfit(shape, target, turn=None):
    """The least distance to the target, if the shape may be moved but not flipped.

    It is turned by ``turn`` radians, or else by whatever fits best.
    """
    best, move = np.inf, np.subtract(target.centroid.coords[0], shape.centroid.coords[0])
    for angle in _likely_turns(shape, target) if turn is None else [turn]:
        turned = shapely.affinity.rotate(shape, angle, shape.centroid, use_radians=True)
        best = min(best, shapely.affinity.translate(turned, *move).hausdorff_distance(target))
        if best < 0.005:
            break
    return best
