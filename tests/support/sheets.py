import ezdxf
import numpy as np
import shapely
import svgelements
from ezdxf.path import make_path


def dxf_layers(path):
    """Each layer's polylines as (points, closed), in the order of the file."""
    document = ezdxf.readfile(path)
    assert document.units == ezdxf.units.MM and not document.audit().has_errors
    layers = {}
    for line in document.modelspace():
        assert line.dxftype() == "LWPOLYLINE"
        points = np.array([vertex.xyz[:2] for vertex in make_path(line).control_vertices()])
        layers.setdefault(line.dxf.layer, []).append((points, line.closed))
    colours = [line.dxf.color for line in document.modelspace()]
    assert colours == sorted(colours)
    assert list(layers) == [name for name in ("MARK", "HOLES", "CUT") if name in layers]
    return layers


def svg_paths(path):
    """The page's size, and every path's points, in millimetres with y up."""
    page = svgelements.SVG.parse(str(path), ppi=96)
    shapes = [e for e in page.elements() if isinstance(e, svgelements.Shape)]
    assert not any(isinstance(e, svgelements.Text) for e in page.elements())
    assert [s.stroke.hex for s in shapes] == sorted(s.stroke.hex for s in shapes)
    paths = [np.array([(p.x, page.height - p.y) for p in shape]) * 25.4 / 96 for shape in shapes]
    return np.array([page.width, page.height]) * 25.4 / 96, paths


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


def misfit(shape, target):
    """The least distance to the target, if the shape may be turned and moved but not flipped."""
    a, b = (
        (shapely.get_coordinates(s.convex_hull) - s.centroid.coords[0]) @ (1, 1j)
        for s in (shape, target)
    )
    far = b[np.abs(b).argmax()]
    best = np.inf
    for start in a[np.abs(np.abs(a) - abs(far)) < 0.3]:
        turned = shapely.affinity.rotate(
            shape, np.angle(far / start), shape.centroid, use_radians=True
        )
        move = np.subtract(target.centroid.coords[0], shape.centroid.coords[0])
        best = min(
            best, shapely.hausdorff_distance(shapely.affinity.translate(turned, *move), target)
        )
        if best < 0.005:
            break
    return best
