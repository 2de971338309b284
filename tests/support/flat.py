"""One flat, drawn in the many ways that people and programs draw one. In millimetres."""

import io
from itertools import pairwise

import ezdxf
import numpy as np
import shapely
from reportlab.pdfgen.canvas import Canvas
from shapely import LineString, Point, box

# The walls' middle lines, and the gaps in them as (x, y, width, runs along x).
WALLS = [
    [(0, 0), (8000, 0), (8000, 6000), (0, 6000), (0, 0)],
    [(0, 2400), (8000, 2400)],
    [(2600, 0), (2600, 2400)],
    [(4200, 0), (4200, 2400)],
    [(4600, 2400), (4600, 6000)],
]
DOORS = [
    (1500, 2400, 760, 1),
    (3400, 2400, 700, 1),
    (6000, 2400, 900, 1),
    (4600, 4000, 800, 0),
    (6000, 0, 900, 1),
]
WINDOWS = [(2200, 6000, 1800, 1), (0, 1200, 600, 0)]
ROOMS = {
    "BATH": (0, 0, 2600, 2400),
    "WC": (2600, 0, 4200, 2400),
    "HALL": (4200, 0, 8000, 2400),
    "BEDROOM": (0, 2400, 4600, 6000),
    "KITCHEN": (4600, 2400, 8000, 6000),
}
STYLES = ["single", "double", "uncapped", "outlines", "rectangles", "hatch", "wide", "mline"]
THICKNESS = 120


def expected(name, style):
    return box(*ROOMS[name]).buffer(0 if style == "single" else -THICKNESS / 2, join_style="mitre")


def _gap(x, y, width, along_x, half=200):
    return (
        box(x - width / 2, y - half, x + width / 2, y + half)
        if along_x
        else box(x - half, y - width / 2, x + half, y + width / 2)
    )


def _points(shape):
    return shapely.get_coordinates(shape)


def _loose(lines):
    return [np.array(pair) for line in lines for pair in pairwise(line)]


def _walls(style):
    gaps = shapely.union_all([_gap(*gap) for gap in DOORS + WINDOWS])
    runs = [
        run
        for wall in WALLS
        for run in shapely.get_parts(shapely.line_merge(LineString(wall) - gaps))
    ]
    solid = shapely.MultiLineString(WALLS).buffer(
        THICKNESS / 2, cap_style="square", join_style="mitre"
    )
    rings = [
        _points(ring)
        for ring in shapely.get_rings(shapely.get_parts((solid - gaps).simplify(0.01)))
    ]
    if style == "single":
        return [("line", line) for line in _loose(map(_points, runs))]
    if style == "double":
        return [("line", line) for line in _loose(rings)]
    if style == "uncapped":
        return [
            ("line", line)
            for line in _loose(map(_points, shapely.get_parts(solid.boundary - gaps)))
        ]
    if style == "rectangles":
        bars = [
            LineString(line).buffer(THICKNESS / 2, cap_style="square") - gaps
            for line in _loose(map(_points, runs))
        ]
        return [("fill", _points(bar.envelope)) for bar in bars]
    if style in ("wide", "mline"):
        return [(style, _points(run)) for run in runs]
    return [("line" if style == "outlines" else "fill", ring) for ring in rings]


def _clutter(style):
    """(layer, kind, points) of all that is no wall."""
    half, found = 0 if style == "single" else THICKNESS / 2, []
    for x, y, width, along_x in DOORS:
        hinge = np.array([x - width / 2, y + half] if along_x else [x + half, y - width / 2])
        angles = np.linspace(0, np.pi / 2, 19)
        found.append(
            ("DOORS", "line", hinge + width * np.column_stack([np.cos(angles), np.sin(angles)]))
        )
        found.append(
            (
                "DOORS",
                "line",
                np.array([hinge, hinge + np.array([0, width] if along_x else [width, 0])]),
            )
        )
    for x, y, width, along_x in WINDOWS:
        for aside in (-20, 20) if half else (0,):
            ends = np.array([(-width / 2, aside), (width / 2, aside)])
            found.append(("WINDOWS", "line", ends[:, :: 1 if along_x else -1] + (x, y)))
    # A bath that is two lines and a rim, in a corner; and a basin against a wall.
    found.append(("FIXTURES", "line", np.array([(half, 760), (1760, 760), (1760, half)])))
    found.append(("FIXTURES", "line", _points(box(300, 300, 1500, 500).buffer(150))))
    found.append(("FIXTURES", "line", _points(Point(2350 - half, 1400).buffer(250))))
    for y in (-700, 3300):
        found.append(("DIMENSIONS", "line", np.array([(half, y), (4600 - half, y)])))
        found += [
            ("DIMENSIONS", "line", np.array([(x - 40, y - 40), (x + 40, y + 40)]))
            for x in (half, 4600 - half)
        ]
    found.append(("FOUNDATION", "dashed", _points(box(250, 250, 7750, 5750))))
    found.append(("0", "line", np.array([(9000, -3000), (30000, 4000)])))
    return found


class Flat:
    def __init__(self, style, layered=True, degrees=0, cluttered=True):
        self.style, self.degrees = style, degrees
        items = [("WALLS", kind, points) for kind, points in _walls(style)]
        items += [item for item in _clutter(style) if cluttered or item[0] == "WINDOWS"]
        self.items = [
            (layer if layered else "0", kind, self.placed(points)) for layer, kind, points in items
        ]
        self.words = {
            name: self.placed(np.array([[(r[0] + r[2]) / 2, (r[1] + r[3]) / 2]]))[0]
            for name, r in ROOMS.items()
        }

    def placed(self, points):
        turned = (np.asarray(points) @ (1, 1j)) * np.exp(1j * np.radians(self.degrees))
        return np.column_stack([turned.real, turned.imag])

    def room(self, name):
        return shapely.transform(expected(name, self.style), self.placed)

    def dxf(self, unit=1.0, code=4):
        document = ezdxf.new(units=code, setup=["linetypes"])
        space = document.modelspace()
        for layer, kind, points in self.items:
            points, looks = (points / unit).tolist(), {"layer": layer}
            if kind == "fill":
                space.add_hatch(dxfattribs=looks).paths.add_polyline_path(points)
            elif kind == "mline":
                space.add_mline(
                    points,
                    dxfattribs=looks | {"scale_factor": THICKNESS / unit, "justification": 1},
                )
            elif len(points) == 2 and kind == "line":
                space.add_line(*points, dxfattribs=looks)
            else:
                looks |= {
                    "wide": {"const_width": THICKNESS / unit},
                    "dashed": {"linetype": "DASHED"},
                }.get(kind, {})
                space.add_lwpolyline(points, dxfattribs=looks)
        for name, (x, y) in self.words.items():
            space.add_text(name, height=150 / unit).set_placement(
                (x / unit - 60 * len(name) / unit, y / unit)
            )
        document.write(text := io.StringIO())
        return text.getvalue()

    def svg(self):
        looks = {
            "line": 'fill="none" stroke="#000" stroke-width="5"',
            "dashed": 'fill="none" stroke="#000" stroke-width="5" stroke-dasharray="40 20"',
            "wide": f'fill="none" stroke="#000" stroke-width="{THICKNESS}"',
            "fill": 'fill="#333"',
        }

        def data(points):
            return " L".join(f"{x:.3f},{-y:.3f}" for x, y in points)

        body = "".join(
            f'<path class="{layer}" {looks[kind]} d="M{data(points)}"/>'
            for layer, kind, points in self.items
        )
        body += "".join(
            f'<text x="{x}" y="{-y}" font-size="200" text-anchor="middle">{name}</text>'
            for name, (x, y) in self.words.items()
        )
        return f'<svg width="20m" viewBox="-5e3 -12e3 2e4 2e4">{body}</svg>'

    def pdf(self, pages=1):
        """At 1:50 on the last page of A3, in a border."""
        page, scale = Canvas(stream := io.BytesIO(), pagesize=(1190.55, 841.89)), 72 / 25.4 / 50
        for _ in range(pages - 1):
            page.showPage()
        page.setLineWidth(0.4)
        page.rect(28, 28, 1134, 785)
        page.drawString(900, 50, "Scale 1:50")
        page.translate(350, 200)
        for _, kind, points in self.items:
            page.setDash([4, 2] if kind == "dashed" else [])
            page.setLineWidth(THICKNESS * scale if kind == "wide" else 0.4)
            path = page.beginPath()
            path.moveTo(*points[0] * scale)
            for point in points[1:]:
                path.lineTo(*point * scale)
            page.drawPath(path, stroke=kind != "fill", fill=kind == "fill")
        for name, point in self.words.items():
            page.drawCentredString(*point * scale, name)
        page.save()
        return stream.getvalue()
