import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from shapely import Point, box
from support.floors import ROOM

from quasitile.core.families import PLANE_NAMES
from quasitile.exporters import FloorOptions, write_floor
from quasitile.exporters.jobs.floor.laying import slivers
from quasitile.exporters.jobs.floor.laying.slivers import are_fragile
from quasitile.exporters.jobs.floor.layout import lay_out

ROOMS = [
    box(0, 0, 2000, 1600) - Point(700, 900).buffer(55),
    box(0, 0, 2200, 2000) - box(1200, 1000, 2200, 2000),
    box(0, 0, 2300, 2200) - box(900, 900, 1400, 2200),
    box(0, 0, 2500, 2300) - box(900, 900, 1600, 1400),
    box(0, 0, 1500, 1300) - Point(450, 420).buffer(55),
]


@settings(max_examples=16)
@given(
    st.sampled_from(ROOMS),
    st.sampled_from(PLANE_NAMES),
    st.floats(0, 1),
    st.floats(0, 90),
    st.sampled_from(["all", "field"]),
)
@example(ROOMS[0], "multigrid", 0, 86.02555505238765, "all")  # two scraps share no joint
def test_the_tiler_can_reach_each_piece_from_bare_floor_that_leads_to_the_door(
    room, tiling, along, rotation, stage
):
    door = room.exterior.interpolate(along, normalized=True)
    options = FloorOptions(
        tiling=tiling, door=door.coords[0], centre=(700, 600), rotation=rotation, stage=stage
    )
    pieces = lay_out(room, options).to_cut
    assert [piece.id for piece in pieces] == [str(k + 1) for k in range(len(pieces))]
    shapes = np.array([piece.polygon for piece in pieces])
    later, earlier = shapely.STRtree(shapes).query(shapes, "dwithin", 2.01)
    islands = {*range(len(shapes))} - {*later[earlier != later]}
    assert {*later[earlier < later]} == {*range(1, len(shapes))} - islands
    assert all(shapely.dwithin(shapes[:k], shapes[k], 10).any() for k in islands)
    wet = shapely.Polygon()
    for done in range(8, len(shapes), 8):
        wet = shapely.union_all([wet, *shapely.buffer(shapes[done - 8 : done], 3, quad_segs=1)])
        # Where the middle of a foot can be, on a way at least 240 mm wide.
        ways = [
            way for way in shapely.get_parts((room - wet).buffer(-120)) if way.distance(door) < 400
        ]
        assert shapes[done].distance([door, *ways]).min() < 600
    assert shapes[-1].distance(door) < 400


def test_a_door_is_assumed_and_stated_or_else_must_be_in_a_wall(run, refused):
    small = ["floor", "--room", "1400x1200", "--rotation", 0, "--centre", "600,600"]
    assert "The door is assumed to be at 700, 0 mm" in run(*small)
    assert "The door is at 1400, 300 mm" in run(*small, "--door", "1450,300")
    assert "from the nearest wall" in refused(*small, "--door", "5m,5m")
    for door in ("70,120", "700,1200"):
        assert "at 700, 1200 mm" in run(*small, "--room", "140x120", "--unit", "cm", "--door", door)


@pytest.mark.parametrize("door", [(1200, 0), (0, 500), (2400, 900)])
def test_the_search_keeps_small_cuts_out_of_the_doorway(door):
    def small(layout):
        shapes = [
            p.polygon for p in layout.pieces if p.polygon.area < 0.25 * layout.outlines[p.kind].area
        ]
        return shapely.dwithin(shapes + layout.grouted, Point(door), 400).sum()

    room = box(0, 0, 2400, 1800)
    assert small(lay_out(room, FloorOptions(door=door))) <= 1
    assert small(lay_out(room, FloorOptions(centre=(1200, 900), rotation=0))) > 1


def test_what_is_fragile():
    square = box(0, 0, 100, 100)
    shapes = {
        square: False,
        square - box(40, 9, 60, 100): False,
        square - box(40, 7, 60, 100): True,
        square - Point(50, 50).buffer(40): False,
        square - Point(50, 45).buffer(40): True,
        square | box(0, 0, 170, 4): True,
    }
    assert are_fragile(np.array([*shapes]), 8).tolist() == [*shapes.values()]


@pytest.mark.full_effort  # It changes how the search works, so it cannot share a result.
def test_fragile_pieces_are_named_and_the_search_avoids_them(tmp_path, monkeypatch):
    options = {"tiling": "spectre", "smallest": 14}
    record = write_floor(tmp_path, ROOM, FloorOptions(centre=(500, 500), rotation=0, **options))
    fragile = [piece["id"] for piece in record["pieces"] if piece["fragile"]]
    assert f"Fragile, with a neck under 14 mm: piece {', '.join(fragile)}." in record["summary"]

    def found():
        layouts = [lay_out(ROOM, FloorOptions(rotation=turn, **options)) for turn in (0, 10, 20)]
        return sum(piece.fragile for layout in layouts for piece in layout.pieces)

    heeded = found()
    monkeypatch.setattr(slivers, "are_fragile", lambda shapes, _: np.zeros(len(shapes), bool))
    assert heeded < found()
