import csv

import shapely
from shapely import Point, Polygon, box

# An L with a bay, a drain, and a pipe small enough to fall inside one tile.
ROOM = (box(0, 0, 1300, 1000) - box(900, 650, 1400, 1100) | Point(0, 500).buffer(300)).difference(
    Point(500, 400).buffer(55) | Point(1010, 290).buffer(8)
)


def polygon(record):
    assert all(
        shapely.LinearRing(ring).is_ccw and ring[0] != ring[-1]
        for ring in [record["outer"], *record["holes"]]
    )
    return Polygon(record["outer"], record["holes"])


def bill_in(folder):
    return list(csv.DictReader((folder / "materials.csv").read_text().splitlines()))


def on_sheets(record):
    return [id for sheet in record["sheets"] for id in sheet["pieces"]]
